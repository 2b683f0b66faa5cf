package stream

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/uepldpc/uepldpc/internal/erasure"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

// chunkValues make system calls rare, and fit a second-level cache.
const chunkValues = 1 << 16

// fill reads frames into the ring until either ends. It only moves bytes: each chunk is
// converted by a goroutine of its own, which publishes it after the chunk before.
func fill(frames *ring, in *frameio.LLRReader, about ldpc.Description, options DecodeOptions, start *opening) {
	workers := runtime.GOMAXPROCS(0) + 1
	chunkFrames := max(1, min(chunkValues/about.Code.Transmitted(), frames.slots.Frames/4))
	idle := make(chan *converter, workers)
	// The code itself may leave erasures. Stopped frames seldom converge, so looking ahead saves nothing.
	alwaysJudge := about.Code.Unreachable() > 0 || about.Settings.StopAt != ""
	var direct *frameio.LevelConverter
	if frames.slots.Quantized != nil && !about.Code.Repeats() {
		direct = in.NewLevelConverter(fixed.ScaleOf(about.Settings.Rule))
	}
	for range workers {
		idle <- &converter{in: in, direct: direct, code: about.Code, scale: fixed.ScaleOf(about.Settings.Rule), eraseMissing: options.EraseMissing, alwaysJudge: alwaysJudge}
	}
	var opened atomic.Bool // start needs no more frames
	previous := make(chan struct{})
	close(previous)
	for more := true; more; {
		c := <-idle
		more = in.Fetch(&c.chunk, chunkFrames)
		first, ok := frames.reserve(c.chunk.Frames)
		if !ok {
			return
		}
		turn, published := previous, make(chan struct{})
		previous = published
		go func() {
			count, err := c.convertChunk(frames, first, !opened.Load())
			<-turn
			for received := range slices.Chunk(c.kept, about.Code.Transmitted()) {
				start.add(received)
			}
			opened.Store(start.room == 0)
			if frames.publish(count); err != nil {
				frames.end(unlessEOF(err))
			}
			close(published)
			idle <- c
		}()
	}
}

// A converter turns a chunk of stored frames into the decoder's input.
type converter struct {
	in           *frameio.LLRReader
	direct       *frameio.LevelConverter // nil if the decoder's input needs floats
	code         *ldpc.Code
	scale        fixed.Scale
	eraseMissing bool
	alwaysJudge  bool

	chunk        frameio.Chunk
	llrs, summed []float32
	levels       []int8
	kept         []float32 // the chunk's LLRs, if asked for
}

// convertChunk fills the slots from frame first on. It returns how many, and why the input ends there.
func (c *converter) convertChunk(frames *ring, first int64, keep bool) (int, error) {
	c.kept = c.kept[:0]
	if size := c.code.Transmitted(); c.llrs == nil {
		c.llrs, c.levels, c.summed = make([]float32, size), make([]int8, size), make([]float32, c.code.N())
	}
	for f := range c.chunk.Frames {
		var err error
		direct := !keep && c.direct.Convert(&c.chunk, f, c.levels)
		if !direct {
			err = c.in.Convert(&c.chunk, f, c.llrs, c.levels, c.scale)
		}
		last := c.eraseMissing && errors.Is(err, ErrPartialFrame)
		if err != nil && !last {
			return f, err
		}
		if keep {
			c.kept = append(c.kept, c.llrs...)
		}
		slot := frames.batch(first+int64(f), 1)
		if err := c.receive(slot); err != nil {
			return f, err
		}
		frames.blank[frames.slot(slot.First)] = !direct && isBlank(c.llrs) || slot.Quantized != nil && !c.code.Repeats() && isBlank(c.levels)
		frames.erased[frames.slot(slot.First)] = c.alwaysJudge || c.mayBeErased(direct)
		if last {
			return f + 1, io.EOF
		}
	}
	return c.chunk.Frames, nil
}

// mayBeErased takes any level of 0 for an erasure in a frame that came without floats.
func (c *converter) mayBeErased(direct bool) bool {
	if direct {
		return slices.Contains(c.levels, 0)
	}
	return erasure.Suspected(c.llrs, c.levels)
}

func (c *converter) receive(slot ldpc.Batch) error {
	switch {
	case slot.Quantized == nil:
		return c.code.Receive(slot.LLR, c.llrs)
	case c.code.Repeats(): // the copies are added before they are rounded, as in a simulation
		err := c.code.Receive(c.summed, c.llrs)
		quantize.Slice(slot.Quantized, c.summed, c.scale)
		return err
	}
	return c.code.ReceiveQuantized(slot.Quantized, c.levels)
}

func isBlank[T byte | int8 | float32](received []T) bool {
	return !slices.ContainsFunc(received, func(value T) bool { return value != 0 })
}
