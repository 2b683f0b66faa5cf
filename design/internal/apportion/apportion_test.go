package apportion

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestSplitRoundsEachQuotaAndKeepsTheTotal(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		total := rapid.IntRange(0, 1<<17).Draw(t, "total")
		weights, sum := append(rapid.SliceOfN(rapid.Float64Range(0, 100), 0, 20).Draw(t, "weights"), 1), 0.0
		for _, weight := range weights {
			sum += weight
		}
		left := total
		for i, count := range Split(total, weights) {
			if quota := weights[i] / sum * float64(total); math.Abs(float64(count)-quota) >= 1 {
				t.Fatalf("count %d for quota %g", count, quota)
			}
			left -= count
		}
		if left != 0 {
			t.Fatalf("%d left over", left)
		}
	})
}
