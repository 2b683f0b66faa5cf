package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/report"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// The work at effort 1 is about two million frames, most of them at the last two points.
const (
	curveMinErrors = 200
	curveMaxFrames = 150_000
	gapFrames      = 60_000 // below about 20,000, noise reorders similar codes
	gapEbN0        = 1.0
	longRunFactor  = 4    // 200 iterations against 50
	limitFrames    = 8000 // for each further iteration limit; errors are common at 1.0 dB
	maxEffort      = 1e6
)

var (
	paperCaps = []float64{0.35, 0.55, 0.75}
	curveEbN0 = []float64{0.6, 0.8, 1.0, 1.2, 1.4, 1.5}
	// limitFactors give the further limits: 5, 10 and 20 below 50.
	limitFactors = []float64{0.1, 0.2, 0.4}
)

type paperOptions struct {
	decoder decoderOptions
	folder  string
	effort  float64
	seed    uint64
	json    bool
}

func paperCommand() *cli.Command {
	o := paperOptions{folder: "paper-results", effort: 1}
	return &cli.Command{
		Name:  "paper",
		Usage: "design and simulate the paper's codes, and plot their error rates",
		Description: `Designs the three codes of "Multi-Edge type Unequal Error Protection LDPC Codes" and a
plain baseline, and measures them from 0.6 to 1.5 dB. It then measures the gap between
C1 and C2 at 1.0 dB, with --iterations and with four times as many, and briefly under
lower limits. It times the decoder, and puts all of this in report.html.

Examples:
  uepldpc paper
  uepldpc paper --effort 0.05 -o quick-look
  uepldpc paper --rule spa --schedule flooding --effort 0.02 -o float`,
		Flags: append([]cli.Flag{
			outputFlag("put the codes, results, plots and report in `DIR`", &o.folder),
			parsedFlag("effort", "multiply all counts of frames and errors by `X`", "1", &o.effort, positive(maxEffort)),
			noiseSeedFlag(&o.seed),
			jsonFlag(&o.json),
		}, o.decoder.flags()...),
		Action: o.run,
	}
}

// A paperCode gathers what is known about one of the four codes.
type paperCode struct {
	designReport
	Curve *errorrate.Results    `json:"curve"`
	Gaps  [2]*errorrate.Results `json:"gaps"` // at the usual iterations, and at more
	// Limits are shorter runs at the same Eb/N0 under lower iteration limits.
	Limits []*errorrate.Results `json:"limits"`

	stem string
	spec design.Spec
	code *ldpc.Code
}

// paperCodes lists the codes by rising cap, and the baseline last.
func paperCodes() (codes []*paperCode) {
	for _, maxRho := range paperCaps {
		codes = append(codes, &paperCode{stem: fmt.Sprintf("cap-%g", maxRho), spec: design.Paper().WithMaxRho(maxRho)})
	}
	plain := design.Paper()
	plain.Plain = true
	return append(codes, &paperCode{stem: "plain", spec: plain})
}

// A paperRun is one run of the command.
type paperRun struct {
	*paperOptions
	context    *cli.Context
	text       io.Writer // discards under --json
	codes      []*paperCode
	iterations [2]int
	limits     []int
	speeds     *throughput.Report
}

func (o *paperOptions) run(c *cli.Context) error {
	if err := wantArgs(c); err != nil {
		return err
	}
	settings, err := o.decoder.settings.Resolve()
	if err != nil {
		return err
	}
	r := paperRun{paperOptions: o, context: c, text: c.App.Writer, codes: paperCodes()}
	r.iterations = [2]int{settings.Iterations, longRunFactor * settings.Iterations}
	if r.iterations[1] > ldpc.MaxIterations {
		return misuse(c, "paper also runs %d times --iterations, so the most is %d", longRunFactor, ldpc.MaxIterations/longRunFactor)
	}
	for _, factor := range limitFactors {
		if limit := int(factor * float64(settings.Iterations)); limit > 0 && !slices.Contains(r.limits, limit) {
			r.limits = append(r.limits, limit)
		}
	}
	if o.json {
		r.text = io.Discard
	}
	for _, step := range []func() error{r.checkFolder, r.design, r.measureCurves, r.measureGaps, r.measureLimits, r.measureSpeed, r.save} {
		if err := step(); err != nil {
			return err
		}
	}
	if o.json {
		return printJSON(c.App.Writer, map[string]any{"codes": r.codes, "throughput": r.speeds})
	}
	fmt.Fprintf(r.text, "\nThe codes, the results, ber.png, ber.svg, ber.pdf and report.html are in %s.\n", o.folder)
	return nil
}

// files maps the path of each output to the function that writes it.
func (r *paperRun) files() map[string]func(path string) error {
	files := map[string]func(string) error{}
	add := func(name string, write func(string) error) { files[filepath.Join(r.folder, name)] = write }
	var curves []*errorrate.Results
	for _, c := range r.codes {
		curves = append(curves, c.Curve)
		add(c.stem+".code.json", func(path string) error { return codefile.Write(path, c.code) })
		add(c.stem+".ber.json", func(path string) error { return atomicfile.Write(path, c.Curve.Write) })
		for i, iterations := range r.iterations {
			add(fmt.Sprintf("%s.gap-%d.json", c.stem, iterations), func(path string) error { return atomicfile.Write(path, c.Gaps[i].Write) })
		}
		for i, limit := range r.limits {
			add(fmt.Sprintf("%s.limit-%d.json", c.stem, limit), func(path string) error { return atomicfile.Write(path, c.Limits[i].Write) })
		}
	}
	add("throughput.json", func(path string) error { return atomicfile.Write(path, r.speeds.Write) })
	add("report.html", func(path string) error { return atomicfile.Write(path, r.page().WriteHTML) })
	for _, format := range plotFormats {
		add("ber."+format, func(path string) error { return writePlot(path, curves, plot.Options{}) })
	}
	return files
}

func (r *paperRun) page() report.Page {
	page := report.Page{
		Throughput: []*throughput.Report{r.speeds},
		Options:    plot.Options{Title: "The codes of “Multi-Edge type Unequal Error Protection LDPC Codes”"},
	}
	for _, c := range r.codes {
		page.Results = slices.Concat(page.Results, []*errorrate.Results{c.Curve}, c.Gaps[:], c.Limits)
	}
	return page
}

func (r *paperRun) checkFolder() error {
	if err := os.MkdirAll(r.folder, 0o777); err != nil {
		return badInput(fmt.Errorf("cannot make the folder %q: %w", r.folder, err))
	}
	for path := range r.files() {
		if err := checkOutput(path); err != nil {
			return err
		}
	}
	return nil
}

// save comes last, so that an interrupted run does not leave a folder of two runs' files.
func (r *paperRun) save() (err error) {
	for path, write := range r.files() {
		err = errors.Join(err, write(path))
	}
	return err
}

func (r *paperRun) design() error {
	for _, c := range r.codes {
		code, built, err := design.Build(r.context.Context, c.spec)
		if err != nil {
			return err
		}
		c.code, c.designReport = code, newDesignReport(code, built)
		if err := c.print(r.text); err != nil {
			return err
		}
		fmt.Fprintln(r.text)
	}
	return nil
}
