package channel

import (
	"math"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A law gives the LLR of a sent 0 for a uniform integer of uniformBits. It never falls.
type law interface {
	llr(u uint64) float32
	// needsTail reports whether the LLR depends on more than the top 16 bits.
	needsTail(bucket uint16) bool
}

// A discreteLaw hits a bit if the integer is below a threshold.
type discreteLaw struct {
	threshold   uint64
	hit, intact float32
}

func newDiscreteLaw(kind ldpc.ChannelKind, probability float64) discreteLaw {
	l := discreteLaw{threshold: uint64(math.Round(probability * (1 << uniformBits))), intact: fixed.CertainLLR}
	if kind == ldpc.BSC && probability > 0 {
		l.intact = float32(math.Log((1 - probability) / probability))
		l.hit = -l.intact
	}
	return l
}

func (l discreteLaw) llr(u uint64) float32 {
	if u < l.threshold {
		return l.hit
	}
	return l.intact
}

func (l discreteLaw) needsTail(bucket uint16) bool { return uint64(bucket) == l.threshold>>32 }
