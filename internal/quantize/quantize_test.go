package quantize

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestSliceEqualsItsTwin(t *testing.T) {
	edge := rapid.SampledFrom([]float32{0.125, 0.5, -1.5, 999.7, 999.95, 999.99994, 1000, -1000, 6554, 1e10, float32(math.Inf(-1)), float32(math.NaN())})
	proptest.Check(t, func(t *rapid.T) {
		llrs := rapid.SliceOfN(rapid.Float32Range(-30, 30), 60, 140).Draw(t, "llrs")
		for range rapid.IntRange(0, 2).Draw(t, "edges") {
			llrs[rapid.IntRange(0, len(llrs)-1).Draw(t, "at")] = edge.Draw(t, "edge")
		}
		got, want := make([]int8, len(llrs)+32), make([]int8, len(llrs)+32)
		scale := rapid.SampledFrom([]fixed.Scale{fixed.AMinScale, fixed.MinSumScale}).Draw(t, "scale")
		if ok := Slice(got, llrs, scale); ok != plain(want, llrs, scale) || ok && !slices.Equal(got, want) {
			t.Fatalf("%v\n got %v\nwant %v", ok, got, want)
		}
	})
}
