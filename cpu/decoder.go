package cpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/uepldpc/uepldpc/ldpc"
)

const maxThreads = 4096

// Options say how a decoder runs. They never change its results.
type Options struct {
	// Backend is "scalar", "avx2" or "avx512". Empty means the fastest available.
	Backend string
	// Threads is the number of workers. Zero means one for each core.
	Threads int
}

// A worker decodes frames on one goroutine, in memory of its own.
type worker interface {
	run(ctx context.Context, frames *feeder) error
}

type decoder struct {
	about     ldpc.Description
	asked     ldpc.Settings
	newWorker func() worker

	mutex   sync.Mutex
	workers []worker // each made when it first has work
}

// New returns a decoder. It fails with [ldpc.ErrUnsupported] if the backend cannot
// run here.
func New(code *ldpc.Code, asked ldpc.Settings, options Options) (ldpc.Decoder, error) {
	settings, err := asked.ResolveFor(code)
	if err != nil {
		return nil, err
	}
	if options.Threads < 0 || options.Threads > maxThreads {
		return nil, fmt.Errorf("%w: %d threads; use 1 to %d", ldpc.ErrInvalidSettings, options.Threads, maxThreads)
	}
	backend, err := pickBackend(options.Backend)
	if err != nil {
		return nil, err
	}
	threads := cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	newWorker, lanes := backend.prepare(code, settings)
	return &decoder{
		about: ldpc.Description{
			Code: code, Settings: settings, Backend: backend.Name, Hardware: processorName(),
			Threads: threads, InFlight: 2 * lanes * threads,
		},
		asked:     asked,
		newWorker: newWorker,
		workers:   make([]worker, threads),
	}, nil
}

func (d *decoder) Describe() ldpc.Description { return d.about }

func (d *decoder) Reordered(order ldpc.LayerOrder) (ldpc.Decoder, error) {
	settings, err := d.asked.WithLayers(order)
	if err != nil {
		return nil, err
	}
	return New(d.about.Code, settings, Options{Backend: d.about.Backend, Threads: d.about.Threads})
}

func (d *decoder) Decode(ctx context.Context, stream ldpc.Stream) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.workers == nil {
		return errors.New("the decoder is closed")
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var group sync.WaitGroup
	for i := range d.workers {
		group.Go(func() {
			if err := d.work(ctx, i, &feeder{stream: stream, code: d.about.Code}); err != nil {
				stop(err)
			}
		})
	}
	group.Wait()
	return context.Cause(ctx)
}

func (d *decoder) work(ctx context.Context, i int, frames *feeder) error {
	if ready, err := frames.refill(ctx); !ready {
		return err
	}
	if d.workers[i] == nil {
		d.workers[i] = d.newWorker()
	}
	return d.workers[i].run(ctx, frames)
}

func (d *decoder) Close() error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.workers = nil
	return nil
}
