package analysis

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

// circulants is lift with shifted identities, and one class.
func circulants(t *testing.T, blocks [][]int, z int) ldpc.Definition {
	base := ldpc.BaseMatrix{Lifting: z, Columns: len(blocks[0]), Rows: make([][]ldpc.Circulant, len(blocks))}
	for i, row := range blocks {
		for j, count := range row {
			for e := range count {
				base.Rows[i] = append(base.Rows[i], ldpc.Circulant{Column: j, Shift: (i*j + e*e*(j+1) + e) % z})
			}
		}
	}
	return must(base.Definition())(t)
}

func TestProtographEXITGivesKnownThresholds(t *testing.T) {
	punctured := circulants(t, [][]int{{0, 0, 1, 0, 2}, {1, 1, 0, 1, 3}, {1, 2, 0, 2, 1}}, 101)
	punctured.Punctured = span(404, 101)
	for want, def := range map[float64]ldpc.Definition{1.10: circulants(t, [][]int{{3, 3}}, 101), 0.63: punctured} {
		r := must(modelOf(t, def).Report(t.Context(), Plan{EbN0: []float64{1}, Iterations: 2}))(t)
		if r.EXITMethod != "protograph" || r.Lifting != 101 {
			t.Errorf("got the method %q with Z = %d", r.EXITMethod, r.Lifting)
		}
		near(t, "threshold", r.EXITThreshold.EbN0, want, 0.01)
	}
}

func TestProtographEXITOfTheStandardAR4JA(t *testing.T) {
	code := must(standard.Code("ccsds:k=4096,rate=1/2"))(t)
	near(t, "threshold", must(must(OfCode(code))(t).Threshold(t.Context(), EXIT))(t), 0.63, 0.01)
}

// Multi-edge EXIT is the same recursion if the graph alone reveals the protograph.
func TestProtographEXITAgreesWithMultiEdge(t *testing.T) {
	const z = 8
	def := testcode.QuasiCyclic(t, 1, 10, 5, z).Definition()
	def.Info, def.Punctured, def.Shortened = nil, span(0, z), span(3*z, z)
	def.Classes = []ldpc.Class{{Name: "a", Columns: span(0, 2*z)}, {Name: "b", Columns: span(2*z, 8*z)}}
	model := modelOf(t, def)
	plain := *model
	if plain.base = nil; plain.structure != "protograph" || model.base == nil {
		t.Fatal("the structure is", plain.structure)
	}
	near(t, "threshold", must(model.Threshold(t.Context(), EXIT))(t), must(plain.Threshold(t.Context(), EXIT))(t), thresholdStepDB)
	want := must(plain.ErrorRates(t.Context(), EXIT, 1, 10))(t)
	for i, rates := range must(model.ErrorRates(t.Context(), EXIT, 1, 10))(t) {
		for c, got := range rates {
			near(t, fmt.Sprintf("iteration %d, class %d", i, c), got, want[i][c], 1e-6*want[i][c])
		}
	}
}

// Density evolution sees parts of blocks as node types of their own, and is the reference.
func TestProtographEXITWeighsPartsOfBlocks(t *testing.T) {
	const z = 2000
	whole := circulants(t, [][]int{{3, 3}}, z)
	scattered := rand.New(rand.NewPCG(1, 1)).Perm(z)
	thresholdOf := func(punctured, shortened int) float64 {
		def := whole
		def.Punctured, def.Shortened = scattered[:punctured], scattered[:shortened]
		r := must(modelOf(t, def).Report(t.Context(), Plan{EbN0: []float64{1}, Iterations: 1}))(t)
		near(t, "sigma by EXIT", r.EXITThreshold.Sigma, r.DensityThreshold.Sigma, 0.01)
		return r.EXITThreshold.Sigma
	}
	if punctured, plain, shortened := thresholdOf(z/5, 0), thresholdOf(0, 0), thresholdOf(0, z/3); punctured > plain-0.05 || shortened < plain+0.05 {
		t.Errorf("sigma is %g if punctured, %g as it is and %g if shortened", punctured, plain, shortened)
	}
}
