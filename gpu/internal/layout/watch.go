package layout

import (
	"encoding/binary"
	"slices"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// watchHeader is Watch in watch.cuh.
type watchHeader struct {
	Classes, Width, Rounds, LastWord   uint32
	Masks, StopColumns, Stops, Scratch uint32
}

// A signMap says where a block's decisions lie among its posteriors.
type signMap struct {
	words, width int // the words of the posteriors, and the threads that read them
	// sign returns the offset of the byte whose top bit decides a column of the first frame.
	sign func(column int) int
	// frames has the offset of each frame of the block from the first.
	frames []int
}

func (m signMap) rounds() int { return (m.words + 8*m.width - 1) / (8 * m.width) }

// signBytes returns the global memory in which a block keeps its decisions between two looks.
func (m signMap) signBytes() int { return 4 * m.rounds() * m.width }

// watch returns the tables of watch.cuh. stop may be nil.
func (m signMap) watch(code *ldpc.Code, stop *ldpc.Block, scratch int) []byte {
	classes, size := code.Classes(), m.rounds()*m.width
	masks := make([]uint32, roundUp(len(classes), 4)*size)
	for c, class := range classes {
		for _, j := range class.Columns {
			for _, frame := range m.frames {
				at := m.sign(j) + frame
				read, thread := at/4/m.width, at/4%m.width
				masks[4*(c/4*size+read/8*m.width+thread)+c%4] |= 1 << (at%4*8 + read%8)
			}
		}
	}
	var stops []uint32
	if stop != nil {
		for i, remainder := range remainders(code, stop) {
			stops = append(stops, uint32(m.sign(stop.Columns[i])), remainder)
		}
	}
	start := binary.Size(watchHeader{})
	return pack(watchHeader{
		Classes: uint32(len(classes)), Width: uint32(m.width), Rounds: uint32(m.rounds()), LastWord: uint32(m.words - 1),
		Masks: uint32(start), StopColumns: uint32(len(stops) / 2), Stops: uint32(start + 4*len(masks)), Scratch: uint32(scratch),
	}, masks, stops)
}

// remainders returns for each bit of a block its power of x, modulo the CRC's polynomial.
func remainders(code *ldpc.Code, block *ldpc.Block) []uint32 {
	// A payload of 1 is followed by the polynomial's lower terms.
	one, length := make([]byte, block.Bytes()), int(block.CRC)
	bitmat.Set(one, block.PayloadBits()-1)
	_ = block.Put(make([]byte, code.InfoBytes()), one) // the sizes are right
	var polynomial uint32
	for i := range length {
		polynomial |= uint32(bitmat.Get(one, block.PayloadBits()+i)) << (31 - i)
	}
	words, power := make([]uint32, len(block.Columns)), uint32(1)<<(32-length)
	for i := range slices.Backward(words) {
		words[i], power = power, power<<1^polynomial&-(power>>31)
	}
	return words
}
