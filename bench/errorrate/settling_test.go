package errorrate

import (
	"context"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Blocks that are right from iteration i on are among those right under a limit of i,
// and all that end right are right by the full limit.
func TestSettlingAgreesWithIterationLimits(t *testing.T) {
	const frames, most = 1000, 15
	code := testcode.Staircase(t, 1, 101, 50)
	run := func(limit int) Point {
		decoder := must(cpu.New(code, ldpc.Settings{Iterations: limit}, cpu.Options{}))
		return must(Run(t.Context(), decoder, Plan{EbN0: []float64{4}, Frames: frames})).Points[0]
	}
	full := run(most)
	for _, limit := range []int{1, 2, 3, most} {
		for c, class := range run(limit).Classes {
			relapses := 1 - class.FER - full.Classes[c].Settling.RightBy(limit)
			if relapses < -1e-9 || relapses > 0.03 || limit == most && relapses > 1e-9 {
				t.Errorf("%s after %d: FER %g, but %+v", class.Name, limit, class.FER, full.Classes[c].Settling)
			}
		}
	}
}

func TestTheSampleIsTheSameHoweverARunIsSplit(t *testing.T) {
	measure := measurer(t)
	plan := Plan{EbN0: []float64{3}, Frames: 9000}
	whole := measure(plan)
	if got := whole.Points[0].Classes[0].Settling.Frames; got != 4096+64 {
		t.Errorf("the sample has %d frames", got)
	}
	samePoints(t, must(Merge(shardsOf(measure, plan, 70)...)), whole) // some have no sample
	plan.Resume = measure(Plan{EbN0: plan.EbN0, Frames: 122*64 + 5})
	samePoints(t, measure(plan), whole)
}

// An unwatchful decoder is one written before Batch.Settled.
type unwatchful struct{ ldpc.Decoder }

func (d unwatchful) Decode(ctx context.Context, stream ldpc.Stream) error {
	return d.Decoder.Decode(ctx, unwatchfulStream{stream})
}

type unwatchfulStream struct{ ldpc.Stream }

func (s unwatchfulStream) Done(batch *ldpc.Batch) error {
	clear(batch.Settled)
	return s.Stream.Done(batch)
}

func TestAnIncompleteSampleIsNotMeasured(t *testing.T) {
	measure := measurer(t)
	without := func(plan Plan) *Results {
		return stored(must(Run(t.Context(), unwatchful{smallDecoder(t, cpu.Options{})}, plan)))
	}
	at := []float64{2}
	for name, results := range map[string]*Results{
		"ignored":       without(Plan{EbN0: at, Frames: 200}),
		"resumed from":  measure(Plan{EbN0: at, Frames: 200, Resume: without(Plan{EbN0: at, Frames: 70})}),
		"resumed with":  without(Plan{EbN0: at, Frames: 200, Resume: measure(Plan{EbN0: at, Frames: 70})}),
		"merged":        must(Merge(measure(Plan{EbN0: at, Frames: 200, Shard: Shard{0, 2}}), without(Plan{EbN0: at, Frames: 200, Shard: Shard{1, 2}}))),
		"with erasures": measure(Plan{Channel: ldpc.Channel{Kind: ldpc.BEC}, Probability: []float64{0.3}, Frames: 200}),
	} {
		for _, class := range results.Points[0].Classes {
			if class.Settling != nil {
				t.Errorf("%s: got %+v", name, class.Settling)
			}
		}
	}
}

func TestSettlingMustFitTheCounts(t *testing.T) {
	good := measurer(t)(Plan{EbN0: []float64{2}, Frames: 200})
	for want, edit := range map[string]func(*Settling){
		"frames is 201":           func(s *Settling) { s.Frames++ },
		"at most 15 iterations":   func(s *Settling) { s.add(16, 0) },
		"does not fit 200 frames": func(s *Settling) { s.RightAfter[0] = -1 },
		"frames wrong":            func(s *Settling) { s.RightAfter[1]-- },
		"mean_iterations":         func(s *Settling) { s.Mean++ },
	} {
		results := stored(good)
		if !reflect.DeepEqual(results.Points, good.Points) {
			t.Fatal("the file loses something")
		}
		edit(results.Points[0].Classes[0].Settling)
		if err := results.Write(io.Discard); !errors.Is(err, ErrInvalidResults) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
