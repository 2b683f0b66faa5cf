package fmath

import (
	"math/big"
	"testing"
)

// Each product is almost or exactly half a unit of the addend, where two roundings differ from one.
func TestFMARoundsOnce(t *testing.T) {
	exact := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(200) }
	for _, factors := range [][2]float32{{1 + 0x1p-23, 0x1p-24 - 0x1p-47}, {641 * 0x1p-30, 6700417 * 0x1p-26}, {1, 0x1p-24}} {
		for _, c := range []float32{1, 1 + 0x1p-23, -1 - 0x1p-23, -1 - 0x1p-22} {
			sum := exact(factors[0])
			want, _ := sum.Add(sum.Mul(sum, exact(factors[1])), exact(c)).Float32()
			if got := FMA(factors[0], factors[1], c); got != want {
				t.Errorf("%x + %x gives %x, want %x", factors, c, got, want)
			}
		}
	}
}
