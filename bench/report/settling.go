package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// settlingSection is empty if no point has a sample.
func (p Page) settlingSection(results []*errorrate.Results) (section, error) {
	s := section{ID: "settling", Title: "Iterations until right", Intro: "The iteration from which all bits of a class were right and " +
		"stayed so, in a fixed sample of the frames. The mean is over the blocks that ended right; the shares are of all blocks."}
	for _, group := range curves.ByAxis(results) {
		measured := withSettling(group)
		shown := spread(levels(measured))
		for _, level := range shown {
			here := slices.DeleteFunc(slices.Clone(measured), func(r *errorrate.Results) bool { return curves.PointAt(r, level) < 0 })
			for _, part := range split(here, chart.MaxResults) {
				caption := fmt.Sprintf("The share of each class's blocks that are right by each iteration, at %s.", pointName(part[0], level))
				if err := s.addFigure(caption, func(w io.Writer) error { return chart.Settling(w, "svg", part, level, p.Options) }); err != nil {
					return s, err
				}
			}
		}
		for _, r := range group {
			s.Tables = append(s.Tables, meanTables(r)...)
			for _, level := range shown {
				if at := curves.PointAt(r, level); at >= 0 && hasSettling(r.Points[at]) {
					s.Tables = append(s.Tables, p.shareTables(r, r.Points[at])...)
				}
			}
		}
	}
	return s, nil
}

func hasSettling(p errorrate.Point) bool {
	return !slices.ContainsFunc(p.Classes, func(class errorrate.ClassErrors) bool { return !class.Settling.Measured() })
}

// withSettling returns copies with only the points that have a sample.
func withSettling(results []*errorrate.Results) (measured []*errorrate.Results) {
	for _, r := range results {
		c := *r
		if c.Points = slices.DeleteFunc(slices.Clone(r.Points), func(p errorrate.Point) bool { return !hasSettling(p) }); len(c.Points) > 0 {
			measured = append(measured, &c)
		}
	}
	return measured
}

// spread keeps the first, the middle and the last.
func spread(levels []float64) []float64 {
	if len(levels) == 0 {
		return nil
	}
	return slices.Compact([]float64{levels[0], levels[len(levels)/2], levels[len(levels)-1]})
}

func meanTables(r *errorrate.Results) []table {
	var columns []column
	for _, c := range curves.Shown(r.Code, true) {
		columns = append(columns, column{words(visible(r.Code.Classes[c].Name), "mean"), func(p errorrate.Point) cell {
			switch s := p.Classes[c].Settling; {
			case !s.Measured():
				return value("not measured")
			case s.Mean == 0:
				return value("never", "of "+counted(s.Frames, "frame"))
			default:
				return value(hundredths(s.Mean), "of "+counted(s.Frames, "frame"))
			}
		}})
	}
	alone := []*errorrate.Results{r}
	return pointTables(r.Code.Name, "iterations until right", pointKeys(alone, levels(alone)), r.Points, append(columns, iterationColumn))
}

func (p Page) shareTables(r *errorrate.Results, point errorrate.Point) (tables []table) {
	for _, classes := range split(curves.Shown(r.Code, p.Options.AllClasses), mostColumns) {
		t, last := table{Caption: r.Code.Name, Note: "at " + pointName(r, point.Noise()), Head: []cell{value("By iteration")}}, 1
		for _, c := range classes {
			t.Head = append(t.Head, words(visible(r.Code.Classes[c].Name), "blocks right"))
			last = max(last, len(point.Classes[c].Settling.RightAfter))
		}
		for _, i := range curves.Iterations(last, 5) {
			row := []cell{value(count(i))}
			for _, c := range classes {
				row = append(row, value(hundredths(100*point.Classes[c].Settling.RightBy(i))+"%"))
			}
			t.Rows = append(t.Rows, row)
		}
		tables = append(tables, t)
	}
	return tables
}
