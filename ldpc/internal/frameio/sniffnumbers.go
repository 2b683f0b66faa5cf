package frameio

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// leastValues of one pattern are no accident.
const leastValues = 16

// otherNumbers names the type that headerless numbers plainly have, if it is not name.
func otherNumbers(name string, head []byte) string {
	isInteger := name == Int8 || name == Int16
	switch {
	case name != Int8 && isUnpackedBits(head, name):
		return "a byte for each bit"
	case isInteger && looksLikeDoubles(head), name == Float32 && looksLikeShortDoubles(head):
		return Float64
	case isInteger && (looksLikeFloats(head) || looksLikeRoundFloats(head)), name == Float64 && looksLikeFloatPairs(head):
		return Float32
	case name == Int8 && looksLikeInt16(head):
		return Int16
	case name == Int16 && looksLikeInt8(head):
		return Int8
	case name == Float32 && (hasWildExponents(head) || mostlyAbnormal(floats(head, 4), 1e-24)):
		return "i8, i16, f64 (float64), big-endian or packed bits"
	case name == Float64 && mostlyAbnormal(floats(head, 8), 1e-100):
		return "i8, i16, big-endian or packed bits"
	}
	return ""
}

func floats(head []byte, width int) (values []float64) {
	for ; len(head) >= width; head = head[width:] {
		if width == 4 {
			values = append(values, magnitude(head))
		} else {
			values = append(values, math.Abs(math.Float64frombits(binary.LittleEndian.Uint64(head))))
		}
	}
	return values
}

func isImmoderate(size float64) bool {
	return size != 0 && !math.IsInf(size, 0) && !(size > 1e-7 && size < 1e7)
}

func everyOther[T any](values []T, from int) (picked []T) {
	for i := from; i < len(values); i += 2 {
		picked = append(picked, values[i])
	}
	return picked
}

func count[T any](values []T, is func(T) bool) (n int) {
	for _, value := range values {
		if is(value) {
			n++
		}
	}
	return n
}

func variety[T byte | float64](values []T) int {
	return len(slices.Compact(slices.Sorted(slices.Values(values))))
}

func isPositive(size float64) bool { return size > 0 }

// isUnpackedBits lets int16 pass if its high bytes are 0.
func isUnpackedBits(head []byte, name string) bool {
	return len(head) >= 2*leastValues && slices.Max(head) == 1 && (name != Int16 || slices.Max(everyOther(head, 1)) == 1)
}

// mostlyAbnormal finds integers, which as floats are below least, above its inverse, or NaN.
// One tiny value may stand for an erasure, and huge ones for certainty.
func mostlyAbnormal(sizes []float64, least float64) bool {
	tiny := slices.DeleteFunc(slices.Clone(sizes), func(size float64) bool { return !(size > 0 && size < least) })
	vast := count(sizes, func(size float64) bool { return !(size < 1/least) })
	return len(sizes) >= leastValues && 2*(len(tiny)+vast) > len(sizes) && variety(tiny) > 1
}

// looksLikeDoubles wants moderate float64 whose low halves are no float32 of their own.
func looksLikeDoubles(head []byte) bool {
	sizes, low := floats(head, 8), everyOther(floats(head, 4), 0)
	if count(sizes, isPositive) < leastValues/2 || slices.ContainsFunc(sizes, isImmoderate) {
		return false
	}
	isLarge := func(b byte) bool { return int8(b) >= 32 || int8(b) <= -32 } // as all int8 that get here are
	return !slices.ContainsFunc(low, isPositive) || slices.ContainsFunc(low, isImmoderate) && 16*count(head, isLarge) < 15*len(head)
}

// looksLikeShortDoubles finds float64 with few digits, such as whole numbers: as float32
// they alternate between 0 and something near 2.
func looksLikeShortDoubles(head []byte) bool {
	halves := floats(head, 4)
	high := everyOther(halves, 1)
	return count(high, isPositive) >= leastValues && !slices.ContainsFunc(everyOther(halves, 0), isPositive) &&
		!slices.ContainsFunc(high, func(size float64) bool { return size != 0 && (size < 1.1 || size > 4.5) })
}

// looksLikeRoundFloats finds float32 with few digits, whose two low bytes are 0.
func looksLikeRoundFloats(head []byte) bool {
	sizes := floats(head, 4)
	for i := 0; i+4 <= len(head); i += 4 {
		if !bytes.HasPrefix(head[i:], []byte{0, 0}) {
			return false
		}
	}
	return count(sizes, isPositive) >= leastValues && !slices.ContainsFunc(sizes, isImmoderate)
}

// looksLikeFloatPairs finds float64 whose low halves are float32 like their high halves.
func looksLikeFloatPairs(head []byte) bool {
	halves := floats(head, 4)
	low := everyOther(halves, 0)
	return count(low, isPositive) >= leastValues && !slices.ContainsFunc(halves, isImmoderate) &&
		(variety(low) >= leastValues/2 || variety(halves) <= variety(low))
}

func meanSize(levels []byte) (mean float64) {
	for _, level := range levels {
		mean += math.Abs(float64(int8(level))) / float64(len(levels))
	}
	return mean
}

// looksLikeInt16 wants high bytes that are only a sign, or far smaller than low bytes of any value.
func looksLikeInt16(head []byte) bool {
	low, high := everyOther(head, 0), everyOther(head, 1)
	onlySigns := len(high) >= 2*leastValues && meanSize(low) > 2
	for i, b := range high {
		onlySigns = onlySigns && int8(b) == int8(low[i])>>7
	}
	return onlySigns && slices.Contains(high, 0xff) || len(high) >= 2*leastValues && meanSize(low) > 48 && 6*meanSize(high) < meanSize(low)
}

// looksLikeInt8 wants low bytes that vary, yet are as small as the high ones. Those of
// int16 are either far larger, or spread evenly about a mean size of 64.
func looksLikeInt8(head []byte) bool {
	low, high := everyOther(head, 0), everyOther(head, 1)
	size := meanSize(low)
	return len(high) >= 2*leastValues && variety(low) >= leastValues && size < 40 && 2*meanSize(high) > size && meanSize(high) < 2*size
}
