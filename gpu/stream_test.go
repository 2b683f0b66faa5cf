//go:build cuda

package gpu

import (
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A listStream hands out given batches. It holds back the first ones until so many
// workers have one each.
type listStream struct {
	workers int
	onDone  func() error

	mutex       sync.Mutex
	batches     []*ldpc.Batch
	taken, done int
	everyone    chan struct{}
}

func newListStream(workers int, batches ...*ldpc.Batch) *listStream {
	return &listStream{workers: workers, batches: batches, everyone: make(chan struct{}), onDone: func() error { return nil }}
}

func (s *listStream) Next(ctx context.Context, wait bool) (*ldpc.Batch, error) {
	s.mutex.Lock()
	i := s.taken
	if s.taken++; s.taken == s.workers {
		close(s.everyone)
	}
	s.mutex.Unlock()
	if i >= len(s.batches) {
		return nil, io.EOF
	}
	if wait {
		select {
		case <-s.everyone:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return s.batches[i], nil
}

func (s *listStream) Done(*ldpc.Batch) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.done++
	return s.onDone()
}

func TestOddBatchesOnEveryWorkerOfTwoDevices(t *testing.T) {
	machine(t, testdriver.Config{Devices: 2, Multiprocessors: 1})
	code := testcode.Staircase(t, 1, 61, 30)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 3})
	if testdriver.Emulated() && (len(d.devices) != 2 || !strings.Contains(d.about.Hardware, "GPU 1")) {
		t.Fatalf("the decoder runs on %s", d.about.Hardware)
	}
	launch, total := d.devices[0].workers[0].frames, 0
	sizes := []int{1, launch + 1, 7, 0, 2*launch + 3, 3}
	for i := range d.about.Threads + 4 {
		sizes = append(sizes, 1+2*(i%5))
	}
	for _, size := range sizes {
		total += size
	}
	input := mixedFrames(t, code, total, 0.4, 1.2)
	want, got := decode(t, scalarTwin(t, d), input), roomFor(code, input)
	requireBothEndings(t, want)
	var batches []*ldpc.Batch
	for i, first := 0, 0; i < len(sizes); i, first = i+1, first+sizes[i] {
		batch := got.Slice(first, first+sizes[i])
		if i%3 == 2 {
			// A launch mixes batches with and without posteriors.
			copy(batch.Posteriors, want.Posteriors[first*code.N():])
			batch.Posteriors = nil
		}
		batches = append(batches, &batch)
	}
	stream := newListStream(d.about.Threads, batches...)
	must(t, d.Decode(background, stream))
	requireSameResults(t, got, want)
	if stream.done != len(batches) {
		t.Errorf("%d of %d batches came back", stream.done, len(batches))
	}
}

// A lockstepStream has its next batch only when the last has come back.
type lockstepStream struct {
	ready chan *ldpc.Batch
	left  int
}

func (s *lockstepStream) Next(_ context.Context, wait bool) (*ldpc.Batch, error) {
	if !wait {
		return nil, nil
	}
	if batch, ok := <-s.ready; ok {
		return batch, nil
	}
	return nil, io.EOF
}

func (s *lockstepStream) Done(batch *ldpc.Batch) error {
	if s.left--; s.left == 0 {
		close(s.ready)
	} else {
		s.ready <- batch
	}
	return nil
}

func TestALoneBatchIsNotHeldBack(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.Staircase(t, 1, 64, 32)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
	batch := mixedFrames(t, code, 1, 0.7, 0.7)
	stream := &lockstepStream{ready: make(chan *ldpc.Batch, 1), left: 5}
	stream.ready <- batch
	must(t, d.Decode(background, stream))
	requireSameResults(t, batch, decode(t, scalarTwin(t, d), batch))
}

func TestErrorsOfTheCallerLeaveTheDecoderUsable(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.Staircase(t, 1, 64, 32)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
	frames := func() *ldpc.Batch { return mixedFrames(t, code, 3, 0.5, 1) }

	nan := frames()
	nan.First, nan.LLR[2*code.N()+9] = 100, float32(math.NaN())
	want := ldpc.DecodeBatch(background, scalarTwin(t, d), nan)
	if err := ldpc.DecodeBatch(background, d, nan); !errors.Is(err, ldpc.ErrInvalidInput) || err.Error() != want.Error() {
		t.Errorf("a NaN gives %v, and on the CPU %v", err, want)
	}
	short := frames()
	short.Bits = short.Bits[1:]
	if err := d.Decode(background, newListStream(1, short)); !errors.Is(err, ldpc.ErrInvalidInput) {
		t.Errorf("a short buffer gives %v", err)
	}
	refusing := newListStream(1, frames())
	refusing.onDone = func() error { return io.ErrShortWrite }
	if err := d.Decode(background, refusing); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("a failed Done gives %v", err)
	}
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	cancelling := newListStream(1, frames())
	cancelling.onDone = func() error { cancel(); return nil }
	if err := d.Decode(ctx, cancelling); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gives %v", err)
	}
	requireScalar(t, d, frames())

	must(t, d.Close())
	if err := ldpc.DecodeBatch(background, d, frames()); err == nil || !strings.Contains(err.Error(), "closed") {
		t.Errorf("after Close: %v", err)
	}
}

func TestDecodersShareADevice(t *testing.T) {
	machine(t, testdriver.Config{})
	small, large := testcode.Staircase(t, 1, 64, 32), testcode.Staircase(t, 1, 512, 256)
	first, second := newDecoder(t, large, ldpc.Settings{Iterations: 2}), newDecoder(t, small, ldpc.Settings{Iterations: 2})
	requireScalar(t, first, mixedFrames(t, large, 2, 0.5, 1))
	must(t, first.Close())
	requireScalar(t, second, mixedFrames(t, small, 2, 0.5, 1))
}
