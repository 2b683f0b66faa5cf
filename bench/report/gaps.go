package report

import (
	"io"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// A comparison is one pair of classes in one curve.
type comparison struct {
	*errorrate.Results
	curves.Pair
}

func (c comparison) title() cell { return words(c.Code.Name, visible(c.Name)) }

func (c comparison) hasRatio() bool {
	return slices.ContainsFunc(c.Points, func(p errorrate.Point) bool { return c.Ratio(p).Known() })
}

func (p Page) gapSection(results []*errorrate.Results) (section, error) {
	s := section{ID: "gap", Title: "Gap between classes"}
	var all []comparison
	var drawable []*errorrate.Results
	for _, r := range results {
		for _, pair := range curves.Pairs(r.Code, p.Options.AllClasses) {
			c := comparison{r, pair}
			if all = append(all, c); c.hasRatio() && !slices.Contains(drawable, r) {
				drawable = append(drawable, r)
			}
		}
	}
	if all == nil {
		s.Lack, s.Remedy = "A gap needs a code with two classes of information bits. Measure one with", berRemedy+" --classes SIZES"
		return s, nil
	}
	s.Intro = "Each class is set against the one before it. A ratio above 1, or a gap above 0 dB, means that the earlier class is better protected."
	for _, part := range split(drawable, chart.MaxResults) {
		err := s.addFigure("The ratio of the classes' bit error rates where both have errors, with 95% intervals. Wide ones run off the figure.", func(w io.Writer) error {
			return chart.Gaps(w, "svg", part, p.Options)
		})
		if err != nil {
			return s, err
		}
	}
	const mostColumns = 5
	for _, part := range split(all, mostColumns) {
		s.Tables = append(s.Tables, ratioTable(part))
	}
	s.Tables = append(s.Tables, shiftTable(all))
	return s, nil
}

func ratioTable(comparisons []comparison) table {
	t := table{Caption: "Ratio of bit error rates", Head: []cell{ebn0Head}}
	var results []*errorrate.Results
	for _, c := range comparisons {
		t.Head, results = append(t.Head, c.title()), append(results, c.Results)
	}
	for _, ebn0 := range allEbN0(results) {
		row := []cell{value(decibels(ebn0))}
		for _, c := range comparisons {
			ratio := cell{}
			if at := curves.PointAt(c.Results, ebn0); at >= 0 {
				ratio = ratioCell(c.Ratio(c.Points[at]))
			}
			row = append(row, ratio)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func ratioCell(ratio curves.Estimate) cell {
	const oneSided = "one has no errors"
	switch {
	case ratio.Known():
		return value(rounded(ratio.Value), rounded(ratio.Low)+" to "+rounded(ratio.High))
	case ratio.Low > 1:
		return value("> "+rounded(ratio.Low), oneSided)
	case ratio.High < 1:
		return value("< "+rounded(ratio.High), oneSided)
	case ratio.Low == 0 && math.IsInf(ratio.High, 1):
		return value("unknown", "no errors")
	}
	return value("unknown", oneSided)
}

func shiftTable(comparisons []comparison) table {
	t := table{
		Caption: "Gap in Eb/N0 at equal BER", Note: "interpolated; the intervals leave out that error",
		Head: []cell{words("Code"), value("BER"), value("Gap", "dB"), value("Earlier", "class, dB"), value("Later", "class, dB")},
	}
	for _, c := range comparisons {
		for _, s := range c.Shifts(c.Points) {
			t.Rows = append(t.Rows, []cell{
				c.title(), value(scientific(s.BER, 0)), value(hundredths(s.Gap.Value), hundredths(s.Gap.Low)+" to "+hundredths(s.Gap.High)),
				value(hundredths(s.First)), value(hundredths(s.Second)),
			})
		}
	}
	if t.Rows == nil {
		t.Note = "No two curves clearly cross the same rate. More points or errors would give this: uepldpc ber with --ebn0 and --min-errors."
	}
	return t
}

// allEbN0 lists the values that any of the results has, in rising order.
func allEbN0(results []*errorrate.Results) (values []float64) {
	for _, r := range results {
		for _, p := range r.Points {
			values = append(values, p.EbN0)
		}
	}
	slices.Sort(values)
	return slices.CompactFunc(values, curves.SameEbN0)
}
