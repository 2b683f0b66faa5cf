package frameio

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"unsafe"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
)

// LLRFormat says how LLRs are stored.
type LLRFormat struct {
	Name string // Float32, Float64, Int8, Int16, Text or NPY
	// Scale is the LLR of a stored 1. Zero means Int8Unit for int8, and otherwise 1.
	Scale    float64
	FlipSign bool
	// SaturatedCertain makes the extremes of an integer type certain bits.
	SaturatedCertain bool
	// Values, if not empty, is Bits, Signs, POne or PZero.
	Values string
	// FramesIn, if not empty, is Rows or Columns.
	FramesIn string
}

// Int8Unit is the decoder's own step, so that int8 loses nothing to the default rule.
const Int8Unit = 1.0 / fixed.AMinScale

// factor turns a stored value into an LLR that is positive for 0.
func (f LLRFormat) factor(of valueType) float64 {
	scale := cmp.Or(f.Scale, 1)
	if of == int8Type {
		scale = cmp.Or(f.Scale, Int8Unit)
	}
	if f.FlipSign {
		return -scale
	}
	return scale
}

// A valueType is a float or an integer.
type valueType struct {
	float     bool
	unsigned  bool
	bytes     int
	bigEndian bool
}

var (
	int8Type    = valueType{bytes: 1}
	float32Type = valueType{float: true, bytes: 4}
	float64Type = valueType{float: true, bytes: 8}
	int16Type   = valueType{bytes: 2}

	rawTypes = map[string]valueType{Float32: float32Type, Float64: float64Type, Int8: int8Type, Int16: int16Type}

	hostIsLittleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1
)

// llr converts one value. It defines what the faster paths must give.
func (f LLRFormat) llr(of valueType, stored []byte) float32 {
	var word [8]byte
	copy(word[:], stored[:of.bytes])
	if of.bigEndian {
		slices.Reverse(word[:of.bytes])
	}
	bits, factor := binary.LittleEndian.Uint64(word[:]), f.factor(of)
	switch {
	case of.float && of.bytes == 8:
		return float32(math.Float64frombits(bits) * factor)
	case of.float && of.bytes == 4:
		return float32(float64(math.Float32frombits(uint32(bits))) * factor)
	case of.float:
		return float32(float16(uint16(bits)) * factor)
	case of.unsigned:
		return fallible(float64(bits) * factor)
	}
	spare := 64 - 8*of.bytes
	value, largest := int64(bits)<<spare>>spare, int64(math.MaxInt64)>>spare
	if f.SaturatedCertain && (value == largest || value <= -largest) {
		return float32(math.Copysign(math.Inf(1), float64(value)*factor))
	}
	return fallible(float64(value) * factor)
}

// fallible keeps an LLR short of certainty: a demodulator's integers saturate on ordinary bits.
func fallible(llr float64) float32 {
	const limit = fixed.CertainLLR - 1
	if llr > limit {
		return limit
	} else if llr < -limit {
		return -limit
	}
	return float32(llr)
}

func float16(bits uint16) float64 {
	sign, exponent, mantissa := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(mantissa, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+mantissa, exponent-25)
	case mantissa == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// converter returns the fastest way to apply llr to a run of values.
func (f LLRFormat) converter(of valueType) func(llrs []float32, stored []byte) {
	switch factor := f.factor(of); {
	case of == float32Type && factor == 1 && hostIsLittleEndian:
		return func(llrs []float32, stored []byte) { copy(bytesOf(llrs), stored) }
	case of == float32Type:
		return func(llrs []float32, stored []byte) { quantize.Multiply(llrs, stored, factor) }
	case of == int16Type && !f.SaturatedCertain:
		return func(llrs []float32, stored []byte) {
			for j := range llrs {
				llrs[j] = fallible(float64(int16(binary.LittleEndian.Uint16(stored[2*j:]))) * factor)
			}
		}
	case of == float64Type:
		return func(llrs []float32, stored []byte) {
			for j := range llrs {
				llrs[j] = float32(math.Float64frombits(binary.LittleEndian.Uint64(stored[8*j:])) * factor)
			}
		}
	case of.bytes == 1:
		var table [256]float32
		for i := range table {
			table[i] = f.llr(of, []byte{byte(i)})
		}
		return func(llrs []float32, stored []byte) {
			for j, value := range stored[:len(llrs)] {
				llrs[j] = table[value]
			}
		}
	}
	return func(llrs []float32, stored []byte) {
		for j := range llrs {
			llrs[j] = f.llr(of, stored[j*of.bytes:])
		}
	}
}

func bytesOf(llrs []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(llrs))), 4*len(llrs))
}
