package frameio

import (
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
)

// A LevelConverter turns stored int8 LLRs into a decoder's levels with no floats between.
type LevelConverter struct {
	reader *LLRReader
	table  [256]int8
	// sign, if not 0, makes [quantize.Clip] equal the table, as for a file in the decoder's unit.
	sign int8
}

// NewLevelConverter returns nil unless the input holds LLRs of one byte.
func (l *LLRReader) NewLevelConverter(scale fixed.Scale) *LevelConverter {
	raw, ok := l.source.(*binaryValues)
	if !ok || raw.of.bytes != 1 || l.format.Values != "" {
		return nil
	}
	var stored [256]byte
	for i := range stored {
		stored[i] = byte(i)
	}
	c, llrs := &LevelConverter{reader: l}, make([]float32, len(stored))
	if raw.convert(llrs, stored[:]); !quantize.Slice(c.table[:], llrs, scale) {
		return nil
	}
	for _, sign := range []int8{1, -1} {
		var clipped [256]int8
		if quantize.Clip(clipped[:], stored[:], sign); clipped == c.table {
			c.sign = sign
		}
	}
	return c
}

// Convert gives the levels of [LLRReader.Convert], or reports false if the frame needs that
// method: it is not whole, or the input may yet turn out to hold no LLRs. c may be nil.
func (c *LevelConverter) Convert(chunk *Chunk, f int, levels []int8) bool {
	if c == nil || (f+1)*c.reader.size > chunk.values || c.reader.ruledOut.Load() != notAnyOfThem {
		return false
	}
	stored := chunk.data[f*c.reader.size:][:len(levels)]
	if c.sign != 0 {
		quantize.Clip(levels, stored, c.sign)
		return true
	}
	for j, value := range stored {
		levels[j] = c.table[value]
	}
	return true
}
