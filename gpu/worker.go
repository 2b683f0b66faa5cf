//go:build cuda

package gpu

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/internal/channel"
)

// A worker has one launch under way at a time, on its own stream and in its own buffers.
// Copies overlap kernels because a device has several workers.
type worker struct {
	*device
	frames, ranges int // the most in a launch

	stream driver.Stream
	done   driver.Event
	failed error // the first failure in queueing the current launch

	host struct {
		values                                  driver.Pinned // levels on the way in, posteriors on the way out
		bits, undecided, status, ranges, errors driver.Pinned
		settled                                 driver.Pinned
	}
	gpu struct {
		tickets, workspace, levels, posteriors, bits, status driver.Pointer
		ranges, cells, sent, errors, undecided               driver.Pointer
		settled, signs                                       driver.Pointer
		planes                                               driver.Pointer // belongs to the modem
	}
}

// newWorker leaves any failure in d.buffers.
func newWorker(d *device, frames int) *worker {
	// The first and the last range of a launch may be parts of a block.
	w := &worker{device: d, frames: frames, ranges: min(frames, frames/channel.BlockFrames+2)}
	r, values := &d.buffers, frames*d.plan.Columns
	both := func(size int) (driver.Pointer, driver.Pinned) { return r.memory(size), r.pinned(size) }
	w.gpu.tickets = r.memory(4)
	w.gpu.workspace = r.memory(d.blocks(frames) * d.decode.GlobalBytes)
	w.gpu.levels = r.memory(values)
	w.gpu.cells = r.memory(8 * w.ranges * d.encoder.Cells)
	w.gpu.sent = r.memory(values / 8)
	w.gpu.posteriors, w.host.values = both(values * d.plan.Module.PosteriorBytes)
	w.gpu.bits, w.host.bits = both(values / 8)
	w.gpu.undecided, w.host.undecided = both(values / 8)
	w.gpu.status, w.host.status = both(4 * frames)
	w.gpu.signs = r.memory(d.blocks(frames) * d.decode.SignBytes)
	w.gpu.settled, w.host.settled = both(4 * frames * max(len(d.code.Classes()), 1))
	w.gpu.ranges, w.host.ranges = both(w.ranges * layout.RangeBytes)
	w.gpu.errors, w.host.errors = both(4 * frames * d.counts())
	w.stream = acquire(r, r.context.NewStream, driver.Stream.Destroy)
	w.done = acquire(r, r.context.NewEvent, driver.Event.Destroy)
	return w
}

func (w *worker) queue(call func() error) {
	if w.failed == nil {
		w.failed = call()
	}
}

func (w *worker) upload(to driver.Pointer, from driver.Pinned, size int) {
	w.queue(func() error { return w.stream.CopyToDevice(to, from.Slice(0, size)) })
}

func (w *worker) download(to driver.Pinned, from driver.Pointer, size int) {
	w.queue(func() error { return w.stream.CopyToHost(to.Slice(0, size), from) })
}

func (w *worker) queueKernel(kernel driver.Function, blocks, threads, sharedBytes int, arguments ...uint64) {
	w.queue(func() error { return w.stream.Launch(kernel, blocks, threads, sharedBytes, arguments...) })
}

// queueDecoding decodes the frames in gpu.levels, and fetches their status. If soft, the
// kernel also writes gpu.posteriors. If watched, it also fills in the frames that watch has marked.
func (w *worker) queueDecoding(frames int, soft, watched bool) {
	g := &w.gpu
	var posteriors, watch, settled driver.Pointer
	if soft {
		posteriors = g.posteriors
	}
	settledBytes := 4 * frames * len(w.code.Classes())
	if watched = watched && settledBytes > 0; watched {
		settled = g.settled
		w.upload(settled, w.host.settled, settledBytes)
	}
	if watched || w.settings.StopAt != "" {
		watch = w.tables.watch
	}
	w.queue(func() error { return w.stream.Memset(g.tickets, 0, 4) })
	w.queueKernel(w.decode.function, w.blocks(frames), w.decode.Threads, w.decode.SharedBytes,
		uint64(w.tables.plan), uint64(frames), uint64(g.tickets), uint64(g.levels), uint64(g.workspace),
		uint64(g.status), uint64(g.bits), uint64(posteriors), uint64(watch), uint64(settled), uint64(g.signs))
	w.download(w.host.status, g.status, 4*frames)
	if watched {
		w.download(w.host.settled, settled, settledBytes)
	}
}

// watch marks the frames of the pieces whose classes are to be watched, and reports whether there are any.
func watch[Job any](w *worker, pieces []piece[Job], wanted func(Job) bool) bool {
	if !slices.ContainsFunc(pieces, func(p piece[Job]) bool { return wanted(p.job) }) {
		return false
	}
	classes, words := len(w.code.Classes()), w.host.settled.Bytes()
	for _, p := range pieces {
		var mark uint32
		if wanted(p.job) {
			mark = 1
		}
		for i := p.place * classes; i < (p.place+p.frames)*classes; i++ {
			binary.LittleEndian.PutUint32(words[4*i:], mark)
		}
	}
	return true
}

// appendSettled appends [ldpc.Batch.Settled] of watched frames at a place of the last launch.
func (w *worker) appendSettled(to []int32, place, frames int) []int32 {
	classes := len(w.code.Classes())
	for i := range frames * classes {
		to = append(to, wordAt(w.host.settled, place*classes+i))
	}
	return to
}

// queueUndecided fetches the packed sets of the columns that are 0 in gpu.posteriors.
func (w *worker) queueUndecided(frames int) {
	w.queueKernel(w.undecided, frames, modules.SimulationThreads, 0, uint64(w.gpu.posteriors),
		uint64(w.plan.Module.PosteriorBytes), uint64(w.code.N()), uint64(w.plan.Columns), uint64(w.gpu.undecided))
	w.download(w.host.undecided, w.gpu.undecided, frames*w.plan.Columns/8)
}

// undecidedAt returns that set for the frame at a place of the last launch.
func (w *worker) undecidedAt(place int) []byte {
	return nth(w.host.undecided.Bytes(), place, w.plan.Columns/8)[:w.code.WordBytes()]
}

// wait sleeps until the queued work has ended, and returns its first failure.
func (w *worker) wait() error {
	w.queue(func() error { return w.stream.Record(w.done) })
	w.queue(w.done.Synchronize)
	err := w.failed
	if err != nil {
		// What was queued before the failure may still be using the buffers.
		err, w.failed = cmp.Or(err, w.stream.Synchronize()), nil
	}
	return onDevice(w.Ordinal, err)
}

// status returns how the frame at a place of the last launch ended.
func (w *worker) status(place int) (iterations int32, converged bool) {
	word := wordAt(w.host.status, place)
	return word >> 1, word&1 != 0
}

func wordAt(buffer driver.Pinned, i int) int32 {
	return int32(binary.LittleEndian.Uint32(buffer.Bytes()[4*i:]))
}
