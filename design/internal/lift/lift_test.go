package lift

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

// randomGraph has a parity part and a few columns with random rows and shifts.
func randomGraph(t *rapid.T) *graph {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	g := newGraph(rapid.IntRange(2, 12).Draw(t, "z"), rapid.IntRange(LeastRows, 6).Draw(t, "rows"), 0, rng)
	for range 1 + rng.IntN(3) {
		for _, e := range g.addColumn(0, rng.Perm(len(g.rows))[:2+rng.IntN(2)]) {
			e.shift = rng.IntN(g.z)
			g.place(e)
		}
	}
	g.addParity(1)
	return g
}

// plainWeight walks the lifted graph for the subject's present shift alone.
func plainWeight(g *graph, subject *edge) (sum int64) {
	var leave func(by *edge, bit, toll, bits, uses int)
	leave = func(by *edge, bit, toll, bits, uses int) {
		for _, e := range by.column.placed {
			for _, f := range g.rows[e.row] {
				if e == by || f == e {
					continue
				}
				next, used := (bit+g.z-e.shift+f.shift)%g.z, uses
				if e == subject || f == subject {
					used++
				}
				if f == subject && next == 0 && bits == 2 {
					sum += fourCycle
				} else if f == subject && next == 0 {
					sum += weights[toll] / int64(used)
				}
				if bits == 1 || toll+f.column.toll <= g.reach {
					leave(f, next, toll+f.column.toll, bits+1, used)
				}
			}
		}
	}
	leave(subject, 0, subject.column.toll, 1, 0)
	return sum
}

func TestOneWalkWeighsEveryShift(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		g := randomGraph(t)
		g.reach = rapid.IntRange(0, 20).Draw(t, "reach")
		e := g.columns[0].edges[0]
		for shift, got := range g.weigh(e) {
			if e.shift = shift; got != plainWeight(g, e) {
				t.Fatalf("shift %d weighs %d, not %d", shift, got, plainWeight(g, e))
			}
		}
	})
}

func TestGirthAgreesWithTheGeneralSearch(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		g := randomGraph(t)
		definition, err := g.base().Definition()
		if err != nil {
			t.Fatal(err)
		}
		code, err := ldpc.NewCode(definition)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := code.Cycles(4)
		if girth, fourCycles := Girth(definition.Checks, definition.N, g.z); girth != code.Girth() || fourCycles != want {
			t.Fatalf("girth %d and %d cycles of length 4, not %d and %d", girth, fourCycles, code.Girth(), want)
		}
	})
}

func TestQuotasCanBeMetAndThenStay(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		wishes := rapid.SliceOfN(rapid.Float64Range(-2, 12), 3, 20).Draw(t, "wishes")
		degrees := rapid.SliceOfN(rapid.IntRange(2, len(wishes)), 1, 10).Draw(t, "degrees")
		slices.SortFunc(degrees, func(a, b int) int { return b - a })
		quotas, placed := Fit(degrees, wishes, 0), make([]int, len(wishes))
		for j, rows := range scatter(Class{Degrees: degrees, Quotas: quotas}, rand.New(rand.NewPCG(1, 1))) {
			for _, row := range rows {
				placed[row]++
			}
			if slices.Sort(rows); len(slices.Compact(rows)) != degrees[j] {
				t.Fatalf("column %d has the rows %v", j, rows)
			}
		}
		if !slices.Equal(placed, quotas) {
			t.Fatalf("quotas %v, but edges %v", quotas, placed)
		}
	})
}
