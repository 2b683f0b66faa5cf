package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/paper"
)

func printCurves(w io.Writer, codes []*paper.Code) error {
	stop := codes[0].Curve.Stop
	fmt.Fprintf(w, "Error rates, each point up to %d frame errors in every class or %d frames\n", stop.MinErrors, stop.MaxFrames)
	rows := []string{"code\tEb/N0\tframes\tC1 BER\tC2 BER\tFER\titerations"}
	for _, c := range codes {
		for _, p := range c.Curve.Points {
			c1, c2 := p.Classes[0], p.Classes[1]
			rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%s\t%.1f", c.Code.Name(), formatDB(p.EbN0), p.Frames,
				formatRate(c1.BER, c1.BERHigh), formatRate(c2.BER, c2.BERHigh), formatRate(p.FER, p.FERHigh), p.MeanIterations))
		}
	}
	return printTable(w, rows)
}

// A gap holds one code's two information classes at one point.
type gap struct {
	code   string
	c1, c2 errorrate.Errors
}

func (g gap) known() bool    { return g.c1.BitErrors > 0 && g.c2.BitErrors > 0 }
func (g gap) ratio() float64 { return g.c2.BER / g.c1.BER }

func (g gap) String() string {
	if !g.known() {
		return "unknown"
	}
	return fmt.Sprintf("%.2f", g.ratio())
}

func printGaps(w io.Writer, codes []*paper.Code) error {
	fmt.Fprintf(w, "\nThe gap between C1 and C2 at %s dB, over %d frames\n", formatDB(codes[0].Gaps[0].Points[0].EbN0), codes[0].Gaps[0].Stop.Frames)
	rows := []string{"code\titerations\tC1 BER\t95% interval\tC2 BER\t95% interval\tC2/C1"}
	var summary strings.Builder
	for i, first := range codes[0].Gaps {
		var gaps []gap
		for _, c := range codes {
			classes := c.Gaps[i].Points[0].Classes
			g := gap{c.Code.Name(), classes[0].Errors, classes[1].Errors}
			gaps = append(gaps, g)
			rows = append(rows, fmt.Sprintf("%s\t%d\t%s\t%s\t%s\t%s\t%s", c.Code.Name(), first.Settings.Iterations,
				formatRate(g.c1.BER, g.c1.BERHigh), formatInterval(g.c1), formatRate(g.c2.BER, g.c2.BERHigh), formatInterval(g.c2), g))
		}
		fmt.Fprintf(&summary, "\nAt %d iterations:\n  %s\n", first.Settings.Iterations, strings.Join(findings(gaps), "\n  "))
	}
	if err := printTable(w, rows); err != nil {
		return err
	}
	fmt.Fprint(w, summary.String())
	return nil
}

// cappedCodes come first. The baseline follows, and then any other code.
const cappedCodes = 3

// findings puts the gaps into words.
func findings(gaps []gap) []string {
	if slices.ContainsFunc(gaps, func(g gap) bool { return !g.known() }) {
		return []string{"A class had no errors, so the codes cannot be compared. Raise --effort."}
	}
	var separated []string
	for _, g := range gaps {
		if g.c1.BERHigh < g.c2.BERLow {
			separated = append(separated, g.code)
		}
	}
	return []string{
		trend(gaps[:cappedCodes], gaps[cappedCodes]),
		"C1's interval lies wholly below C2's for: " + cmp.Or(strings.Join(separated, ", "), "no code") + ".",
		lowest(gaps, "C1", func(g gap) errorrate.Errors { return g.c1 }),
		lowest(gaps, "C2", func(g gap) errorrate.Errors { return g.c2 }),
	}
}

func trend(capped []gap, baseline gap) string {
	verb := "narrows"
	var ratios []string
	for i, g := range capped {
		ratios = append(ratios, g.String())
		if i > 0 && g.ratio() >= capped[i-1].ratio() {
			verb = "does not narrow at every step"
		}
	}
	return fmt.Sprintf("C2/C1 %s as the cap rises: %s (%s: %s).", verb, strings.Join(ratios, ", "), baseline.code, baseline)
}

func lowest(gaps []gap, class string, errorsOf func(gap) errorrate.Errors) string {
	best := slices.MinFunc(gaps, func(a, b gap) int { return cmp.Compare(errorsOf(a).BER, errorsOf(b).BER) })
	var rivals []string
	for _, g := range gaps {
		if g.code != best.code && errorsOf(g).BERLow <= errorsOf(best).BERHigh {
			rivals = append(rivals, g.code)
		}
	}
	if len(rivals) > 0 {
		return fmt.Sprintf("%s is lowest with %s, but its interval overlaps with: %s.", class, best.code, strings.Join(rivals, ", "))
	}
	return fmt.Sprintf("%s is lowest with %s.", class, best.code)
}
