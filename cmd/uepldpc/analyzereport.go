package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/design/analysis"
)

// An analysisReport is what analyze prints.
type analysisReport struct {
	Name string `json:"name"`
	*analysis.Report
}

func (r analysisReport) byProtograph() bool { return r.EXITMethod == "protograph" }

func (r analysisReport) print(w io.Writer) error {
	fmt.Fprintf(w, "%s: rate %.4g, BPSK limit %.3f dB\n", printable(r.Name), r.Rate, r.LimitDB)
	fmt.Fprintf(w, "Structure: %s (edge types: %d, check types: %d)\n", r.Structure, r.EdgeTypes, r.CheckTypes)
	switch {
	case r.byProtograph():
		fmt.Fprintf(w, "Quasi-cyclic with Z = %d: EXIT is protograph EXIT (PEXIT), which follows each circulant\n", r.Lifting)
	case r.Lifting > 0:
		fmt.Fprintf(w, "Quasi-cyclic with Z = %d, but with too many circulants for protograph EXIT\n", r.Lifting)
	}
	fmt.Fprintln(w)
	if err := printTable(w, []string{
		"threshold\tEb/N0\tsigma\tabove the limit",
		"density evolution (DE)\t" + formatThreshold(r.DensityThreshold),
		"EXIT\t" + formatThreshold(r.EXITThreshold),
	}); err != nil {
		return err
	}
	fmt.Fprintf(w, "\nBit error rates after %d flooding iterations\n", r.Points[0].Iterations)
	if err := r.printPoints(w, "Eb/N0", r.Points, func(p analysis.Point) string { return formatDB(p.EbN0) }); err != nil {
		return err
	}
	fmt.Fprintf(w, "\nBit error rates at %s dB\n", formatDB(r.Trace[0].EbN0))
	if err := r.printPoints(w, "iterations", milestones(r.Trace), func(p analysis.Point) string { return fmt.Sprint(p.Iterations) }); err != nil {
		return err
	}
	r.printLimits(w)
	return nil
}

func formatThreshold(t *analysis.Threshold) string {
	if t == nil {
		return "none: some bits are never decoded"
	}
	return fmt.Sprintf("%.3f dB\t%.4f\t%.3f dB", t.EbN0, t.Sigma, t.GapDB)
}

func (r analysisReport) printPoints(w io.Writer, heading string, points []analysis.Point, label func(analysis.Point) string) error {
	for _, method := range []string{"DE", "EXIT"} {
		for _, class := range r.Classes {
			heading += fmt.Sprintf("\t%s %s", printable(class.Name), method)
		}
	}
	rows := []string{heading}
	for _, point := range points {
		row := label(point)
		for _, rate := range slices.Concat(point.Density, point.EXIT) {
			row += "\t" + formatRate(rate, analysis.Resolution)
		}
		rows = append(rows, row)
	}
	return printTable(w, rows)
}

// milestones picks iterations 0, 1, 2, 5, 10, 15, 20, 30, 40, 50, 100, 150, … and the last.
func milestones(trace []analysis.Point) (picked []analysis.Point) {
	for i, point := range trace {
		leading := i
		for leading >= 100 && leading%10 == 0 {
			leading /= 10
		}
		if slices.Contains([]int{0, 1, 2, 5, 10, 15, 20, 30, 40, 50}, leading) || i == len(trace)-1 {
			picked = append(picked, point)
		}
	}
	return picked
}

func (r analysisReport) printLimits(w io.Writer) {
	fmt.Fprintf(w, `
These rates are for sum-product decoding with the flooding schedule; a layered iteration is worth about two.
They are for an infinitely long code. At this length:
- The channel that a frame sees varies by %.2f dB (one standard deviation). Within about %.2f dB of the predicted
  waterfall, good and bad frames mix: the real curve is flatter, and far higher on the right.
`, r.ShortCode.SpreadDB, 3*r.ShortCode.SpreadDB)
	if cover := r.ShortCode.CoverIterations; cover > 0 {
		fmt.Fprintf(w, "- A bit's neighbourhood covers the code by iteration %d. From there on cycles matter, and in frames that fail,\n"+
			"  bits of high degree can do far worse than predicted.\n", cover)
	}
	if r.byProtograph() {
		fmt.Fprintln(w, "- Protograph EXIT is optimistic at short lengths, most of all for the best class.")
	}
	fmt.Fprintln(w, "- The error floor from cycles is not predicted. Measure with ber.")
}
