package ldpc_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func checkLayers(t testcode.TB, code *ldpc.Code) {
	visits, lastLayer := make([]int, code.M()), make([]int, code.N())
	for l, layer := range code.Layers() {
		if len(layer) == 0 {
			t.Fatal("empty layer", l)
		}
		for _, i := range layer {
			visits[i]++
			for _, j := range code.Check(i) {
				if lastLayer[j] == l+1 {
					t.Fatal("layer", l, "has two rows with column", j)
				}
				lastLayer[j] = l + 1
			}
		}
	}
	for i, count := range visits {
		if count != min(1, len(code.Check(i))) {
			t.Fatal("row", i, "is in", count, "layers")
		}
	}
}

func TestLayersAreConflictFreeAndComplete(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) { checkLayers(t, drawCode(t, 400)) })
}

// Columns this heavy take the path without DSATUR, and more than 64 colours.
func TestLayersOfHeavyColumns(t *testing.T) {
	const m, heavy = 1100, 64
	checks := make([][]int, m+1)
	for i := range m {
		for j := range heavy {
			checks[i] = append(checks[i], j)
		}
		checks[i] = append(checks[i], heavy+i)
	}
	checkLayers(t, mustCode(t, ldpc.Definition{N: heavy + m, Checks: checks}))
}

// plainGirth takes out each edge in turn and finds the shortest other way between its ends.
func plainGirth(code *ldpc.Code) (girth int) {
	for cutRow := range code.M() {
		for _, cutColumn := range code.Check(cutRow) {
			distance := map[int]int{cutRow: 0} // of rows
			for queue := []int{cutRow}; len(queue) > 0; queue = queue[1:] {
				row := queue[0]
				for _, j := range code.Check(row) {
					if j == cutColumn {
						if length := distance[row] + 2; row != cutRow && (girth == 0 || length < girth) {
							girth = length
						}
						continue
					}
					for _, next := range code.Column(j) {
						if _, seen := distance[next]; !seen {
							distance[next], queue = distance[row]+2, append(queue, next)
						}
					}
				}
			}
		}
	}
	return girth
}

func TestGirthMatchesBruteForce(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[int]bool{}
	for range 1000 {
		n := 6 + random.IntN(60)
		checks := make([][]int, 1+random.IntN(n-1))
		for i := range checks {
			checks[i] = random.Perm(n)[:1+random.IntN(4)]
		}
		code := mustCode(t, ldpc.Definition{N: n, Checks: checks})
		want := plainGirth(code)
		if got := code.Girth(); got != want {
			t.Fatalf("%v: girth %d, want %d", checks, got, want)
		}
		seen[want] = true
	}
	for _, girth := range []int{0, 4, 6, 8, 10, 12} {
		if !seen[girth] {
			t.Errorf("no matrix had girth %d", girth)
		}
	}
}
