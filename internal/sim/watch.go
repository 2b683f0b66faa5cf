package sim

import (
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Watching decisions slows a decoder by up to a third, so only a sample of frames is watched:
// the first ones, and then one block in watchPeriod. That is prime, so that the shards
// of a run share the work.
const (
	WatchedFirst = 4096
	watchPeriod  = 61
)

// Watched reports whether a frame, and so its block of channel.BlockFrames, is to have
// [Outcomes.Settled]. None on the BEC is: a bit that is still erased may look right.
func Watched(link ldpc.Channel, frame int64) bool {
	return link.Kind != ldpc.BEC && (frame < WatchedFirst || frame/channel.BlockFrames%watchPeriod == 0)
}
