package lift

import (
	"context"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/traps"
)

// relift gives, round after round, another shift to an edge of the most harmful trapping
// sets. That breaks them but makes others, so it stays only if all do less harm. It returns
// the sets before and after.
func (g *graph) relift(ctx context.Context, edges []*edge, rounds int) (before, after []traps.Set, err error) {
	if rounds == 0 || ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	var finder traps.Finder
	before = finder.Find(g.base())
	after = before
	tried := map[*edge][]int{}
	for range rounds {
		e := g.mostHarmful(edges, after, tried)
		if e == nil || ctx.Err() != nil {
			break
		}
		old, costs := e.shift, g.weigh(e)
		tried[e] = append(tried[e], old)
		for _, shift := range tried[e] {
			costs[shift] = fourCycle
		}
		if slices.Min(costs) >= fourCycle {
			continue
		}
		e.shift = slices.Index(costs, slices.Min(costs))
		tried[e] = append(tried[e], e.shift)
		if sets := finder.Find(g.base()); harm(sets) < harm(after) {
			after = sets
		} else {
			e.shift = old
		}
	}
	return before, after, ctx.Err()
}

func harm(sets []traps.Set) (sum int64) {
	for _, set := range sets {
		sum += set.Harm()
	}
	return sum
}

// mostHarmful returns the edge whose sets do most harm, or nil if none is in any. An edge
// counts for less the more often it has been tried.
func (g *graph) mostHarmful(edges []*edge, sets []traps.Set, tried map[*edge][]int) (worst *edge) {
	const worstSets = 12 // the many lesser ones are everywhere
	harms := map[*edge]int64{}
	for _, set := range sets[:min(len(sets), worstSets)] {
		onCheck := map[[2]int][]*edge{}
		for _, bit := range set.Columns {
			for _, e := range g.columns[bit/g.z].edges {
				check := [2]int{e.row, (bit + g.z - e.shift) % g.z}
				onCheck[check] = append(onCheck[check], e)
			}
		}
		inside := map[*edge]bool{}
		for _, meeting := range onCheck {
			for _, e := range meeting {
				if len(meeting) > 1 && !inside[e] {
					inside[e] = true
					harms[e] += set.Harm()
				}
			}
		}
	}
	most := int64(0)
	for _, e := range edges {
		if share := harms[e] / int64(2+len(tried[e])); share > most {
			worst, most = e, share
		}
	}
	return worst
}
