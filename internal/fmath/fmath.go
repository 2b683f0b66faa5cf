// Package fmath has the float32 functions that vector units and GPUs reproduce bit for
// bit: each step is one operation with one rounding.
package fmath

import "math"

// The parts of a float32.
const (
	MantissaBits  = 23
	ExponentMask  = -1 << MantissaBits
	HalfExponent  = 1 << (MantissaBits - 1)
	LnPerExponent = math.Ln2 / (1 << MantissaBits)
	// RoundingShift, when added, leaves a small float's nearest integer in the low bits.
	RoundingShift = 3 << 22
)

// Series with the highest power first: 2^x, and 2·atanh(s)/s in powers of s².
var (
	Exp2Series = [...]float32{
		math.Ln2 * math.Ln2 * math.Ln2 * math.Ln2 * math.Ln2 / 120,
		math.Ln2 * math.Ln2 * math.Ln2 * math.Ln2 / 24,
		math.Ln2 * math.Ln2 * math.Ln2 / 6,
		math.Ln2 * math.Ln2 / 2,
		math.Ln2,
		1,
	}
	AtanhSeries = [...]float32{2.0 / 7, 2.0 / 5, 2.0 / 3, 2}
)

// Exp2 returns 2 to the power of a fraction within ±0.5 plus the integer that
// RoundingShift left in shifted.
func Exp2(fraction, shifted float32) float32 {
	return math.Float32frombits(math.Float32bits(Horner(Exp2Series[:], fraction)) + math.Float32bits(shifted)<<MantissaBits)
}

// LogRatio returns ln(top/bottom). It scales bottom by a power of two to bring the ratio
// near 1, where the series is short.
func LogRatio(top, bottom float32) float32 {
	exponent := (int32(math.Float32bits(top)-math.Float32bits(bottom)) + HalfExponent) & ExponentMask
	bottom = math.Float32frombits(math.Float32bits(bottom) + uint32(exponent))
	s := (top - bottom) / (top + bottom)
	return FMA(s, Horner(AtanhSeries[:], s*s), float32(exponent)*LnPerExponent)
}

// Horner evaluates a series whose highest power comes first.
func Horner(series []float32, x float32) float32 {
	sum := series[0]
	for _, c := range series[1:] {
		sum = FMA(sum, x, c)
	}
	return sum
}

// FMA returns a·b + c with one rounding, as a vector unit does.
func FMA(a, b, c float32) float32 {
	product, addend := float64(a)*float64(b), float64(c) // exact
	sum := product + addend
	// Rounding twice goes wrong only if the first lands halfway between two float32s.
	const half = 1 << (52 - MantissaBits - 1)
	if math.Float64bits(sum)&(2*half-1) == half {
		part := sum - product
		if lost := (product - (sum - part)) + (addend - part); lost != 0 {
			sum = math.Nextafter(sum, math.Copysign(math.MaxFloat64, lost))
		}
	}
	return float32(sum)
}
