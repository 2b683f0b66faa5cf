//go:build cuda

package gpu

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/uepldpc/uepldpc/ldpc"
)

// DecodeResident is how package throughput times the kernel alone. It copies at most InFlight
// frames to the devices, and then launches the kernel on them again and again, on every
// stream, as a run does. Meanwhile only each frame's status crosses the bus. The batch gets
// the bits and status of the last launches.
func (d *decoder) DecodeResident(ctx context.Context, batch *ldpc.Batch, atLeast time.Duration) (frames, iterations int64, elapsed time.Duration, err error) {
	if err := batch.Validate(d.about.Code); err != nil {
		return 0, 0, 0, err
	}
	if batch.Frames > d.about.InFlight || batch.Posteriors != nil || batch.Undecided != nil || batch.Settled != nil {
		return 0, 0, 0, fmt.Errorf("%w: only up to %d frames with hard results can stay on the devices", ldpc.ErrInvalidInput, d.about.InFlight)
	}
	shares := d.shareOut(batch)
	onShares := func(work func(context.Context, batchTask, piece[*ldpc.Batch]) error) error {
		return d.run(ctx, nil, func(ctx context.Context, w *worker) error {
			if shares[w].frames == 0 {
				return nil
			}
			return work(ctx, batchTask{worker: w}, shares[w])
		})
	}
	if err := onShares(uploadShare); err != nil {
		return 0, 0, 0, err
	}
	var allFrames, allIterations atomic.Int64
	start := time.Now()
	err = onShares(func(ctx context.Context, t batchTask, p piece[*ldpc.Batch]) error {
		for more := true; more; more = time.Since(start) < atLeast && ctx.Err() == nil {
			t.queueDecoding(p.frames, false, false)
			if err := t.wait(); err != nil {
				return err
			}
			allFrames.Add(int64(p.frames))
			allIterations.Add(t.sumIterations(p.frames))
		}
		return nil
	})
	if elapsed = time.Since(start); err != nil {
		return 0, 0, 0, err
	}
	return allFrames.Load(), allIterations.Load(), elapsed, onShares(downloadShare)
}

// shareOut fills one worker after another.
func (d *decoder) shareOut(batch *ldpc.Batch) map[*worker]piece[*ldpc.Batch] {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	shares, first := map[*worker]piece[*ldpc.Batch]{}, 0
	for _, device := range d.devices {
		for _, w := range device.workers {
			shares[w] = piece[*ldpc.Batch]{job: batch, first: first, frames: min(w.frames, batch.Frames-first)}
			first += shares[w].frames
		}
	}
	return shares
}

func uploadShare(_ context.Context, t batchTask, p piece[*ldpc.Batch]) error {
	if err := t.stage(p); err != nil {
		return err
	}
	t.upload(t.gpu.levels, t.host.values, p.frames*t.plan.Columns)
	return t.wait()
}

func downloadShare(_ context.Context, t batchTask, p piece[*ldpc.Batch]) error {
	t.download(t.host.bits, t.gpu.bits, p.frames*t.plan.Columns/8)
	if err := t.wait(); err != nil {
		return err
	}
	t.readResults(p)
	return nil
}

func (w *worker) sumIterations(frames int) (sum int64) {
	for place := range frames {
		iterations, _ := w.status(place)
		sum += int64(iterations)
	}
	return sum
}
