package interval

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func TestFrameIntervalIsClopperPearson(t *testing.T) {
	for _, c := range []struct{ n, failed, low, high float64 }{
		{10, 0, 0, 0.308497}, {10, 10, 0.691503, 1}, {10, 5, 0.187086, 0.812914}, {1, 1, 0.025, 1},
		{1e12, 0, 0, 3.688879e-12}, {1e12, 10, 4.795389e-12, 18.39036e-12}, // Poisson limits
	} {
		if _, low, high := (sample{c.n, c.failed, c.failed}).estimate(1); !Near(low, c.low) || !Near(high, c.high) {
			t.Errorf("%g of %g: got %g to %g, want %g to %g", c.failed, c.n, low, high, c.low, c.high)
		}
	}
}

func TestLimitingFormsAgreeWithTheBetaQuantile(t *testing.T) {
	for _, c := range [][2]float64{{1001, 1001}, {1001, 1e6}, {1, 1.1e7}, {999, 1.1e7}} {
		low, high := mathext.InvRegIncBeta(c[0], c[1], tail), mathext.InvRegIncBeta(c[0], c[1], 1-tail)
		if off := math.Abs(betaQuantile(c[0], c[1], tail)-low) + math.Abs(betaQuantile(c[0], c[1], 1-tail)-high); off > 1e-3*(high-low) {
			t.Errorf("beta%v: off by %g of the width", c, off/(high-low))
		}
	}
}
