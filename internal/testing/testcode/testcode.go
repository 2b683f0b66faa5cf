// Package testcode makes small codes and noisy frames for tests.
package testcode

import (
	"math"
	"math/rand/v2"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// TB is the part of testing.TB that rapid's T shares.
type TB interface {
	Helper()
	Fatal(args ...any)
}

// Irregular returns a random code in three classes, with m < n rows whose degrees
// are uniform from 0 to maxDegree. Low columns get more edges than high ones, and
// some get one or none.
func Irregular(t TB, seed uint64, n, m, maxDegree int) *ldpc.Code {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	rows := make([][]int, m)
	for i := range rows {
		degree := random.IntN(min(maxDegree, n) + 1)
		if i == 0 {
			degree = min(maxDegree, n)
		}
		taken := make([]bool, n)
		for len(rows[i]) < degree {
			if j := int(float64(n) * math.Pow(random.Float64(), 1.5)); !taken[j] {
				taken[j], rows[i] = true, append(rows[i], j)
			}
		}
	}
	return build(t, n, rows)
}

// Staircase returns a repeat-accumulate code in three classes that decodes well:
// a fifth of its n-m information columns have degree 8, and the others 3.
func Staircase(t TB, seed uint64, n, m int) *ldpc.Code {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 2))
	rows, k := make([][]int, m), n-m
	var sockets []int
	for j := range k {
		degree := 3
		if j < k/5 {
			degree = 8
		}
		if len(sockets) < degree {
			sockets = random.Perm(m)
		}
		degree = min(degree, m)
		for _, i := range sockets[:degree] {
			rows[i] = append(rows[i], j)
		}
		sockets = sockets[degree:]
	}
	for i := range rows {
		if rows[i] = append(rows[i], k+i); i > 0 {
			rows[i] = append(rows[i], k+i-1)
		}
	}
	return build(t, n, rows)
}

func build(t TB, n int, rows [][]int) *ldpc.Code {
	t.Helper()
	k := n - len(rows)
	bounds := []int{0, max(1, k/5), max(2, k), n}
	classes := []ldpc.Class{{Name: "C1"}, {Name: "C2"}, {Name: "C3"}}
	for c := range classes {
		for j := bounds[c]; j < bounds[c+1]; j++ {
			classes[c].Columns = append(classes[c].Columns, j)
		}
	}
	code, err := ldpc.NewCode(ldpc.Definition{Name: "test", N: n, Checks: rows, Classes: classes})
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// Frames returns a batch of random codewords after BPSK and Gaussian noise of
// deviation sigma, and the packed codewords.
func Frames(t TB, code *ldpc.Code, seed uint64, frames int, sigma float64) (*ldpc.Batch, []byte) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 3))
	info := make([]byte, frames*code.InfoBytes())
	for i := range info {
		info[i] = byte(random.Uint32())
	}
	sent, err := code.Encode(info)
	if err != nil {
		t.Fatal(err)
	}
	batch := ldpc.NewBatch(code, frames)
	for i := range batch.LLR {
		symbol := 1 - 2*float64(bitmat.Get(sent[i/code.N()*code.WordBytes():], i%code.N()))
		batch.LLR[i] = float32(2 * (symbol + sigma*random.NormFloat64()) / (sigma * sigma))
	}
	return batch, sent
}
