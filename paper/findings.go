package paper

import (
	"fmt"
	"math"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/report"
)

// Findings puts a finished run into words, as its report does at the top.
func (e *Experiment) Findings() ([]report.Finding, error) {
	if !e.finished {
		return nil, errUnfinished
	}
	return e.page().Findings()
}

// capFinding tests the paper's claim, that a lower cap widens the gap between the classes.
func (e *Experiment) capFinding() report.Finding {
	f := report.Finding{Subject: fmt.Sprintf("The paper's claim, that a lower cap widens the gap C2/C1, at %.1f dB", gapEbN0)}
	for i, iterations := range e.iterations {
		var points []errorrate.Point
		for _, c := range e.Codes[:len(caps)] {
			points = append(points, c.Gaps[i].Points[0])
		}
		f.Statements = append(f.Statements, fmt.Sprintf("With %d iterations: %s", iterations, trend(points)))
	}
	return f
}

// trend takes a point for each of the caps.
func trend(points []errorrate.Point) string {
	var ratios, steps []string
	for i, p := range points {
		if min(p.Classes[0].FrameErrors, p.Classes[1].FrameErrors) < plot.EnoughErrors {
			return "too few errors to tell. Raise the effort."
		}
		gap, down, up := logGap(p)
		ratios = append(ratios, fmt.Sprintf("%.2f at cap %g", math.Exp(gap), caps[i]))
		if i == 0 {
			continue
		}
		verdict := "the counts do not decide"
		switch before, beforeDown, beforeUp := logGap(points[i-1]); {
		case before-gap > math.Hypot(beforeDown, up):
			verdict = "it holds"
		case gap-before > math.Hypot(beforeUp, down):
			verdict = "the opposite holds"
		}
		steps = append(steps, fmt.Sprintf("%g and %g %s", caps[i-1], caps[i], verdict))
	}
	return fmt.Sprintf("the gap is %s. Between %s.", strings.Join(ratios, ", "), strings.Join(steps, "; between "))
}

// logGap returns the log of C2's BER over C1's, and the distances to the ends of its interval.
func logGap(p errorrate.Point) (gap, down, up float64) {
	c1, c2 := p.Classes[0], p.Classes[1]
	return math.Log(c2.BER / c1.BER),
		math.Hypot(math.Log(c2.BER/c2.BERLow), math.Log(c1.BERHigh/c1.BER)),
		math.Hypot(math.Log(c2.BERHigh/c2.BER), math.Log(c1.BER/c1.BERLow))
}
