package testcode

import (
	"math/rand/v2"

	"github.com/uepldpc/uepldpc/ldpc"
)

// Extended returns a base matrix of the shape of 5G NR's, with random shifts. Its core has
// at least 3 block rows, whose parity is a weight-3 column and a staircase. Each further
// block row brings a column of degree 1. The sizes 22, 4 and 42 give about base graph 1's
// number of circulants.
func Extended(seed uint64, info, core, extension, z int) ldpc.BaseMatrix {
	random := rand.New(rand.NewPCG(seed, 5))
	base := ldpc.BaseMatrix{Lifting: z, Columns: info + core + extension, Rows: make([][]ldpc.Circulant, core+extension)}
	add := func(i, j, shift int) { base.Rows[i] = append(base.Rows[i], ldpc.Circulant{Column: j, Shift: shift}) }
	for j := range info {
		for _, i := range random.Perm(core)[:3] {
			add(i, j, random.IntN(z))
		}
	}
	// Any two of the three shifts are equal.
	pair, odd := random.IntN(z), random.IntN(3)
	for place, i := range []int{0, 1 + random.IntN(core-2), core - 1} {
		if place == odd {
			add(i, info, random.IntN(z))
		} else {
			add(i, info, pair)
		}
	}
	for i := 1; i < core; i++ {
		add(i-1, info+i, 0)
		add(i, info+i, 0)
	}
	for i := core; i < core+extension; i++ {
		for _, j := range random.Perm(info + core)[:min(info+core, 4+i%3)] {
			add(i, j, random.IntN(z))
		}
		add(i, info+i, 0)
	}
	return base
}
