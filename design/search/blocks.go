package search

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/design"
)

// baseShape returns the shape of a specification from [design.Spec.Rounded].
func baseShape(rounded design.Spec) shape {
	s := shape{lifting: rounded.Lifting, rho: make([]map[int]int, len(rounded.Classes)+1)}
	writable := func(counts map[int]int) map[int]int { return maps.Collect(maps.All(counts)) }
	for _, class := range rounded.Classes {
		s.nodes, s.rows = append(s.nodes, class.Degrees), append(s.rows, class.RowEdges)
		s.punctured = append(s.punctured, writable(class.Punctured))
	}
	s.extension = writable(rounded.Parity.Extension)
	s.nodes = append(s.nodes, staircase(s.coreRows()))
	return s
}

// even returns a copy in which every block row asks for the same share of each class.
func (s shape) even() shape {
	s = s.clone()
	for j, rows := range s.rows {
		s.rows[j] = slices.Repeat([]int{1}, len(rows))
	}
	return s
}

// changeBase changes the degrees of some block columns of a class, or its shares of the rows.
func (s shape) changeBase(rng *rand.Rand, most limits) {
	j, other := rng.IntN(len(s.rows)), rng.IntN(len(s.rows))
	switch kind := rng.IntN(5); {
	case kind < 2:
		least := leastInfoDegree
		if s.puncturedColumns() > 0 {
			least-- // the added checks leave room for a few, and the guard sees too many
		}
		move(rng, s.nodes[j], least, most.degree)
	case kind == 2 && j != other:
		// One class's lightest column for the other's heaviest: two moves would pass a worse design.
		light, heavy := slices.Min(sortedKeys(s.nodes[j])), slices.Max(sortedKeys(s.nodes[other]))
		shift(s.nodes[j], light, heavy, 1)
		shift(s.nodes[other], heavy, light, 1)
	default:
		s.moveShares(rng, j, other)
	}
}

// moveShares moves edges of class j between up to an eighth of the rows. Those of the other
// class, if it is another, go the opposite way, which keeps the check degrees.
func (s shape) moveShares(rng *rand.Rand, j, other int) {
	m := len(s.rows[j])
	for range 1 + rng.IntN(1+m/8) {
		from, to := rng.IntN(m), rng.IntN(m)
		if s.rows[j][from] == 0 || s.rows[other][to] == 0 {
			continue
		}
		s.rows[j][from]--
		s.rows[j][to]++
		if other != j {
			s.rows[other][to]--
			s.rows[other][from]++
		}
	}
}

// balanceRows makes each class's shares add up to its edges again. The lightest rows
// gain and the heaviest lose, so the check degrees stay even.
func (s shape) balanceRows(rng *rand.Rand) {
	if s.rows == nil {
		return
	}
	degrees, core := s.plan().OtherEdges(), s.coreRows()
	missing := make([]int, len(s.rows))
	for j, rows := range s.rows {
		missing[j] = edgesOf(s.nodes[j])
		for i, edges := range rows {
			degrees[i], missing[j] = degrees[i]+edges, missing[j]-edges
		}
	}
	for j, rows := range s.rows {
		for step := cmp.Compare(missing[j], 0); missing[j] != 0; missing[j] -= step {
			best, first := -1, rng.IntN(len(rows))
			for turn := range rows {
				i := (first + turn) % len(rows)
				// The extension's rows differ on purpose, so they change last.
				if rows[i]+step < 0 || best >= 0 && best < core && i >= core {
					continue
				}
				if best < 0 || best >= core && i < core || step*cmp.Or(degrees[i]-degrees[best], rows[i]-rows[best]) < 0 {
					best = i
				}
			}
			rows[best], degrees[best] = rows[best]+step, degrees[best]+step
		}
	}
}

// rowFeatures tell how unevenly each class is spread over the block rows.
func (s shape) rowFeatures() (x []float64) {
	const scale = 0.3 // of the deviation over the mean
	for _, rows := range s.rows {
		var sum, squares float64
		for _, edges := range rows {
			sum, squares = sum+float64(edges), squares+float64(edges*edges)
		}
		x = append(x, math.Sqrt(max(squares*float64(len(rows))/(sum*sum)-1, 0))/scale)
	}
	return x
}

// A base matrix can gain at one point by leaning on a small part of its graph, which gives
// it an error floor. So unless the target has a bound further down the curve, the search
// steers by one of its own: guardDB further on, at guardFactor times the even design's rate.
const guardDB, guardFactor = 0.35, 2

// addGuard adds that point if it is needed, and returns the index of the guarded rate, or 0.
func (g *goal) addGuard() int {
	if slices.Max(g.points) > g.points[0] {
		return 0
	}
	g.points, g.bounds = append(g.points, g.points[0]+guardDB), append(g.bounds, make([]float64, g.perPoint())...)
	return g.index(len(g.points)-1, design.BER, int(g.ledger)-2) // the last information class
}

// tryBases simulates the even design, and the specification's own if that is another.
func (s *searcher) tryBases(ctx context.Context) error {
	even, err := s.screen(ctx, s.first.even())
	if err != nil {
		return err
	}
	own, err := s.screen(ctx, s.first)
	if err != nil {
		return err
	}
	starts := slices.CompactFunc([]proposal{even, own}, func(a, b proposal) bool { return a.shape.equals(b.shape) })
	if err := s.try(ctx, starts); err != nil {
		return err
	}
	if s.guarded > 0 {
		s.guard = guardFactor * s.trials[0].at(s.guarded).High
	}
	return nil
}
