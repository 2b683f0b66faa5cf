package frameio

import (
	"cmp"
	"math"
)

// What stored values can be in place of LLRs.
const (
	Bits  = "bits"  // 0 and 1
	Signs = "signs" // +1 for bit 0, −1 for bit 1, and 0 for an erasure
	POne  = "p1"    // the probability of a 1
	PZero = "p0"
)

const (
	// hardLLR is true of a channel that flips 1.8% of the bits.
	hardLLR = 4
	// surestLLR stands for a probability of 0 or 1, which is often a rounded one.
	surestLLR = 20
)

// interpret turns values into LLRs. It returns the index of the first that cannot be what
// the format says, and what it should be, or else −1.
func (f LLRFormat) interpret(values []float32) (bad int, want string) {
	factor := cmp.Or(f.Scale, 1)
	if f.Values == Bits || f.Values == Signs {
		factor = cmp.Or(f.Scale, hardLLR)
	}
	if f.FlipSign != (f.Values == PZero) {
		factor = -factor
	}
	for j, stored := range values {
		value := float64(stored)
		switch f.Values {
		case Bits:
			if value != 0 && value != 1 {
				return j, "a bit, 0 or 1"
			}
			value = 1 - 2*value
		case Signs:
			if value != 0 && math.Abs(value) != 1 {
				return j, "+1, -1 or 0"
			}
		default:
			if !(value >= 0 && value <= 1) {
				return j, "a probability, from 0 to 1"
			}
			value = min(max(math.Log((1-value)/math.Abs(value)), -surestLLR), surestLLR)
		}
		values[j] = float32(value * factor)
	}
	return -1, ""
}

// What a stored value can rule out.
const (
	notBlank = 1 << iota
	notBits
	notSigns
	notProbabilities
	notAnyOfThem = notBlank | notBits | notSigns | notProbabilities
)

// observe costs true LLRs a few values, once.
func (l *LLRReader) observe(llrs []float32) {
	before := l.ruledOut.Load()
	out := before
	for j := 0; j < len(llrs) && out != notAnyOfThem; j++ {
		switch value := llrs[j] / l.unit; {
		case value == 0:
		case value == 1:
			out |= notBlank
		case value == -1:
			out |= notBlank | notBits | notProbabilities
		case value > 0 && value < 1:
			out |= notBlank | notBits | notSigns
		default:
			out = notAnyOfThem
		}
	}
	if out != before {
		l.ruledOut.Or(out)
	}
}

// Resembles returns Bits, Signs or POne if all values so far were of that kind, though
// they were read as LLRs. Signs with a scale are taken to be meant.
func (l *LLRReader) Resembles() string {
	switch out := l.ruledOut.Load(); {
	case out&notBlank == 0:
		return ""
	case out&notBits == 0:
		return Bits
	case out&notSigns == 0 && l.format.Scale == 0:
		return Signs
	case out&notProbabilities == 0:
		return POne
	}
	return ""
}
