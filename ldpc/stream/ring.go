package stream

import (
	"context"
	"io"
	"runtime"
	"sync"

	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	// A ring of ringDepth times the decoder's need lets other frames go on while the
	// oldest takes all its iterations. ringBytes limits it for long codes.
	ringDepth = 8
	ringBytes = 64 << 20
	// batchBits keeps the batches of a short code large enough to be worth a write.
	batchBits = 1 << 17
)

// A ring is the [ldpc.Stream] between one reader and the output. Frame f lives in slot
// f mod size. The decoder takes whatever has been read, so no frame waits for a batch
// to fill, and the worker that finishes the oldest frame writes.
type ring struct {
	slots       ldpc.Batch
	blank       []bool
	erased      []bool
	batchFrames int
	judges      judges
	write       func(frames *ldpc.Batch, blank []bool) error

	mutex              sync.Mutex
	hasFrames, hasRoom sync.Cond
	reserved, read     int64
	taken, written     int64
	done               []bool
	writing            bool
	ended, stopped     bool
	inputErr           error
}

func newRing(about ldpc.Description, soft bool, write func(*ldpc.Batch, []bool) error) *ring {
	n, float, threads := about.Code.N(), about.Settings.Bits == 32, max(1, about.Threads)
	frameBytes := n
	if float {
		frameBytes = 4 * n
	}
	if soft {
		frameBytes += 4 * n
	}
	batchFrames := max(1, about.InFlight/(4*threads), batchBits/n)
	need := max(about.InFlight, 2*batchFrames*threads)
	size := max(need, min(ringDepth*need, ringBytes/frameBytes))
	r := &ring{batchFrames: batchFrames, write: write, blank: make([]bool, size), done: make([]bool, size)}
	r.judges.code, r.erased = about.Code, make([]bool, size)
	r.hasFrames.L, r.hasRoom.L = &r.mutex, &r.mutex
	r.slots = ldpc.Batch{
		Frames:     size,
		Retry:      ldpc.RetryKeepingCertain, // the reader tells clipped from certain
		Bits:       make([]byte, size*about.Code.WordBytes()),
		Iterations: make([]int32, size),
		Converged:  make([]bool, size),
	}
	if float {
		r.slots.LLR = make([]float32, size*n)
	} else {
		r.slots.Quantized = make([]int8, size*n)
	}
	if soft {
		r.slots.Posteriors = make([]float32, size*n)
	}
	return r
}

func (r *ring) slot(frame int64) int { return int(frame % int64(r.slots.Frames)) }

// batch returns count frames from first on, or fewer where the ring wraps.
func (r *ring) batch(first int64, count int) ldpc.Batch {
	from := r.slot(first)
	batch := r.slots.Slice(from, min(from+count, r.slots.Frames))
	batch.First = first
	return batch
}

// reserve waits for the slots of count more frames. It reports false after end or stop.
func (r *ring) reserve(count int) (first int64, ok bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	first, r.reserved = r.reserved, r.reserved+int64(count)
	for r.reserved-r.written > int64(r.slots.Frames) && !r.stopped && !r.ended {
		r.hasRoom.Wait()
	}
	return first, !r.stopped && !r.ended
}

// publish offers the oldest reserved frames to the decoder, unless the input has ended before them.
func (r *ring) publish(count int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !r.ended {
		r.read += int64(count)
		r.hasFrames.Broadcast()
	}
}

// end marks the end of the input; only the first cause counts. The decoder sees io.EOF
// whatever the cause, so that it finishes the frames before a fault.
func (r *ring) end(cause error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !r.ended {
		r.ended, r.inputErr = true, cause
		r.hasFrames.Broadcast()
	}
}

// stop releases the reader, and returns the cause given to end.
func (r *ring) stop() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.stopped = true
	r.hasRoom.Signal()
	return r.inputErr
}

func (r *ring) Next(ctx context.Context, wait bool) (*ldpc.Batch, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.taken == r.read && !r.ended {
		if wait {
			r.awaitFrames(ctx)
		} else {
			// Workers may hold every processor, and would otherwise run half empty
			// until the scheduler preempts one for the reader.
			r.mutex.Unlock()
			runtime.Gosched()
			r.mutex.Lock()
		}
	}
	switch {
	case r.taken < r.read:
		batch := r.batch(r.taken, min(r.batchFrames, int(r.read-r.taken)))
		r.taken += int64(batch.Frames)
		return &batch, nil
	case r.ended:
		return nil, io.EOF
	}
	return nil, ctx.Err()
}

func (r *ring) awaitFrames(ctx context.Context) {
	defer context.AfterFunc(ctx, func() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.hasFrames.Broadcast()
	})()
	for r.taken == r.read && !r.ended && ctx.Err() == nil {
		r.hasFrames.Wait()
	}
}

func (r *ring) Done(batch *ldpc.Batch) error {
	r.judges.fail(batch, r.erased[r.slot(batch.First):][:batch.Frames])
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for f := range batch.Frames {
		r.done[r.slot(batch.First)+f] = true
	}
	for !r.writing && r.done[r.slot(r.written)] {
		from, count := r.slot(r.written), 0
		for ; from+count < len(r.done) && r.done[from+count]; count++ {
			r.done[from+count] = false
		}
		finished := r.batch(r.written, count)
		r.writing = true
		r.mutex.Unlock()
		err := r.write(&finished, r.blank[from:from+count])
		r.mutex.Lock()
		if err != nil {
			return err // writing stays set: nothing may follow a gap
		}
		r.writing, r.written = false, r.written+int64(count)
		r.hasRoom.Signal()
	}
	return nil
}
