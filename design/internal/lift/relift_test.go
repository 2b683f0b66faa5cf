package lift

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/design/internal/traps"
)

func TestLiftingAgainLessensTheHarmAndAddsNoFourCycle(t *testing.T) {
	degrees := append(slices.Repeat([]int{3}, 7), 2)
	g := newGraph(24, 10, 0, rand.New(rand.NewPCG(1, 1)))
	var edges []*edge
	for _, rows := range scatter(Class{Degrees: degrees, Quotas: fit(degrees, make([]float64, 10))}, g.rng) {
		edges = append(edges, g.addColumn(0, rows)...)
	}
	g.addParity(1)
	// So little effort leaves sets to remove.
	if err := g.grow(t.Context(), edges, 100_000); err != nil {
		t.Fatal(err)
	}
	before, after, err := g.relift(t.Context(), edges, 12)
	definition, _ := g.base().Definition()
	if girth, _ := Girth(definition.Checks, definition.N, g.z); err != nil || girth < 6 || harm(after) >= harm(before) {
		t.Errorf("girth %d, and the harm went from %d to %d; %v", girth, harm(before), harm(after), err)
	}
	if !reflect.DeepEqual(after, new(traps.Finder).Find(g.base())) {
		t.Error("the reported sets are not the matrix's")
	}
}
