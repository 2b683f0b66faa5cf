package layout

import (
	"encoding/binary"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Sizes of Channel and Range in channel.cuh.
const (
	ChannelBytes = 16 + 8*len(channel.Channel{}.Steps) + channel.Buckets
	RangeBytes   = 16
)

// Channel returns a channel as the kernels read it.
func Channel(c *channel.Channel) []byte {
	return pack(c.Seed, c.Point, int32(fixed.Certain), c.Steps[:], c.Levels[:])
}

// PutRange writes a Range: frames from first on, at a place in a launch's buffers.
func PutRange(to []byte, first int64, frames, place int) {
	binary.LittleEndian.PutUint64(to, uint64(first))
	binary.LittleEndian.PutUint32(to[8:], uint32(frames))
	binary.LittleEndian.PutUint32(to[12:], uint32(place))
}

// UnsentMasks returns the packed sets of the punctured and of the shortened columns.
func UnsentMasks(code *ldpc.Code) []byte {
	def := code.Definition()
	return masks(code, def.Punctured, def.Shortened)
}

// CountedMasks returns the packed sets of the information columns and of each class.
func CountedMasks(code *ldpc.Code) []byte {
	sets := [][]int{code.Info()}
	for _, class := range code.Classes() {
		sets = append(sets, class.Columns)
	}
	return masks(code, sets...)
}

func masks(code *ldpc.Code, sets ...[]int) []byte {
	stride := paddedColumns(code) / 8
	packed := make([]byte, len(sets)*stride)
	for i, set := range sets {
		for _, j := range set {
			bitmat.Set(packed[i*stride:], j)
		}
	}
	return packed
}
