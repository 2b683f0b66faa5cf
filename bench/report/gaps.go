package report

import (
	"fmt"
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

func (p Page) gapSection(results []*errorrate.Results) (section, error) {
	s := section{ID: "gap", Title: "Gap between classes"}
	for _, group := range curves.ByAxis(results) {
		if err := s.addGaps(group, p.optionsFor(group)); err != nil {
			return s, err
		}
	}
	if s.Tables == nil {
		s.Lack, s.Remedy = "A gap needs a code with two classes of information bits. Measure one with", berRemedy+" --classes SIZES"
		return s, nil
	}
	s.Intro = "Each class is set against the one before it. A ratio above 1, or a gap above 0, means that the earlier class is better protected."
	return s, nil
}

// addGaps takes results that share an axis.
func (s *section) addGaps(results []*errorrate.Results, options chart.Options) error {
	var all []comparison
	var drawable []*errorrate.Results
	for _, r := range results {
		for _, pair := range curves.Pairs(r.Code, options.AllClasses) {
			all = append(all, comparison{r, pair})
		}
		if curves.HasFirmRatio(r, options.AllClasses) {
			drawable = append(drawable, r)
		}
	}
	if all == nil {
		return nil
	}
	for _, part := range split(drawable, chart.MaxResults) {
		caption := fmt.Sprintf("The ratio of the classes' bit error rates where both have %d frame errors or more, with 95%% intervals. "+
			"Wide ones run off the figure.", curves.EnoughErrors)
		if err := s.addFigure(caption, func(w io.Writer) error { return chart.Gaps(w, "svg", part, options) }); err != nil {
			return err
		}
	}
	const mostColumns = 5
	for _, part := range split(all, mostColumns) {
		s.Tables = append(s.Tables, ratioTable(part))
	}
	s.Tables = append(s.Tables, shiftTable(all))
	return nil
}

func ratioTable(comparisons []comparison) table {
	t := table{Caption: "Ratio of bit error rates"}
	var results []*errorrate.Results
	for _, c := range comparisons {
		t.Head, results = append(t.Head, c.title()), append(results, c.Results)
	}
	points := levels(results)
	keys := pointKeys(results, points)
	t.Head = slices.Insert(t.Head, 0, keys[0])
	for i, level := range points {
		row := []cell{keys[i+1]}
		for _, c := range comparisons {
			ratio := cell{}
			if at := curves.PointAt(c.Results, level); at >= 0 {
				ratio = ratioCell(c.Pair, c.Points[at])
			}
			row = append(row, ratio)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func ratioCell(pair curves.Pair, p errorrate.Point) cell {
	const oneSided = "one has no errors"
	switch ratio := pair.Ratio(p); {
	case pair.Firm(p):
		return value(rounded(ratio.Value), rounded(ratio.Low)+" to "+rounded(ratio.High))
	case ratio.Known():
		return value(rounded(ratio.Value), rounded(ratio.Low)+" to "+rounded(ratio.High), "too few errors")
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
	scale := curves.Scale(comparisons[0].Results)
	unit, flag, gap, place := "dB", "--ebn0", hundredths, hundredths
	if scale.Discrete() {
		gap = func(x float64) string { return fmt.Sprintf("%.3g", x) }
		unit, flag, place = "probability", "--probability", func(x float64) string { return gap(-x) }
	}
	t := table{
		Caption: "Gap in " + scale.Measure() + " at equal BER", Note: "interpolated; the intervals leave out that error",
		Head: []cell{words("Code"), value("BER"), value("Gap", unit), value("Earlier", "class, "+unit), value("Later", "class, "+unit)},
	}
	for _, c := range comparisons {
		for _, s := range c.Shifts(c.Points) {
			t.Rows = append(t.Rows, []cell{
				c.title(), value(scientific(s.BER, 0)), value(gap(s.Gap.Value), gap(s.Gap.Low)+" to "+gap(s.Gap.High)),
				value(place(s.First)), value(place(s.Second)),
			})
		}
	}
	if t.Rows == nil {
		t.Note = "No two curves clearly cross the same rate. More points or errors would give this: uepldpc ber with " + flag + " and --min-errors."
	}
	return t
}
