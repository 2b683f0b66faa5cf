package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// allLadders returns the ladders at up to three points of one axis: those with the most
// points that have errors, and of equals the last. The rest stay in the main curves.
func allLadders(results []*errorrate.Results) (byPoint [][]curves.Ladder) {
	const most = 3
	for _, level := range slices.Backward(levels(results)) {
		if ladders := curves.Ladders(results, level); len(ladders) > 0 {
			byPoint = append(byPoint, ladders)
		}
	}
	failing := func(ladders []curves.Ladder) (points int) {
		for _, ladder := range ladders {
			for _, p := range ladder.Points {
				points += int(min(p.FrameErrors, 1))
			}
		}
		return points
	}
	slices.SortStableFunc(byPoint, func(a, b []curves.Ladder) int { return failing(b) - failing(a) })
	for len(byPoint) > most || len(byPoint) > 1 && failing(byPoint[len(byPoint)-1]) == 0 {
		byPoint = byPoint[:len(byPoint)-1]
	}
	slices.SortFunc(byPoint, func(a, b []curves.Ladder) int { return cmp.Compare(a[0].Points[0].Noise(), b[0].Points[0].Noise()) })
	return byPoint
}

func (p Page) limitSection(byPoint [][]curves.Ladder) (section, error) {
	s := section{ID: "iterations", Title: "Iteration limit"}
	if len(byPoint) == 0 {
		s.Lack = "This needs one code and Eb/N0 under two or more limits. Measure each with"
		s.Remedy = "uepldpc ber CODE --ebn0 DB --iterations N -o limit-N.json"
		return s, nil
	}
	s.Intro = "The same code and decoder, stopped after at most so many iterations."
	for _, ladders := range byPoint {
		level := ladders[0].Points[0].Noise()
		var runs [][]*errorrate.Results // of each ladder
		for i, label := range curves.LadderLabels(ladders, visible) {
			ladder := ladders[i]
			runs = append(runs, nil)
			for _, r := range ladder.Runs {
				runs[i] = append(runs[i], renamed(r, label))
			}
			s.Tables = append(s.Tables, p.limitTables(runs[i][0].Code, ladder)...)
		}
		for _, part := range split(runs, chart.MaxResults) {
			caption := fmt.Sprintf("Error rates against the iteration limit at %s, with 95%% intervals.", pointName(ladders[0].Runs[0], level))
			if err := s.addFigure(caption, func(w io.Writer) error {
				return chart.IterationLimits(w, "svg", slices.Concat(part...), level, p.optionsFor(part[0]))
			}); err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

// limitTables adds the gap between the first two classes, which the limit can change a lot.
func (p Page) limitTables(code errorrate.CodeSummary, ladder curves.Ladder) []table {
	keys := []cell{value("Limit")}
	for _, r := range ladder.Runs {
		keys = append(keys, value(count(r.Settings.Iterations)))
	}
	columns := classColumns(code, p.Options.AllClasses)
	if pairs := curves.Pairs(code, p.Options.AllClasses); pairs != nil {
		columns = append(columns, column{words(visible(pairs[0].Name), "ratio"), func(p errorrate.Point) cell { return ratioCell(pairs[0], p) }})
	}
	note := fmt.Sprintf("at %s", visible(curves.Scale(ladder.Runs[0]).Setting(inFull, ladder.Points[0].Noise())))
	return pointTables(code.Name, note, keys, ladder.Points, append(columns, ferColumn, frameColumn, iterationColumn))
}
