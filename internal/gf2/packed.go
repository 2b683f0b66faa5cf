package gf2

import (
	"encoding/binary"
	"slices"

	"github.com/uepldpc/uepldpc/internal/bitmat"
)

// A Packed encoder runs a block plan on one packed frame, so a word holds 64 bits of a
// block and not one bit of 64 frames. Each block is kept twice in a row, which makes a
// turned block a run of bits.
type Packed struct {
	z, columns, blocks int // the last two count blocks, without and with scratch
	steps              []blockStep
	info               []span
}

// A span is a run of information bits in consecutive columns.
type span struct{ bit, column, count int }

// packed returns nil for information out of order, which would have to move bit by bit.
func (b *blockPlan) packed(info []int) *Packed {
	if !slices.IsSorted(info) {
		return nil
	}
	p := &Packed{z: b.z, columns: len(b.unknown) - b.core, blocks: len(b.unknown), steps: b.steps}
	for i, j := range info {
		if i == 0 || j != info[i-1]+1 {
			p.info = append(p.info, span{bit: i, column: j})
		}
		p.info[len(p.info)-1].count++
	}
	return p
}

// Suits reports whether so many frames are encoded sooner one by one than bit-sliced.
// It is false for a nil encoder.
func (p *Packed) Suits(frames int) bool { return p != nil && frames <= min(p.z/8, 24) }

// Encode fills words, which must be zero, with the codewords of the given number of frames.
func (p *Packed) Encode(words, info []byte, frames int) {
	z, sum := p.z, make([]byte, (p.z+63)/64*8)
	stride := 2*len(sum) + 8 // xorRun reads a byte beyond its run
	twice := make([]byte, p.blocks*stride)
	store := func(block int, from []byte, first int) {
		bitmat.Copy(twice[block*stride:], 0, from, first, z)
		bitmat.Copy(twice[block*stride:], z, from, first, z)
	}
	for f := range frames {
		word, bits := words[f*(len(words)/frames):], info[f*(len(info)/frames):]
		for _, s := range p.info {
			bitmat.Copy(word, s.column, bits, s.bit, s.count)
		}
		for block := range p.columns {
			store(block, word, block*z)
		}
		for _, step := range p.steps {
			clear(sum)
			for _, source := range step.sources {
				shift := source.shift - step.target.shift
				if shift < 0 {
					shift += z
				}
				xorRun(sum, twice[source.block*stride+shift/8:], shift%8)
			}
			store(step.target.block, sum, 0)
		}
		for block := range p.columns {
			bitmat.Copy(word, block*z, twice[block*stride:], 0, z)
		}
	}
}

// xorRun adds the bits of src, less the first skip, to the whole words of sum.
func xorRun(sum, src []byte, skip int) {
	for ; len(sum) >= 8; sum, src = sum[8:], src[8:] {
		run := uint64(src[8])>>((8-skip)&63) | binary.BigEndian.Uint64(src)<<(skip&63)
		binary.BigEndian.PutUint64(sum, binary.BigEndian.Uint64(sum)^run)
	}
}
