package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/design"
)

const (
	// usualSlack aims a little inside the bounds, which must hold for every matrix of a design.
	usualSlack = 0.94
	// penalty is well above what a class can gain from another's loss, about one to one.
	penalty = 6
)

// A goal is a target by index. Lists of rates have every class at its first point, then
// every class at the next.
type goal struct {
	points     []float64 // in dB
	iterations int
	minimized  int
	bounds     []float64 // 0 for none
	margins    []float64 // the logarithm of a finalist's upper end over its rate
	// guard, if not 0, steers as a bound on the rate guarded would, but is no part of the verdict.
	guard   float64
	guarded int
}

func newGoal(target design.Target, e design.Ensemble) goal {
	g := goal{iterations: cmp.Or(target.Iterations, 50)}
	g.minimized = max(0, slices.IndexFunc(e.Classes, func(c design.EnsembleClass) bool { return c.Name == target.Minimize }))
	for _, point := range append([]design.Bounds{target.Bounds}, target.Also...) {
		g.points = append(g.points, *point.EbN0DB)
		for _, class := range e.Classes {
			g.bounds = append(g.bounds, point.MaxBER[class.Name])
		}
	}
	return g
}

// learn fits the correction, and foresees the finalists' intervals from those of the
// trials near each bound.
func (s *searcher) learn() correction {
	const near = 3 // a factor
	s.margins = make([]float64, len(s.bounds))
	for i, bound := range s.bounds {
		var widths []float64
		for _, t := range s.trials {
			if rate := t.Rates[i]; rate.BER > bound/near && rate.BER < bound*near {
				widths = append(widths, math.Log(rate.BERHigh/rate.BER))
			}
		}
		if slices.Sort(widths); len(widths) > 0 {
			s.margins[i] = widths[len(widths)/2] * math.Sqrt(trialShare/finalShare)
		}
	}
	return fit(s.trials)
}

// cost scores the logarithms of rates against the bounds times slack.
func (g goal) cost(rates []float64, slack float64) float64 {
	cost := rates[g.minimized]
	for j, bound := range g.bounds {
		if bound > 0 {
			cost += penalty * max(rates[j]+g.margins[j]-math.Log(bound*slack), 0)
		}
	}
	if g.guard > 0 {
		cost += penalty * max(rates[g.guarded]-math.Log(g.guard), 0)
	}
	return cost
}

// excess adds up the logarithms of the factors by which upper ends exceed their bounds.
func (goal) excess(c Candidate) (sum float64) {
	for _, class := range c.Rates {
		if class.Bound > 0 {
			sum += max(math.Log(class.BERHigh/class.Bound), 0)
		}
	}
	return sum
}

// compare puts first the candidate that is nearer the bounds, and then the better.
func (g goal) compare(a, b Candidate) int {
	return cmp.Or(cmp.Compare(g.excess(a), g.excess(b)), cmp.Compare(a.Rates[g.minimized].BER, b.Rates[g.minimized].BER))
}

// rival returns the class that the minimised one is traded against: the last other one
// with a bound, or else the last other information class, or else the parity bits.
func (s *searcher) rival() int {
	parity := len(s.start.Classes) - 1
	for j := parity; j >= 0; j-- {
		if j != s.minimized && s.bounds[j] > 0 {
			return j
		}
	}
	for j := parity - 1; j >= 0; j-- {
		if j != s.minimized {
			return j
		}
	}
	return parity
}

// tradeOff returns the trials that no other beats in both the minimised class and its rival.
func (s *searcher) tradeOff() (front []Candidate) {
	rival := s.rival()
	order := func(a, b *trial) int {
		return cmp.Or(cmp.Compare(a.Rates[s.minimized].BER, b.Rates[s.minimized].BER), cmp.Compare(a.Rates[rival].BER, b.Rates[rival].BER))
	}
	for _, t := range slices.SortedStableFunc(slices.Values(s.trials), order) {
		if len(front) == 0 || t.Rates[rival].BER < front[len(front)-1].Rates[rival].BER {
			front = append(front, t.Candidate)
		}
	}
	return front
}
