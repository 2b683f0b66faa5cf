package analysis

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func span(first, count int) (columns []int) {
	for j := range count {
		columns = append(columns, first+j)
	}
	return columns
}

// lift joins blocks of z nodes by random permutations, and makes each block column a class.
func lift(base [][]int, z int) ldpc.Definition {
	rng := rand.New(rand.NewPCG(1, 1))
	def := ldpc.Definition{N: len(base[0]) * z, Checks: make([][]int, len(base)*z)}
	for i, row := range base {
		checks := def.Checks[i*z:][:z]
		for j, edges := range row {
			for edges > 0 {
				targets, parallel := rng.Perm(z), false
				for r := range targets {
					targets[r] += j * z
					parallel = parallel || slices.Contains(checks[r], targets[r])
				}
				if !parallel {
					for r, target := range targets {
						checks[r] = append(checks[r], target)
					}
					edges--
				}
			}
		}
	}
	for j := range base[0] {
		def.Classes = append(def.Classes, ldpc.Class{Name: fmt.Sprint(j), Columns: span(j*z, z)})
	}
	return def
}

// ar4ja has rate 1/2, a block of degree 1, and a punctured block.
func ar4ja(z int) ldpc.Definition {
	def := lift([][]int{{0, 0, 1, 0, 2}, {1, 1, 0, 1, 3}, {1, 2, 0, 2, 1}}, z)
	def.Punctured = span(4*z, z)
	return def
}

func modelOf(t *testing.T, def ldpc.Definition) *Model {
	return must(OfCode(must(ldpc.NewCode(def))(t)))(t)
}

func threshold(t *testing.T, def ldpc.Definition) float64 {
	return must(modelOf(t, def).Threshold(t.Context(), DensityEvolution))(t)
}

func TestAgreesWithSimulation(t *testing.T) {
	const z, frames, ebn0 = 4000, 64, 1.5
	// Uneven puncturing and shortening leave no protograph. The last block is in no check.
	uneven := lift([][]int{{2, 1, 1, 1, 0, 0, 0}, {2, 2, 1, 1, 0, 1, 0}, {1, 0, 1, 0, 1, 1, 0}}, z)
	uneven.Punctured, uneven.Shortened = span(0, z/3), span(z, z/2)
	for structure, def := range map[string]ldpc.Definition{"protograph": ar4ja(z), "class and degree": uneven} {
		code := must(ldpc.NewCode(def))(t)
		model := must(OfCode(code))(t)
		if model.structure != structure {
			t.Errorf("got the structure %q, want %q", model.structure, structure)
		}
		predicted := must(model.ErrorRates(t.Context(), DensityEvolution, ebn0, 4))(t)
		for _, iterations := range []int{1, 4} {
			decoder := must(cpu.New(code, ldpc.Settings{Rule: ldpc.SPA, Schedule: ldpc.Flooding, Iterations: iterations}, cpu.Options{}))(t)
			results, err := errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{ebn0}, Frames: frames, Seed: 1})
			for c, class := range must(results, errors.Join(err, decoder.Close()))(t).Points[0].Classes {
				// About four standard deviations, and 1% for the grid.
				tolerance := class.BERHigh - class.BERLow + 0.01*class.BER
				near(t, fmt.Sprintf("%s, iteration %d, class %d", structure, iterations, c), predicted[iterations][c], class.BER, tolerance)
			}
		}
	}
}

func TestProtographIsFoundWithoutClasses(t *testing.T) {
	def := ar4ja(50)
	want := threshold(t, def)
	def.Classes = nil
	near(t, "threshold", threshold(t, def), want, 0.003)
	near(t, "EXIT", must(modelOf(t, def).Threshold(t.Context(), EXIT))(t), want, 0.03)
}

func TestShorteningRemovesColumns(t *testing.T) {
	def := lift([][]int{{3, 3, 2}}, 50)
	def.Shortened = span(100, 50)
	r := must(modelOf(t, def).Report(t.Context(), Plan{EbN0: []float64{0}}))(t)
	near(t, "sigma", r.DensityThreshold.Sigma, 0.881, 0.001)
	if r.Classes[2].Size != 0 || r.Points[0].Density[2] != 0 {
		t.Errorf("the shortened class has %d bits and the rate %g", r.Classes[2].Size, r.Points[0].Density[2])
	}
}

