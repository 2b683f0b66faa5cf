package analysis

import (
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
)

// Repeating everything spends the same energy on each bit.
func TestRepeatingEveryColumnKeepsTheThreshold(t *testing.T) {
	def := circulants(t, [][]int{{2, 3, 3, 1}, {0, 1, 1, 1}}, 101)
	once := modelOf(t, def)
	def.Sent = slices.Repeat(span(0, def.N), 2000)
	often, whole := modelOf(t, def), *modelOf(t, def)
	whole.base = nil
	for _, method := range []Method{DensityEvolution, EXIT} {
		want := must(once.Threshold(t.Context(), method))(t)
		near(t, "threshold", must(often.Threshold(t.Context(), method))(t), want, 2*thresholdStepDB)
		near(t, "threshold without the base matrix", must(whole.Threshold(t.Context(), method))(t), want, 2*thresholdStepDB)
	}
}

func TestOnlyTheRepeatedColumnsGain(t *testing.T) {
	def := circulants(t, [][]int{{3, 3}}, 101)
	def.Sent = slices.Concat(span(0, 202), span(0, 101), span(0, 101))
	// At rate 1/4 and 0 dB, σ² is 2. The mean of Q(√(3/2)) and Q(√(1/2)):
	const want = (0.110336 + 0.239750) / 2
	model := modelOf(t, def)
	model.rate = 0.25 // whatever the rank of H
	model.base.rate = model.rate
	for _, method := range []Method{DensityEvolution, EXIT} {
		near(t, "error rate before decoding", must(model.ErrorRates(t.Context(), method, 0, 1))(t)[0][0], want, 2e-3)
	}
}

// A bit is lost only if both of its copies are.
func TestRepeatsOnTheErasureChannel(t *testing.T) {
	def := circulants(t, [][]int{{3, 3}}, 101)
	def.Sent = slices.Repeat(span(0, def.N), 2)
	got := must(must(modelOf(t, def).On(ldpc.Channel{Kind: ldpc.BEC}))(t).Threshold(t.Context(), DensityEvolution))(t)
	near(t, "squared threshold", got*got, 0.4294, 0.0002)
}
