package errorrate

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/bench/internal/interval"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func smallDecoder(t *testing.T, options cpu.Options) ldpc.Decoder {
	return must(cpu.New(testcode.Staircase(t, 1, 101, 50), ldpc.Settings{Iterations: 15}, options))
}

func TestCountsMatchAPlainLoop(t *testing.T) {
	decoder := smallDecoder(t, cpu.Options{Threads: 3})
	code := decoder.Describe().Code
	batch := ldpc.NewBatch(code, 1001)
	sent := make([]byte, len(batch.Bits))
	must(channel.New(code, 7, 1)).NewSource().Fill(batch, sent)
	if err := ldpc.DecodeBatch(t.Context(), decoder, batch); err != nil {
		t.Fatal(err)
	}
	got := must(Run(t.Context(), decoder, Plan{EbN0: []float64{1}, Frames: 1001, Seed: 7})).Points[0]
	compare := func(e Errors, columns []int) {
		var failed, sum, squares, largest int64
		for at := 0; at < len(sent); at += code.WordBytes() {
			var burst int64
			for _, j := range columns {
				burst += int64(bitmat.Get(sent[at:], j) ^ bitmat.Get(batch.Bits[at:], j))
			}
			failed, sum, squares, largest = failed+min(burst, 1), sum+burst, squares+burst*burst, max(largest, burst)
		}
		if e.FrameErrors != failed || e.BitErrors != sum || e.SumSquares.Int64() != squares || e.LargestBurst != largest ||
			!interval.Near(e.BER, float64(sum)/float64(1001*len(columns))) {
			t.Errorf("got %+v, want counts %d, %d, %d, %d", e, failed, sum, squares, largest)
		}
	}
	compare(got.Errors, code.Info())
	for c, class := range code.Classes() {
		compare(got.Classes[c].Errors, class.Columns)
	}
	var undetected, iterations int64
	for f, size := 0, code.WordBytes(); f < batch.Frames; f++ {
		iterations += int64(batch.Iterations[f])
		if batch.Converged[f] && distance(sent[f*size:(f+1)*size], batch.Bits[f*size:]) > 0 {
			undetected++
		}
	}
	if got.Undetected != undetected || undetected == 0 || got.Iterations != iterations {
		t.Errorf("got %d undetected and %d iterations, want %d (above 0) and %d", got.Undetected, got.Iterations, undetected, iterations)
	}
}

func TestStopsAtTheSameExactFrameEverywhere(t *testing.T) {
	run := func(options cpu.Options, plan Plan) Point {
		plan.EbN0 = []float64{2}
		return must(Run(t.Context(), smallDecoder(t, options), plan)).Points[0]
	}
	rarest := func(p Point) int64 {
		return min(p.Classes[0].FrameErrors, p.Classes[1].FrameErrors, p.Classes[2].FrameErrors)
	}
	plan := Plan{MinErrors: 60, MaxFrames: 1e6}
	want := run(cpu.Options{Backend: "scalar", Threads: 1}, plan)
	if before := run(cpu.Options{}, Plan{Frames: want.Frames - 1}); rarest(want) != 60 || rarest(before) != 59 {
		t.Errorf("stopped with %d errors, and %d a frame earlier", rarest(want), rarest(before))
	}
	for _, threads := range []int{1, 2, 7} {
		if got := run(cpu.Options{Threads: threads}, plan); !reflect.DeepEqual(got, want) {
			t.Errorf("%d threads: got %+v, want %+v", threads, got, want)
		}
	}
	if got := run(cpu.Options{}, Plan{MinErrors: 60, MaxFrames: 70}); got.Frames != 70 || got.Partial {
		t.Errorf("the frame limit gave %+v", got)
	}
}

