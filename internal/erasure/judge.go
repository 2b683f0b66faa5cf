package erasure

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A Judge tells from a frame's input whether its decisions hold guesses. Under any rule,
// erasures that do not peel off hear only 0 and are decided as 0, so it needs no
// posteriors, and one that is 0 by chance cannot mislead it. It serves one goroutine.
type Judge struct {
	code   *ldpc.Code
	peeler *Peeler
	// counted are the columns whose loss fails a frame: all but the punctured parity bits
	// that no reception could determine.
	counted []byte
	// sent are those of them that can be in doubt when all others are not.
	sent  []byte
	doubt []byte
}

// RarestShare makes a frame [Suspected] if one LLR in so many rounds to 0.
const RarestShare = 32

// Suspected spares ordinary frames of floats the [Judge]. They have no LLR of 0, and too
// few that round to it to leave every check with two.
func Suspected(llrs []float32, levels []int8) bool {
	stored := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(levels))), len(levels))
	zeros := bytes.Count(stored, []byte{0})
	return zeros*RarestShare >= len(levels) || zeros > 0 && hasZero(llrs)
}

// hasZero takes two floats in a word. Adding all ones to a magnitude carries unless it is 0.
func hasZero(llrs []float32) bool {
	const magnitudes = 0x7fffffff_7fffffff
	stored, carries := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(llrs))), 4*len(llrs)), ^uint64(0)
	carry := func(pair []byte) uint64 { return binary.NativeEndian.Uint64(pair)&magnitudes + magnitudes }
	for ; len(stored) >= 32; stored = stored[32:] {
		if carries &= carry(stored) & carry(stored[8:]) & carry(stored[16:]) & carry(stored[24:]); carries|magnitudes != ^uint64(0) {
			return true
		}
	}
	return slices.Contains(llrs[len(llrs)-len(stored)/4:], 0)
}

// NewJudge returns a Judge for a code.
func NewJudge(code *ldpc.Code) *Judge {
	j := &Judge{code: code, peeler: NewPeeler(code), doubt: make([]byte, (code.WordBytes()+7)&^7)} // whole words
	for _, column := range code.Definition().Punctured {
		bitmat.Set(j.doubt, column)
	}
	punctured := slices.Clone(j.doubt)
	j.peeler.Peel(j.doubt)
	j.counted, j.sent = make([]byte, len(j.doubt)), make([]byte, len(j.doubt))
	for at := range j.doubt {
		j.counted[at], j.sent[at] = ^j.doubt[at], ^punctured[at]
	}
	for _, column := range code.Info() {
		if bitmat.Get(j.doubt, column) == 1 {
			bitmat.Set(j.counted, column)
			bitmat.Set(j.sent, column)
		}
	}
	return j
}

// Undecided reports whether erasures are left in a batch of one frame that has converged.
func (j *Judge) Undecided(frame *ldpc.Batch) bool {
	j.markErasures(frame)
	whole := len(frame.Bits) &^ 7
	for at := 0; at < whole; at += 8 {
		binary.NativeEndian.PutUint64(j.doubt[at:], binary.NativeEndian.Uint64(j.doubt[at:])&^binary.NativeEndian.Uint64(frame.Bits[at:]))
	}
	for at := whole; at < len(frame.Bits); at++ {
		j.doubt[at] &^= frame.Bits[at]
	}
	if j.settleNearby() {
		return false
	}
	j.peeler.Peel(j.doubt)
	for at, doubt := range j.doubt {
		if doubt&j.counted[at] != 0 {
			return true
		}
	}
	return false
}

// Heard reports whether a frame received at least half of some columns, and the checks determine the rest.
func (j *Judge) Heard(frame *ldpc.Batch, columns []int) bool {
	j.markErasures(frame)
	erased := 0
	for _, column := range columns {
		erased += int(bitmat.Get(j.doubt, column))
	}
	j.peeler.Peel(j.doubt)
	return 2*erased <= len(columns) && !slices.ContainsFunc(columns, func(column int) bool { return bitmat.Get(j.doubt, column) == 1 })
}

func (j *Judge) markErasures(frame *ldpc.Batch) {
	if frame.Quantized != nil {
		markZeroLevels(j.doubt, frame.Quantized)
	} else {
		markZeros(j.doubt, frame.LLR)
	}
}

// settleNearby is the quick way for ordinary frames, whose few zeros each have a check
// that determines them. It spares the punctured columns, which have many checks.
func (j *Judge) settleNearby() bool {
	for at := 0; at < len(j.sent); at += 8 {
		for set := binary.BigEndian.Uint64(j.doubt[at:]) & binary.BigEndian.Uint64(j.sent[at:]); set != 0; set &= set - 1 {
			if column := 8*at + 63 - bits.TrailingZeros64(set); !j.settle(column, 0) && !j.settle(column, 1) {
				return false
			}
		}
	}
	return true
}

// settle removes a column's doubt if in some check all others are sure, or settle within depth.
func (j *Judge) settle(column, depth int) bool {
checks:
	for _, row := range j.code.Column(column) {
		for _, other := range j.code.Check(row) {
			if other != column && bitmat.Get(j.doubt, other) == 1 && (depth == 0 || !j.settle(other, depth-1)) {
				continue checks
			}
		}
		bitmat.Clear(j.doubt, column)
		return true
	}
	return false
}

func markZeros[T int8 | float32](set []byte, values []T) {
	clear(set)
	for column, value := range values {
		if value == 0 {
			bitmat.Set(set, column)
		}
	}
}

// markZeroLevels is markZeros, eight at a time.
func markZeroLevels(set []byte, levels []int8) {
	const low7, gather = 0x7f7f7f7f7f7f7f7f, 0x8040201008040201
	whole := len(levels) / 8
	stored := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(levels))), len(levels))
	for at := 0; at < len(set) && len(stored) >= 8; at, stored = at+1, stored[8:] {
		eight := binary.LittleEndian.Uint64(stored)
		zeros := ^(eight&low7 + low7 | eight | low7)
		set[at] = byte(zeros >> 7 * gather >> 56)
	}
	markZeros(set[whole:], levels[8*whole:])
}
