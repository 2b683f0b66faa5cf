package layout

import (
	"slices"

	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Symbols returns Symbols in modem.cu, for a channel that has them.
func Symbols(c *channel.Channel, encoder Encoder) []byte {
	s := c.Symbols
	flag := map[bool]uint32{true: 1}
	labels := labelCells(s, int32(encoder.Cells-1))
	starts, places := copiesOfColumns(s)
	return pack(
		uint32(c.Code.N()), uint32(encoder.Cells), uint32(s.Count), uint32(s.Stride), uint32(s.Rails), uint32(s.Rail.Bits),
		flag[s.Rail.Planar], flag[s.Rail.MaxLog], uint32(s.FadingLength),
		s.Power, float32(c.Scale), float32(fixed.ChannelLimit), s.Rail.Points,
		uint32(0), uint32(len(labels)), uint32(len(labels)+len(starts)), labels, starts, places)
}

// PlaneBytes returns the size of a frame's LLRs, with those of a punctured and a shortened column.
func PlaneBytes(s *channel.Symbols) int { return 4 * (s.Bits()*s.Stride + 2) }

// labelCells returns the encoder's cell for each place in the planes. Padding takes the cell zero.
func labelCells(s *channel.Symbols, zero int32) []int32 {
	cells := slices.Repeat([]int32{zero}, s.Bits()*s.Stride)
	for i, j := range s.Columns {
		if symbol, bit := i/s.Bits(), i%s.Bits(); j != ldpc.Padding {
			cells[(bit%s.Rails*s.Rail.Bits+bit/s.Rails)*s.Stride+symbol] = int32(j)
		}
	}
	return cells
}

// copiesOfColumns lists the places of each column's LLRs in the order in which they are added.
func copiesOfColumns(s *channel.Symbols) (starts, places []int32) {
	further := map[int32][]int32{}
	for _, r := range s.Repeats {
		further[r.To] = append(further[r.To], r.From)
	}
	starts = []int32{0}
	for _, place := range s.Place {
		places = append(append(places, place), further[place]...)
		starts = append(starts, int32(len(places)))
	}
	return starts, places
}