func TestOrderOfOutcomesDoesNotMatter(t *testing.T) {
	// The second class is all shortened, and must not hold up the stop rule.
	code := CodeSummary{K: 9, Classes: []ClassSummary{{Size: 9}, {Size: 0}}}
	proptest.Check(t, func(t *rapid.T) {
		bursts := rapid.SliceOfN(rapid.Int32Range(0, 9), 200, 400).Draw(t, "bursts")
		rule := StopRule{MinErrors: rapid.Int64Range(1, 300).Draw(t, "errors"), MaxFrames: int64(len(bursts))}
		feed := newFeed(newTally(code, rule, Shard{}), 0, nil)
		var blocks []*sim.Outcomes
		for first, frames, ok := feed.Next(); ok; first, frames, ok = feed.Next() {
			o := &sim.Outcomes{First: first, Frames: frames, Iterations: make([]int32, frames), Converged: make([]bool, frames), InfoErrors: bursts[first:][:frames]}
			for _, burst := range o.InfoErrors {
				o.ClassErrors = append(o.ClassErrors, burst, 0)
			}
			blocks = append(blocks, o)
		}
		for _, o := range rapid.Permutation(blocks).Draw(t, "order") {
			if err := feed.Done(o); err != nil {
				t.Fatal(err)
			}
			clear(o.ClassErrors) // as a caller that reuses its buffers
		}
		var want burstTally
		var frames int64
		for ; frames < rule.MaxFrames && want.failed < rule.MinErrors; frames++ {
			want.add(bursts[frames])
		}
		if feed.tally.frames != frames || feed.tally.classes[0].burstTally != want {
			t.Fatalf("got %+v, want %+v in %d frames", feed.tally, want, frames)
		}
	})
}

func TestCancellationKeepsWhatWasCounted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var finished []Progress
	decoder := smallDecoder(t, cpu.Options{})
	results, err := Run(ctx, decoder, Plan{EbN0: []float64{0, 20, 1}, MinErrors: 5, MaxFrames: 1e12, Progress: func(p Progress) {
		if p.Result != nil {
			finished = append(finished, p)
		} else if p.Point == 1 && p.Frames > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || len(results.Points) != 2 || results.Points[0].Partial || !results.Points[1].Partial {
		t.Fatalf("got %+v, %v", results, err)
	}
	if len(finished) != 1 || finished[0].Fraction != 1 || finished[0].Frames != results.Points[0].Frames {
		t.Errorf("finished points: %+v", finished)
	}
	if err := results.check(); err != nil {
		t.Error(err)
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	one := []float64{1}
	for name, plan := range map[string]Plan{
		"no points": {Frames: 1}, "no rule": {EbN0: one}, "no limit": {EbN0: one, MinErrors: 1},
		"both rules": {EbN0: one, Frames: 1, MinErrors: 1, MaxFrames: 1}, "negative": {EbN0: one, Frames: -1},
		"overflow": {EbN0: one, Frames: math.MaxInt64}, "NaN": {EbN0: []float64{math.NaN()}, Frames: 1},
		"twice": {EbN0: []float64{1, 1 + 1e-9}, Frames: 1}, "last out of range": {EbN0: []float64{1, 1e3}, Frames: 1},
	} {
		if results, err := Run(t.Context(), smallDecoder(t, cpu.Options{}), plan); results != nil || !errors.Is(err, ErrInvalidPlan) {
			t.Errorf("%s: got %v, %v", name, results, err)
		}
	}
}

func BenchmarkTally(b *testing.B) {
	const frames = channel.BlockFrames
	tally := newTally(CodeSummary{Classes: make([]ClassSummary, 3)}, StopRule{Frames: math.MaxInt64}, Shard{})
	o := &sim.Outcomes{Frames: frames, Iterations: make([]int32, frames), Converged: make([]bool, frames), InfoErrors: make([]int32, frames), ClassErrors: make([]int32, 3*frames)}
	o.ClassErrors[0] = 1
	b.ReportAllocs()
	for b.Loop() {
		tally.add(o)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(tally.frames), "ns/frame")
}

func TestAllocationsDoNotGrowWithTheFrames(t *testing.T) {
	decoder, err := cpu.New(testcode.Staircase(t, 1, 64, 32), ldpc.Settings{Iterations: 2}, cpu.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	allocations := func(frames int64) float64 {
		return testing.AllocsPerRun(1, func() {
			if _, err := Run(t.Context(), decoder, Plan{EbN0: []float64{3}, Frames: frames}); err != nil {
				t.Fatal(err)
			}
		})
	}
	// The longer run has 500 more blocks of frames. Its clock may add a few progress reports.
	if short, long := allocations(2000), allocations(34000); long > short+100 {
		t.Errorf("%g allocations for 2000 frames, and %g for 34000", short, long)
	}
}

// distance counts the bits in which word differs from the start of other.
func distance(word, other []byte) (count int) {
	for j := range 8 * len(word) {
		if bitmat.Get(word, j) != bitmat.Get(other, j) {
			count++
		}
	}
	return count
}
