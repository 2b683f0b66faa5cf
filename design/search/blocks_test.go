package search

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestABaseMatrixWinsAndRebuilds(t *testing.T) {
	needVectors(t)
	spec := must(design.ParseSpec([]byte("lifting = 27\n" + request + "max_ber = { Body = 0.05 }\nmax_edges = 1300")))
	result := must(Run(t.Context(), spec, options(1)))
	winner := result.Finalists[0]
	// The search adds a point of its own further down the curve, which bounds no verdict.
	if !result.Met || len(winner.Rates) != 6 || winner.Rates[4].EbN0 != 1.5+guardDB || winner.Rates[4].Bound != 0 {
		t.Fatalf("%+v", result)
	}
	var file bytes.Buffer
	if err := winner.WriteSpec(&file); err != nil {
		t.Fatal(err)
	}
	written := must(design.ParseSpec(file.Bytes()))
	code, report, err := design.Build(t.Context(), written)
	if err != nil || !reflect.DeepEqual(written, winner.Spec) || report.Rounding != nil ||
		code.Lifting() != 27 || code.N() != 378 || code.Edges() != winner.Edges || code.Edges() > 1300 {
		t.Fatalf("%s gives %+v, %v", &file, report, err)
	}
}

func TestChangesKeepABaseMatrixWhole(t *testing.T) {
	start := baseShape(must(design.TunedQC().Rounded(t.Context())))
	proptest.Check(t, func(t *rapid.T) {
		rng, most := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), limits{32, rapid.IntRange(12000, 20000).Draw(t, "edges")}
		s := start
		for range 30 {
			s = s.mutated(rng, most)
			for j, rows := range s.rows {
				edges := 0
				for _, count := range rows {
					edges += count
				}
				if edges != edgesOf(s.nodes[j]) || slices.Min(rows) < 0 || total(s.nodes[j]) != total(start.nodes[j]) {
					t.Fatalf("class %d has the columns %v and the rows %v", j, s.nodes[j], rows)
				}
			}
			if s.edges() > most.edges || !reflect.DeepEqual(s.nodes[2], start.nodes[2]) {
				t.Fatalf("%v", s)
			}
		}
		if s.equals(start) {
			t.Fatal("nothing changed")
		}
	})
}

func TestTheGuardCostsADesignWithAFloor(t *testing.T) {
	g := goal{points: []float64{1}, bounds: make([]float64, 3)}
	g.guarded, g.guard = g.addGuard(3), 1e-5
	if steep, floored := g.cost([]float64{-8, -7, -7, -15, -13, -13}, 1), g.cost([]float64{-9, -7, -7, -15, -10, -13}, 1); steep >= floored {
		t.Errorf("the steep design costs %g, and the one with a floor %g", steep, floored)
	}
	if g.addGuard(3) != 0 {
		t.Error("a target with a further point gets another")
	}
}
