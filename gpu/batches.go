//go:build cuda

package gpu

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"unsafe"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
	"github.com/uepldpc/uepldpc/ldpc"
)

// batchTask decodes a caller's batches. LLRs are quantised on the host, so that a byte
// each crosses the bus.
type batchTask struct {
	*worker
	batches ldpc.Stream
}

func (t batchTask) next(ctx context.Context, wait bool) (*ldpc.Batch, int, error) {
	for ctx.Err() == nil {
		batch, err := t.batches.Next(ctx, wait)
		if err != nil || batch == nil {
			return nil, 0, err
		}
		if err := batch.Validate(t.code); err != nil {
			return nil, 0, err
		}
		if batch.Frames > 0 {
			return batch, batch.Frames, nil
		}
		if err := t.batches.Done(batch); err != nil {
			return nil, 0, err
		}
	}
	return nil, 0, ctx.Err()
}

func (t batchTask) launch(pieces []piece[*ldpc.Batch], frames int) error {
	var posteriors, undecided bool // whether any batch asks for them
	for _, p := range pieces {
		for f := range p.frames {
			if err := t.stage(p.job, p.first+f, p.place+f); err != nil {
				return err
			}
		}
		posteriors, undecided = posteriors || p.job.Posteriors != nil, undecided || p.job.Undecided != nil
	}
	values := frames * t.plan.Columns
	t.upload(t.gpu.levels, t.host.values, values)
	t.queueDecoding(frames, posteriors || undecided, watch(t.worker, pieces, func(b *ldpc.Batch) bool { return b.Settled != nil }))
	t.download(t.host.bits, t.gpu.bits, values/8)
	if undecided {
		t.queueUndecided(frames)
	}
	if posteriors {
		t.download(t.host.values, t.gpu.posteriors, values*t.plan.Module.PosteriorBytes)
	}
	return nil
}

// stage puts a frame's levels at a place in pinned memory.
func (t batchTask) stage(batch *ldpc.Batch, frame, place int) error {
	n, room := t.code.N(), nth(t.host.values.Bytes(), place, t.plan.Columns)
	clear(room[n:])
	levels := unsafe.Slice((*int8)(unsafe.Pointer(&room[0])), n)
	if batch.Quantized != nil {
		copy(levels, nth(batch.Quantized, frame, n))
	} else if llrs := nth(batch.LLR, frame, n); !quantize.Slice(levels, llrs, fixed.ScaleOf(t.settings.Rule)) {
		j := slices.IndexFunc(llrs, func(llr float32) bool { return llr != llr })
		return fmt.Errorf("%w: LLR %d of frame %d is NaN", ldpc.ErrInvalidInput, j, batch.First+int64(frame))
	}
	return nil
}

func (t batchTask) collect(p piece[*ldpc.Batch]) error {
	batch := p.job
	for f := range p.frames {
		frame, place := p.first+f, p.place+f
		batch.Iterations[frame], batch.Converged[frame] = t.status(place)
		copy(nth(batch.Bits, frame, t.code.WordBytes()), nth(t.host.bits.Bytes(), place, t.plan.Columns/8))
		if batch.Undecided != nil {
			copy(nth(batch.Undecided, frame, t.code.WordBytes()), t.undecidedAt(place))
		}
		if batch.Posteriors != nil {
			t.readPosteriors(nth(batch.Posteriors, frame, t.code.N()), place)
		}
	}
	if batch.Settled != nil {
		t.appendSettled(batch.Settled[p.first*len(t.code.Classes()):][:0], p.place, p.frames)
	}
	if p.first+p.frames < batch.Frames {
		return nil
	}
	return t.batches.Done(batch)
}

// readPosteriors converts what the kernel stores: bytes plus 128, or signed 16-bit words.
func (t batchTask) readPosteriors(llrs []float32, place int) {
	width, scale := t.plan.Module.PosteriorBytes, float32(fixed.ScaleOf(t.settings.Rule))
	stored := nth(t.host.values.Bytes(), place, width*t.plan.Columns)
	for j := range llrs {
		if width == 1 {
			llrs[j] = float32(int(stored[j])-128) / scale
		} else {
			llrs[j] = float32(int16(binary.LittleEndian.Uint16(stored[2*j:]))) / scale
		}
	}
}

// nth returns part i of a buffer whose parts have the given size.
func nth[T any](buffer []T, i, size int) []T { return buffer[i*size : (i+1)*size] }
