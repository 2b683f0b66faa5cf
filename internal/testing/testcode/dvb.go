package testcode

import (
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// DVB returns a code in the form of DVB-S2 with 360·q checks, and a group of 360
// information columns for each degree. Few checks and high degrees put several circulants
// in a block.
func DVB(t TB, seed uint64, q int, degrees ...int) *ldpc.Code {
	t.Helper()
	const period = 360
	random := rand.New(rand.NewPCG(seed, 6))
	k, m := period*len(degrees), period*q
	rows := make([][]int, m)
	for group, degree := range degrees {
		for _, address := range random.Perm(m)[:degree] {
			for bit := range period {
				i := (address + bit*q) % m
				rows[i] = append(rows[i], group*period+bit)
			}
		}
	}
	for i := range rows {
		rows[i] = slices.Compact(append(rows[i], k+max(i-1, 0), k+i))
	}
	return build(t, k+m, rows)
}
