// Package lift builds the base matrix of a quasi-cyclic code: which blocks hold a
// circulant, and with what shifts.
//
// It minimises one measure, a weighted count of the cycles of the lifted graph. Each bit
// on a cycle charges a toll that grows with its degree, and the weight falls
// exponentially with the sum. A cycle thus weighs much if it is short or has few edges to
// the rest of the graph (a low ACE). Trapping sets and light codewords are made of such
// cycles. A 4-cycle outweighs all others.
//
// The light columns come first, because they decide the error floor, and the heavy ones
// fit around them. In each stage every edge takes its cheapest shift. Then, sweep after
// sweep, each edge chooses its shift again, and trades rows with another edge of its class
// if that lowers the measure. All arithmetic is in integers, so a seed gives the same
// matrix on every processor.
package lift

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// LeastRows is the fewest block rows that hold the parity column of weight 3.
const LeastRows = 3

// maxLightDegree divides the two stages.
const maxLightDegree = 6

// A Class is a run of information block columns.
type Class struct {
	Degrees []int // of each block column
	Quotas  []int // the class's edges in each block row, as from [Fit]
}

// ParityDegrees returns the degree of each parity block column.
func ParityDegrees(rows int) []int {
	return append([]int{3}, slices.Repeat([]int{2}, rows-1)...)
}

// ParityEdges returns the number of parity circulants in each block row.
func ParityEdges(rows int) []int {
	edges := slices.Repeat([]int{2}, rows)
	edges[rows/2]++
	return edges
}

// Build returns a base matrix with lifting size z: the classes' columns, then a parity
// column of weight 3 and a staircase. No block has more than one circulant. The only
// error is that of ctx.
func Build(ctx context.Context, z int, classes []Class, rng *rand.Rand) (ldpc.BaseMatrix, error) {
	g := newGraph(z, len(classes[0].Quotas), rng)
	var light, heavy []*edge
	for j, class := range classes {
		for _, rows := range scatter(class, rng) {
			if edges := g.addColumn(j, rows); len(rows) <= maxLightDegree {
				light = append(light, edges...)
			} else {
				heavy = append(heavy, edges...)
			}
		}
	}
	g.addParity(len(classes))
	// Once ctx is done, each step returns at once.
	err := cmp.Or(g.grow(ctx, light, lightSteps), g.grow(ctx, heavy, heavySteps), g.removeFourCycles(ctx, slices.Concat(light, heavy)))
	if err != nil {
		return ldpc.BaseMatrix{}, err
	}
	return g.base(), nil
}
