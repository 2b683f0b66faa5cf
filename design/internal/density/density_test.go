package density

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

// node takes a degree for each edge type.
func node(count float64, degrees ...int) Node {
	n := Node{Count: count}
	for t, degree := range degrees {
		if degree > 0 {
			n.Sockets = append(n.Sockets, Sockets{t, degree})
		}
	}
	return n
}

func TestAgreesWithPlainTwin(t *testing.T) {
	e := Ensemble{
		EdgeTypes: 4,
		Variables: []Variable{
			{Node: node(2, 3)}, {Node: node(1, 8)}, {Node: node(1, 0, 2, 3), Punctured: true},
			{Node: node(3, 2, 0, 0, 0)}, {Node: node(1, 0, 0, 0, 1)}, {Node: node(1)},
		},
		Checks: []Node{node(2, 4, 0, 1), node(1, 5, 1), node(1, 2, 1, 1, 1), node(1, 5), node(0.1, 1)},
	}
	for _, sigma2 := range []float64{0.7, 1.1} {
		ev := New(e)
		ev.SetNoise(sigma2)
		state, got := ev.Start(), make([]float64, len(e.Variables))
		for iteration, want := range plainErrorRates(e, sigma2, 6) {
			ev.Step(state, got)
			for i := range got {
				if !(math.Abs(got[i]/want[i]-1) < 0.02) {
					t.Errorf("variance %g, iteration %d, type %d: got %g, want %g", sigma2, iteration, i, got[i], want[i])
				}
			}
		}
	}
}

// Checks of degree 2 pass messages on unchanged, so a bit adds up Gaussians.
func TestSmallRatesKeepTheirPrecision(t *testing.T) {
	e := Ensemble{EdgeTypes: 1, Variables: []Variable{{Node: node(1, 3)}}, Checks: []Node{node(1, 2)}}
	for _, sigma2 := range []float64{1e6, 100, 1, 0.3} {
		ev := New(e)
		ev.SetNoise(sigma2)
		state, got := ev.Start(), []float64{0}
		for _, bits := range []float64{1, 4, 10} {
			ev.Step(state, got)
			if want := math.Erfc(math.Sqrt(bits/sigma2/2)) / 2; !(math.Abs(got[0]/want-1) < 0.03) {
				t.Errorf("variance %g, %g bits: got %g, want %g", sigma2, bits, got[0], want)
			}
		}
	}
}

// Of erasures and certain messages, a check's output is certain if all its inputs are.
func TestSharedProductsOnErasures(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		e := Ensemble{EdgeTypes: rapid.IntRange(1, 5).Draw(t, "edge types")}
		for i := range rapid.IntRange(1, 12).Draw(t, "check types") {
			degrees := rapid.SliceOfN(rapid.IntRange(1-min(i, 1), 9), e.EdgeTypes, e.EdgeTypes).Draw(t, "degrees")
			e.Checks = append(e.Checks, node(float64(rapid.IntRange(1, 9).Draw(t, "count")), degrees...))
		}
		incoming := make([]density, e.EdgeTypes)
		for i := range incoming {
			known := rapid.Float64Range(0.5, 1).Draw(t, "known")
			incoming[i] = density{0: 1 - known, certain: known}
		}
		want := make([]float64, e.EdgeTypes)
		for _, check := range e.Checks {
			all := check.Count
			for _, s := range check.Sockets {
				all *= math.Pow(incoming[s.Type][certain], float64(s.Degree))
			}
			for _, s := range check.Sockets {
				want[s.Type] += float64(s.Degree) * all / incoming[s.Type][certain]
			}
		}
		_, edges := e.Edges()
		floats.Div(want, edges)
		ev := New(e)
		state := ev.Start()
		ev.checks.update(incoming, state)
		for i := range want {
			if got := message(state, i)[certain]; !(math.Abs(got/want[i]-1) < 1e-12) {
				t.Fatalf("edge type %d: got %g, want %g", i, got, want[i])
			}
		}
	})
}
