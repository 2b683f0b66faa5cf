package testcode

import (
	"math/rand/v2"

	"github.com/uepldpc/uepldpc/ldpc"
)

// QuasiCyclic is [Staircase] in blocks of size z, with random shifts and a weight-3 first
// parity column. It needs at least 3 block rows, and 2 block columns more than that.
func QuasiCyclic(t TB, seed uint64, columns, rows, z int) *ldpc.Code {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 4))
	base, k := ldpc.BaseMatrix{Lifting: z, Columns: columns, Rows: make([][]ldpc.Circulant, rows)}, columns-rows
	add := func(i, j, shift int) {
		base.Rows[i] = append(base.Rows[i], ldpc.Circulant{Column: j, Shift: shift % z})
	}
	for j := range k {
		degree := 3
		if j < k/5 {
			degree = min(8, rows)
		}
		for _, i := range random.Perm(rows)[:degree] {
			add(i, j, random.IntN(z))
		}
	}
	add(0, k, 1)
	add(rows/2, k, 0)
	add(rows-1, k, 1)
	for i := 1; i < rows; i++ {
		add(i-1, k+i, 0)
		add(i, k+i, 0)
	}
	def, err := base.Definition()
	if err != nil {
		t.Fatal(err)
	}
	return build(t, def.N, def.Checks)
}
