package lift

import (
	"context"
	"math"
	"slices"
)

// The effort is counted in steps of walks, and not in time, so that it repeats.
const (
	// lightSteps and heavySteps bound the stages, to a second or two in all.
	lightSteps, heavySteps = 200_000_000, 60_000_000
	// leastSweeps are left room for when the reach is chosen; mostSweeps end a small stage.
	leastSweeps, mostSweeps = 2, 40
	// walksPerVisit is what one edge takes in a sweep: a new shift and a trade.
	walksPerVisit = 5
	// stepsPerCheck bounds one walk. More would reach each check often, and tell little.
	stepsPerCheck = 16
	// The fight against 4-cycles may be hopeless. It ends after repairSteps, or after
	// idleSweeps that did no better than an earlier one.
	repairSteps, idleSweeps = 300_000_000, 30
	// repairTries is how often a sweep moves an edge that stays on a 4-cycle.
	repairTries = 16
)

// grow places the edges of a stage and improves them.
func (g *graph) grow(ctx context.Context, edges []*edge, effort int) error {
	if len(edges) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	slices.SortStableFunc(edges, func(a, b *edge) int { return a.column.degree() - b.column.degree() })
	g.chooseReach(edges, effort)
	g.steps = 0
	for _, e := range edges {
		if err := ctx.Err(); err != nil {
			return err
		}
		g.place(e)
		g.chooseShift(e)
	}
	partners := byClass(edges)
	for range mostSweeps {
		clean := true
		for _, i := range g.rng.Perm(len(edges)) {
			if err := ctx.Err(); err != nil || g.steps > effort {
				return err
			}
			clean = g.improve(edges[i], partners) == 0 && clean
		}
		if clean {
			break
		}
	}
	return nil
}

// chooseReach takes the longest reach at which a typical walk stays within its share of
// the effort, once the edges are placed.
func (g *graph) chooseReach(edges []*edge, effort int) {
	const probes = 8
	for _, e := range edges {
		g.place(e)
	}
	share := min(effort/(len(edges)*leastSweeps*walksPerVisit), stepsPerCheck*len(g.rows)*g.z)
	for g.reach = 1; g.reach <= maxReach; g.reach++ {
		g.steps = 0
		for i := range probes {
			g.weigh(edges[i*len(edges)/probes])
		}
		if g.steps > probes*share {
			break
		}
	}
	g.reach--
	for _, e := range edges {
		g.remove(e)
	}
}

func byClass(edges []*edge) map[int][]*edge {
	classes := map[int][]*edge{}
	for _, e := range edges {
		classes[e.column.class] = append(classes[e.column.class], e)
	}
	return classes
}

// chooseShift gives a placed edge one of its cheapest shifts, and returns the cost.
func (g *graph) chooseShift(e *edge) int64 {
	costs := g.weigh(e)
	least, ties := slices.Min(costs), 0
	for shift, cost := range costs {
		if cost == least {
			if ties++; g.rng.IntN(ties) == 0 {
				e.shift = shift
			}
		}
	}
	return least
}

// improve chooses an edge's shift again and tries one trade. It returns the cost between the two.
func (g *graph) improve(e *edge, partners map[int][]*edge) int64 {
	const draws = 8
	cost := g.chooseShift(e)
	class := partners[e.column.class]
	for i := 0; i < draws && cost > 0; i++ {
		if f := class[g.rng.IntN(len(class))]; g.mayTrade(e, f) {
			g.trade(e, f, cost)
			break
		}
	}
	return cost
}

// mayTrade keeps one circulant in a block, and each column's degree in the core.
func (g *graph) mayTrade(e, f *edge) bool {
	return !e.column.touches(f.row) && !f.column.touches(e.row) && (e.row < g.core) == (f.row < g.core)
}

// trade lets two edges change rows, which keeps all degrees and quotas, unless that
// raises the measure. cost is that of e.
func (g *graph) trade(e, f *edge, cost int64) {
	oldE, oldF := *e, *f
	g.remove(e)
	cost += g.weigh(f)[f.shift]
	g.remove(f)
	e.row, f.row = f.row, e.row
	g.place(e)
	cost -= g.chooseShift(e)
	g.place(f)
	if cost >= 0 && g.chooseShift(f) <= cost {
		return
	}
	g.remove(e)
	g.remove(f)
	*e, *f = oldE, oldF
	g.place(e)
	g.place(f)
}

// removeFourCycles moves the edges that are still on 4-cycles. It heeds no other cycle,
// so it can wander among equally good matrices until it finds a way out.
func (g *graph) removeFourCycles(ctx context.Context, edges []*edge) error {
	g.reach, g.steps = 0, 0
	partners := byClass(edges)
	for fewest, idle := math.MaxInt, 0; fewest > 0 && idle < idleSweeps; idle++ {
		moves := 0
		for _, e := range edges {
			if err := ctx.Err(); err != nil || g.steps > repairSteps {
				return err
			}
			for try := 0; try < repairTries && g.weigh(e)[e.shift] > 0; try++ {
				g.improve(e, partners)
				moves++
			}
		}
		if moves < fewest {
			fewest, idle = moves, 0
		}
	}
	return nil
}
