package rescale

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// Retrying returns one worker's view of a stream: it holds back a batch until the worker has
// also decoded the second attempts at its frames. Unlike the stream, it is for one goroutine.
func Retrying(stream ldpc.Stream, about ldpc.Description) ldpc.Stream {
	return &retrying{Retrier: NewRetrier(about), stream: stream}
}

type retrying struct {
	*Retrier
	stream ldpc.Stream

	held                   int // batches that the worker has
	ended                  bool
	waiting, running, idle []*Attempt
}

func (r *retrying) Next(ctx context.Context, wait bool) (*ldpc.Batch, error) {
	if len(r.waiting) > 0 {
		a := r.waiting[0]
		r.waiting, r.running = slices.Delete(r.waiting, 0, 1), append(r.running, a)
		r.held++
		return &a.Batch, nil
	}
	if !r.ended {
		batch, err := r.stream.Next(ctx, wait)
		if r.ended = errors.Is(err, io.EOF); !r.ended {
			if batch != nil {
				r.held++
			}
			return batch, err
		}
	}
	if r.held > 0 { // one of them may yet need a retry
		return nil, nil
	}
	return nil, io.EOF
}

func (r *retrying) Done(batch *ldpc.Batch) error {
	r.held--
	var a *Attempt
	switch i := slices.IndexFunc(r.running, func(a *Attempt) bool { return &a.Batch == batch }); {
	case i >= 0:
		a = r.running[i]
		r.running = slices.Delete(r.running, i, i+1)
	case Wanted(batch):
		a = r.idleAttempt()
		a.Start(batch)
	default:
		return r.stream.Done(batch)
	}
	whole := a.whole
	if r.Advance(a) {
		r.waiting = append(r.waiting, a)
		return nil
	}
	r.idle = append(r.idle, a)
	return r.stream.Done(whole)
}

func (r *retrying) idleAttempt() *Attempt {
	last := len(r.idle) - 1
	if last < 0 {
		return new(Attempt)
	}
	a := r.idle[last]
	r.idle = r.idle[:last]
	return a
}
