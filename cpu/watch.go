package cpu

import (
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// A watch says what to look for in a frame's decisions after each iteration, for
// Settings.StopAt and Batch.Settled. All workers share it.
type watch struct {
	stop *ldpc.Block // nil without StopAt
	// stopColumns spans the block's columns.
	stopColumns span
	all         span
	classes     [][]classByte
}

// A span is the columns from first to end − 1.
type span struct{ first, end int }

// A classByte is a class's share of one byte of a packed word.
type classByte struct {
	at   int32
	mask byte
}

func newWatch(code *ldpc.Code, settings ldpc.Settings) (w *watch, err error) {
	w = &watch{all: span{0, code.N()}}
	if settings.StopAt != "" {
		if w.stop, err = code.Block(settings.StopAt, settings.StopCRC); err != nil {
			return nil, err
		}
		w.stopColumns = span{slices.Min(w.stop.Columns), slices.Max(w.stop.Columns) + 1}
	}
	for _, class := range code.Classes() {
		var bytes []classByte
		for _, j := range class.Columns {
			if len(bytes) == 0 || bytes[len(bytes)-1].at != int32(j/8) {
				bytes = append(bytes, classByte{at: int32(j / 8)})
			}
			bytes[len(bytes)-1].mask |= 0x80 >> (j % 8)
		}
		w.classes = append(w.classes, bytes)
	}
	return w, nil
}

// A watcher is one worker's memory for a watch.
type watcher struct {
	*watch
	// word takes the decisions that look needs. Its spare capacity holds a vector's.
	word, block []byte
}

func (w *watch) newWatcher() watcher {
	const vectorBytes = 8
	size := (w.all.end + 7) / 8
	r := watcher{watch: w, word: make([]byte, size, size+vectorBytes)}
	if w.stop != nil {
		r.block = make([]byte, w.stop.Bytes())
	}
	return r
}

// look reports whether the frame should stop. The frame's Bits keep the decisions that
// the next look compares with.
func (w watcher) look(f frame, iteration int) bool {
	if settled := part(f, f.batch.Settled); len(settled) > 0 {
		before := part(f, f.batch.Bits)
		for c, bytes := range w.classes {
			if iteration == 1 || slices.ContainsFunc(bytes, func(b classByte) bool { return (before[b.at]^w.word[b.at])&b.mask != 0 }) {
				settled[c] = int32(iteration)
			}
		}
		copy(before, w.word)
	}
	if w.stop == nil {
		return false
	}
	passes, _ := w.stop.Get(w.block, w.word) // the sizes are right
	return passes && slices.ContainsFunc(w.block, func(b byte) bool { return b != 0 })
}
