//go:build cgo

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cmd/libuepldpc/internal/onair"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/internal/guard"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A job is long work that Python polls, so that its own thread can draw a bar and take Ctrl-C.
type job struct {
	cancel   context.CancelFunc
	done     chan struct{}
	progress atomic.Pointer[errorrate.Progress]
	result   any
	err      error
}

func start(work func(context.Context, *job) (any, error)) uint64 {
	ctx, cancel := context.WithCancel(context.Background())
	j := &job{cancel: cancel, done: make(chan struct{})}
	go func() {
		defer close(j.done)
		j.err = guard.Do(func() (err error) {
			j.result, err = work(ctx, j)
			return err
		})
	}()
	return register(j)
}

const pollPeriod = 100 * time.Millisecond

func (j *job) wait(struct{}) (any, error) {
	select {
	case <-j.done:
		if code, ok := j.result.(*ldpc.Code); ok && j.err == nil {
			return object{"result": register(&loadedCode{Code: code})}, nil
		}
		return object{"result": j.result}, j.err
	case <-time.After(pollPeriod):
		return object{"progress": j.progress.Load()}, nil
	}
}

// Close stops the work, and waits for it to save what it has.
func (j *job) Close() error {
	j.cancel()
	<-j.done
	return nil
}

type designArguments struct {
	Path       []byte
	Preset     string
	Spec       json.RawMessage
	N, Lifting *int
	Seed       *uint64
	MaxRho     *float64 `json:"max_rho"`
	Plain      *bool
}

func (a designArguments) spec() (spec design.Spec, err error) {
	switch {
	case a.Spec != nil:
		err = parseOptions(string(a.Spec), &spec)
	case a.Preset == "paper":
		spec = design.Paper()
	case a.Preset == "tuned-qc":
		spec = design.TunedQC()
	default:
		spec, err = design.ReadSpec(string(a.Path))
	}
	if a.MaxRho != nil {
		if a.Plain != nil && *a.Plain {
			return spec, errors.New("give max_rho or plain, not both")
		}
		spec = spec.WithMaxRho(*a.MaxRho)
	}
	override(&spec.N, a.N)
	override(&spec.Lifting, a.Lifting)
	override(&spec.Seed, a.Seed)
	override(&spec.Plain, a.Plain)
	return spec, err
}

func override[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

func (r request) startDesign() (any, error) {
	var arguments designArguments
	if err := parseOptions(r.arguments, &arguments); err != nil {
		return nil, err
	}
	spec, err := arguments.spec()
	if err != nil {
		return nil, err
	}
	return start(func(ctx context.Context, _ *job) (any, error) {
		code, _, err := design.Build(ctx, spec)
		return code, err
	}), nil
}

func startErrorRates(decoder *onair.Decoder, arguments struct {
	errorrate.Plan
	Output []byte
}) (any, error) {
	return start(func(ctx context.Context, j *job) (any, error) {
		plan := arguments.Plan
		plan.Progress = func(now errorrate.Progress) {
			now.Result = nil
			j.progress.Store(&now)
		}
		if arguments.Output != nil {
			claim, err := keepResults(&plan, string(arguments.Output))
			if err != nil {
				return nil, err
			}
			defer claim.Release()
		}
		results, err := errorrate.Run(ctx, decoder.Decoder, plan)
		return results, failedUnlessInvalid(err)
	}), nil
}

// keepResults makes a plan resume from a file, and save to it.
func keepResults(plan *errorrate.Plan, path string) (*atomicfile.Claim, error) {
	claim, err := atomicfile.NewClaim(path)
	if err != nil {
		return nil, err
	}
	plan.Save = func(results *errorrate.Results) error { return claim.Write(results.Write) }
	switch info, statErr := os.Stat(path); {
	case claim.Stream:
		err = errors.New("results need a regular file")
	case errors.Is(statErr, fs.ErrNotExist) || statErr == nil && info.Size() == 0:
	default:
		plan.Resume, err = errorrate.Read(path)
	}
	if err != nil {
		claim.Release()
		return nil, fmt.Errorf("%w; %s is left as it was", err, path)
	}
	return claim, nil
}
