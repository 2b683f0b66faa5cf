// Package onair encodes and decodes frames in a caller's memory, with a byte for each bit and
// the sent bits in their order on the air.
package onair

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	lowBits = 0x0101010101010101
	// A product with spread reverses eight bits while it gathers or scatters them.
	spread = 0x8040201008040201
	// encodedTogether is the number of frames that the bit-sliced encoder takes at once.
	encodedTogether = 64
)

var unpacked = func() (table [256]uint64) {
	for b := range table {
		table[b] = uint64(b) * spread >> 7 & lowBits
	}
	return table
}()

func unpack(bits, packed []byte) {
	for ; len(bits) >= 32 && len(packed) >= 4; bits, packed = bits[32:], packed[4:] {
		binary.LittleEndian.PutUint64(bits, unpacked[packed[0]])
		binary.LittleEndian.PutUint64(bits[8:], unpacked[packed[1]])
		binary.LittleEndian.PutUint64(bits[16:], unpacked[packed[2]])
		binary.LittleEndian.PutUint64(bits[24:], unpacked[packed[3]])
	}
	for j := range bits {
		bits[j] = bitmat.Get(packed, j)
	}
}

// pack reports false if a byte is neither 0 nor 1.
func pack(packed, bits []byte) bool {
	var seen uint64
	for ; len(bits) >= 8; bits, packed = bits[8:], packed[1:] {
		eight := binary.LittleEndian.Uint64(bits)
		packed[0], seen = byte(eight*spread>>56), seen|eight
	}
	clear(packed)
	for j, bit := range bits {
		packed[0], seen = packed[0]|bit<<(7-j), seen|uint64(bit)
	}
	return seen&^lowBits == 0
}

func frameOf[T any](frames []T, f, size int) []T { return frames[f*size : (f+1)*size] }

// Encode turns frames of K bits into frames of Transmitted bits.
func Encode(code *ldpc.Code, sent, info []byte) error {
	frames := len(info) / code.K()
	packed := make([]byte, min(frames, encodedTogether)*code.InfoBytes())
	for first := 0; first < frames; first += encodedTogether {
		count := min(encodedTogether, frames-first)
		for f := range count {
			if bits := frameOf(info, first+f, code.K()); !pack(frameOf(packed, f, code.InfoBytes()), bits) {
				at := slices.IndexFunc(bits, func(bit byte) bool { return bit > 1 })
				return fmt.Errorf("bit %d of frame %d is neither 0 nor 1", at, first+f)
			}
		}
		words, err := code.Encode(packed[:count*code.InfoBytes()])
		if err == nil {
			words, err = code.Transmit(words)
		}
		if err != nil {
			return err
		}
		for f := range count {
			unpack(frameOf(sent, first+f, code.Transmitted()), frameOf(words, f, code.SentBytes()))
		}
	}
	return nil
}

// WriteCRCs overwrites the end of each of a class's blocks with the CRC of its payload.
func WriteCRCs(code *ldpc.Code, block *ldpc.Block, blocks []byte) error {
	packed, info := make([]byte, block.Bytes()), make([]byte, code.InfoBytes())
	for bits := range slices.Chunk(blocks, len(block.Columns)) {
		if !pack(packed, bits) {
			return fmt.Errorf("a bit of class %q is neither 0 nor 1", block.Class)
		}
		if err := block.Put(info, packed); err != nil {
			return err
		}
		unpack(bits, packed)
	}
	return nil
}
