package paper

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/report"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

var errUnfinished = errors.New("the experiment has not run to its end")

const speedFile = "throughput.json"

func (c *Code) codeFile() string  { return c.Stem + ".code.json" }
func (c *Code) curveFile() string { return c.Stem + ".ber.json" }
func (c *Code) gapFile(iterations int) string {
	return fmt.Sprintf("%s.gap-%d.json", c.Stem, iterations)
}
func (c *Code) limitFile(iterations int) string {
	return fmt.Sprintf("%s.limit-%d.json", c.Stem, iterations)
}

// Files lists the names of the files that [Experiment.Save] writes. They are known before the run.
func (e *Experiment) Files() []string { return slices.Sorted(maps.Keys(e.files())) }

// Save writes the codes, the results, the plots and report.html of a finished run into a folder.
func (e *Experiment) Save(folder string) (err error) {
	if !e.finished {
		return errUnfinished
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, write := range e.files() {
		err = errors.Join(err, write(filepath.Join(folder, name)))
	}
	return err
}

// files maps the name of each output to the function that writes it.
func (e *Experiment) files() map[string]func(path string) error {
	files := map[string]func(string) error{}
	add := func(name string, write func(io.Writer) error) {
		files[name] = func(path string) error { return atomicfile.Write(path, write) }
	}
	var curves []*errorrate.Results
	for _, c := range e.Codes {
		curves = append(curves, c.Curve)
		files[c.codeFile()] = func(path string) error { return codefile.Write(path, c.Code) }
		add(c.curveFile(), c.Curve.Write)
		for i, iterations := range e.iterations {
			add(c.gapFile(iterations), c.Gaps[i].Write)
		}
		for i, limit := range e.limits {
			add(c.limitFile(limit), func(w io.Writer) error { return c.Limits[i].Write(w) })
		}
	}
	add(recordName, e.writeRecord)
	add(speedFile, e.Throughput.Write)
	add("report.html", func(w io.Writer) error { return e.page().WriteHTML(w) })
	for _, format := range []string{"png", "svg", "pdf"} {
		add("ber."+format, func(w io.Writer) error { return plot.ErrorRates(w, format, curves, plot.Options{}) })
	}
	return files
}

func (e *Experiment) page() report.Page {
	page := report.Page{
		Throughput: []*throughput.Report{e.Throughput},
		Lead:       []report.Finding{e.capFinding()},
		Options:    plot.Options{Title: "The codes of “Multi-Edge type Unequal Error Protection LDPC Codes”"},
	}
	for _, c := range e.Codes {
		page.Results = slices.Concat(page.Results, []*errorrate.Results{c.Curve}, c.Gaps[:], c.Limits)
	}
	return page
}
