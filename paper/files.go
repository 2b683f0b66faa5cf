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

// Files lists the names of the files that [Experiment.Save] writes. They are known before the run.
func (e *Experiment) Files() []string { return slices.Sorted(maps.Keys(e.files())) }

// Save writes the codes, the results, the plots and report.html of a finished run into a folder.
func (e *Experiment) Save(folder string) (err error) {
	if !e.finished {
		return errors.New("the experiment has not run to its end")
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
		files[c.Stem+".code.json"] = func(path string) error { return codefile.Write(path, c.Code) }
		add(c.Stem+".ber.json", c.Curve.Write)
		for i, iterations := range e.iterations {
			add(fmt.Sprintf("%s.gap-%d.json", c.Stem, iterations), c.Gaps[i].Write)
		}
		for i, limit := range e.limits {
			add(fmt.Sprintf("%s.limit-%d.json", c.Stem, limit), func(w io.Writer) error { return c.Limits[i].Write(w) })
		}
	}
	add("throughput.json", e.Throughput.Write)
	add("report.html", e.page().WriteHTML)
	for _, format := range []string{"png", "svg", "pdf"} {
		add("ber."+format, func(w io.Writer) error { return plot.ErrorRates(w, format, curves, plot.Options{}) })
	}
	return files
}

func (e *Experiment) page() report.Page {
	page := report.Page{
		Throughput: []*throughput.Report{e.Throughput},
		Options:    plot.Options{Title: "The codes of “Multi-Edge type Unequal Error Protection LDPC Codes”"},
	}
	for _, c := range e.Codes {
		page.Results = slices.Concat(page.Results, []*errorrate.Results{c.Curve}, c.Gaps[:], c.Limits)
	}
	return page
}