func TestPuncturedStoppingSetHasNoThreshold(t *testing.T) {
	def := lift([][]int{{2, 2, 2, 2, 2, 2}, {1, 1, 1, 1, 1, 1}, {2, 0, 1, 1, 1, 1}}, 20)
	def.Punctured = span(0, 40)
	r := must(modelOf(t, def).Report(t.Context(), Plan{}))(t)
	if r.DensityThreshold != nil || r.EXITThreshold != nil {
		t.Errorf("got the thresholds %v and %v", r.DensityThreshold, r.EXITThreshold)
	}
	near(t, "DE", r.Trace[50].Density[0], 0.5, 1e-6)
	near(t, "EXIT", r.Trace[50].EXIT[0], 0.5, 1e-6)
}

func TestEndOfAStaircaseKeepsTheThreshold(t *testing.T) {
	const m = 100
	open, ring := lift([][]int{{4}}, m), lift([][]int{{4}}, m)
	for i := range m {
		ring.Checks[i] = append(ring.Checks[i], m+i, m+(i+m-1)%m)
		open.Checks[i] = slices.Clone(ring.Checks[i])
	}
	open.Checks[0] = open.Checks[0][:5]
	open.N, open.Classes, ring.N, ring.Classes = 2*m, nil, 2*m, nil
	sigma := func(def ldpc.Definition) float64 {
		return must(modelOf(t, def).threshold(t.Context(), DensityEvolution, 0))(t).Sigma
	}
	near(t, "sigma", sigma(open), sigma(ring), 0.005)

	// The end itself still has the error rate of degree 1.
	open.Classes = []ldpc.Class{{Name: "rest", Columns: span(0, 2*m-2)}, {Name: "step", Columns: []int{2*m - 2}}, {Name: "end", Columns: []int{2*m - 1}}}
	if rates := must(modelOf(t, open).ErrorRates(t.Context(), DensityEvolution, 1, 1))(t)[1]; rates[2] < 1.05*rates[1] {
		t.Errorf("the rates are %v", rates)
	}
}

func TestIrregularMatrixGetsCoarserTypes(t *testing.T) {
	model := must(OfCode(testcode.Irregular(t, 1, 3000, 1500, 20)))(t)
	if cost := model.graph.Cost(); cost > patientCost || model.structure == "class and degree" {
		t.Errorf("the structure %q costs %d", model.structure, cost)
	}
}

func TestAnyMatrixGivesFallingRates(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(3, 10).Draw(t, "n")
		columns := rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 0, min(n, 5), rapid.ID)
		unsent := columns.Draw(t, "unsent")
		punctured := rapid.IntRange(0, len(unsent)).Draw(t, "punctured")
		code, err := ldpc.NewCode(ldpc.Definition{
			N: n, Checks: rapid.SliceOfN(columns, 1, n-1).Draw(t, "checks"), Punctured: unsent[:punctured], Shortened: unsent[punctured:],
		})
		if err != nil || code.Rate() == 1 {
			t.Skip()
		}
		model, err := OfCode(code)
		if err != nil {
			t.Fatal(err)
		}
		r, err := model.Report(t.Context(), Plan{EbN0: []float64{-100, 100}, Iterations: 5})
		if err != nil || !(r.ShortCode.SpreadDB > 0) || math.IsInf(r.ShortCode.SpreadDB, 0) {
			t.Fatalf("got %+v, %v", r, err)
		}
		before := 0.5
		for _, p := range r.Trace {
			if !(p.Density[0] <= before*1.001 && p.EXIT[0] <= 0.5) {
				t.Fatalf("after %g comes %+v", before, p)
			}
			before = p.Density[0]
		}
		if worst, best := r.Points[0], r.Points[1]; !(best.Density[0] < worst.Density[0] && best.EXIT[0] < worst.EXIT[0]) {
			t.Fatalf("got %+v", r.Points)
		}
	})
}
