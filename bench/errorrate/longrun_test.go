package errorrate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// stored passes results through their file format.
func stored(results *Results) *Results {
	var file bytes.Buffer
	if err := results.Write(&file); err != nil {
		panic(err)
	}
	return must(parseResults(file.Bytes()))
}

func measurer(t *testing.T) func(Plan) *Results {
	decoder := smallDecoder(t, cpu.Options{Threads: 2})
	return func(plan Plan) *Results { return stored(must(Run(t.Context(), decoder, plan))) }
}

func samePoints(t rapid.TB, got, want *Results) {
	t.Helper()
	if !reflect.DeepEqual(got.allPoints(), want.allPoints()) {
		t.Fatalf("got\n%+v\nwant\n%+v", got.allPoints(), want.allPoints())
	}
}

// If this fails, stored counts can no longer be extended: raise revision, and add its line.
func TestRevisionPinsTheCounts(t *testing.T) {
	known := map[int]string{
		1: "1004/6232 1002/6232 1088/7526 985/6227 1041/7440 1190/7343 1190/7343 1170/7278 1207/7040 1207/7040 1184/6905",
	}
	code := testcode.Staircase(t, 1, 256, 128)
	var counts []string
	for _, settings := range []ldpc.Settings{
		{}, {Bits: 16}, {Schedule: ldpc.Flooding}, {Rule: ldpc.SPA}, {Rule: ldpc.SPA, Schedule: ldpc.Flooding},
		{Rule: ldpc.OMS, Bits: 8}, {Rule: ldpc.OMS}, {Rule: ldpc.OMS, Bits: 32},
		{Rule: ldpc.NMS, Bits: 8}, {Rule: ldpc.NMS}, {Rule: ldpc.NMS, Bits: 32},
	} {
		results := must(Run(t.Context(), must(cpu.New(code, settings, cpu.Options{})), Plan{EbN0: []float64{1, 3}, Frames: 200, Seed: 1}))
		low, high := results.Points[0], results.Points[1]
		counts = append(counts, fmt.Sprintf("%d/%d", low.BitErrors+high.BitErrors, low.Iterations+high.Iterations))
	}
	if got := strings.Join(counts, " "); got != known[revision] {
		t.Errorf("bit errors/iterations are %q, but revision %d has %q", got, revision, known[revision])
	}
}

func TestExtendingEqualsOneRun(t *testing.T) {
	measure := measurer(t)
	proptest.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 3).Draw(t, "shards")
		long := Plan{EbN0: []float64{3, 0}, Shard: Shard{rapid.IntRange(0, count-1).Draw(t, "index"), count}}
		short := Plan{EbN0: long.EbN0[rapid.IntRange(0, 1).Draw(t, "first point"):], Shard: long.Shard}
		most := rapid.Int64Range(1, 500).Draw(t, "frames")
		fewer := rapid.Int64Range(1, most).Draw(t, "fewer")
		long.Frames, short.Frames = most, fewer
		if quota := rapid.Int64Range(0, 40).Draw(t, "errors"); quota > 0 {
			short.Frames, short.MinErrors, short.MaxFrames = 0, rapid.Int64Range(1, quota).Draw(t, "fewer errors"), fewer
			if rapid.Bool().Draw(t, "both stop on errors") {
				long.Frames, long.MinErrors, long.MaxFrames = 0, quota, most
			}
		}
		want := measure(long)
		long.Resume = measure(short)
		before := stored(long.Resume)
		short.Resume = measure(long)
		samePoints(t, short.Resume, want)
		samePoints(t, long.Resume, before)
		for _, point := range measure(short).allPoints() { // asking for less drops nothing
			if kept := want.allPoints()[new(Results).indexOf(want.allPoints(), point.EbN0)]; point.Frames != kept.Frames || point.Partial {
				t.Fatalf("%+v became %+v", kept, point)
			}
		}
	})
}

func shardsOf(measure func(Plan) *Results, plan Plan, count int) (shards []*Results) {
	for index := range count {
		plan.Shard = Shard{index, count}
		shards = append(shards, measure(plan))
	}
	return shards
}

func TestMergedShardsEqualOneRun(t *testing.T) {
	measure := measurer(t)
	proptest.Check(t, func(t *rapid.T) {
		plan := Plan{EbN0: []float64{-1}, Frames: rapid.Int64Range(1, 600).Draw(t, "frames"), Seed: 3}
		shards := rapid.Permutation(shardsOf(measure, plan, rapid.IntRange(2, 5).Draw(t, "shards"))).Draw(t, "order")
		split := rapid.IntRange(1, len(shards)-1).Draw(t, "split")
		part, err := Merge(shards[:split]...)
		if !errors.Is(err, ErrIncomplete) || !part.allPoints()[0].Partial {
			t.Fatalf("got %+v, %v", part, err)
		}
		plan.Resume = stored(must(Merge(append(shards[split:], stored(part))...)))
		samePoints(t, plan.Resume, measure(Plan{EbN0: plan.EbN0, Frames: plan.Frames, Seed: 3}))
		plan.Frames += 70
		samePoints(t, measure(plan), measure(Plan{EbN0: plan.EbN0, Frames: plan.Frames, Seed: 3}))
	})
}

func TestShardsShareTheErrors(t *testing.T) {
	measure := measurer(t)
	plan := Plan{EbN0: []float64{2}, MinErrors: 10, MaxFrames: 1e6}
	sum := stored(must(Merge(shardsOf(measure, plan, 3)...)))
	point := sum.Points[0]
	if rarest := tallyOf(sum.Code, point, Shard{}).rarest; point.Partial || rarest < 12 || rarest > 20 {
		t.Errorf("three shards of 4 errors gave %+v", point)
	}
	plan.Resume = sum
	if _, err := Run(t.Context(), smallDecoder(t, cpu.Options{}), plan); !errors.Is(err, ErrMismatch) {
		t.Errorf("extending a sum with gaps gave %v", err)
	}
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	measure := measurer(t)
	plan := Plan{EbN0: []float64{1, 2}, Frames: 400}
	s, whole := shardsOf(measure, plan, 5), measure(plan)
	edited := func(edit func(*Results)) *Results {
		results := stored(s[1])
		edit(results)
		return results
	}
	unreached := edited(func(r *Results) { r.setPoints([]Point{r.Points[0], {EbN0: 2, Stop: r.Stop}}) })
	shorter := measure(Plan{EbN0: plan.EbN0, Frames: 100, Shard: Shard{1, 5}})
	for _, c := range []struct {
		all  []*Results
		kind error
		want string
	}{
		{nil, ErrInvalidResults, "none"},
		{[]*Results{s[1]}, ErrIncomplete, "at 1, 2 dB, shards 0, 2-4 of 5 are missing"},
		{[]*Results{s[0], unreached, s[2], s[3], s[4]}, ErrIncomplete, "at 2 dB, shard 1 of 5 is unfinished"},
		{[]*Results{s[0], shorter, s[2], s[3], s[4]}, ErrIncomplete, `input 2 has "100 frames", not "400 frames"`},
		{[]*Results{s[0], s[1], s[0]}, ErrMismatch, "both input 1 and input 3"},
		{[]*Results{s[1], whole}, ErrMismatch, "input 2 holds a whole run"},
		{[]*Results{whole, whole}, ErrMismatch, "input 2 duplicates"},
		{[]*Results{s[0], shardsOf(measure, plan, 2)[1]}, ErrMismatch, "one in 2"},
		{[]*Results{s[0], edited(func(r *Results) { r.Seed++ })}, ErrMismatch, "seed 1, not 0"},
		{[]*Results{s[0], edited(func(r *Results) { r.Revision = 99 })}, ErrMismatch, "revision 99"},
		{[]*Results{edited(func(r *Results) { r.Revision = 0 })}, ErrMismatch, "no recorded revision"},
		{[]*Results{s[0], edited(func(r *Results) { r.Code.Hash = "other" })}, ErrMismatch, "hash other"},
		{[]*Results{s[0], edited(func(r *Results) { r.Settings.Iterations++ })}, ErrMismatch, "16 iterations"},
	} {
		sum, err := Merge(c.all...)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) || (sum != nil) != errors.Is(err, ErrIncomplete) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	joined := must(Merge(append(shardsOf(measure, Plan{EbN0: []float64{2}, Frames: 400}, 2), measure(Plan{EbN0: []float64{1}, Frames: 400}))...))
	slices.Reverse(joined.Points)
	samePoints(t, joined, whole)
}

func TestSquaresAddBeyondOneWord(t *testing.T) {
	part := Errors{FrameErrors: 1, SumSquares: new(big.Int).Lsh(big.NewInt(3), 63)}
	var sum burstTally
	sum.merge(part)
	sum.merge(part)
	if sum.squaresHigh != 3 || sum.squaresLow != 0 {
		t.Errorf("got %+v", sum)
	}
}

func TestAFailedSaveEndsTheRun(t *testing.T) {
	full := errors.New("disk full")
	var last *Results
	plan := Plan{EbN0: []float64{1, 2}, Frames: 1e12, SavePeriod: time.Millisecond, Save: func(r *Results) error {
		if last != nil && len(last.Points) > 0 {
			return full
		}
		last = stored(r)
		return nil
	}}
	_, err := Run(t.Context(), smallDecoder(t, cpu.Options{}), plan)
	if !errors.Is(err, full) || errors.Is(err, context.Canceled) || !last.Points[0].Partial || len(last.EmptyPoints) != 1 {
		t.Errorf("got %v after %+v", err, last)
	}
}

// rightFrom returns the iteration from which a class was right, or 0 if it ended wrong.
func rightFrom(trace *Trace, class int) (iteration int) {
	for _, step := range slices.Backward(trace.Steps[1:]) {
		if step.ClassErrors[class] > 0 {
			break
		}
		iteration = step.Iteration
	}
	return iteration
}

func TestReplayEndsAsTheRunDid(t *testing.T) {
	code := testcode.Staircase(t, 1, 101, 50)
	open := func(s ldpc.Settings) (ldpc.Decoder, error) { return cpu.New(code, s, cpu.Options{Threads: 1}) }
	for _, settings := range []ldpc.Settings{{Iterations: 130}, {Rule: ldpc.SPA, Iterations: 8}, {Rule: ldpc.OMS, Iterations: 8}} {
		results := must(Run(t.Context(), must(open(settings)), Plan{EbN0: []float64{1}, Frames: 100, Seed: 5, Shard: Shard{1, 2}}))
		got := newTally(results.Code, results.Stop, results.Shard)
		if settings.Iterations > everyIterationUpTo { // a trace then skips iterations
			results, got.settling = withoutSettling(results), nil
		}
		for frame := int64(64); frame < 100; frame++ {
			trace := must(Replay(t.Context(), code, open, ReplayPlan{Seed: 5, EbN0: 1, Frame: frame, Settings: settings, From: results}))
			last := trace.Steps[len(trace.Steps)-1]
			got.frames, got.iterations = got.frames+1, got.iterations+int64(last.Iteration)
			got.info.count(frame, int32(last.InfoErrors))
			for c, columns := range trace.WrongColumns {
				got.classes[c].count(frame, int32(len(columns)))
			}
			for c := range got.settling {
				got.settling[c].Frames++
				if from := rightFrom(trace, c); from > 0 {
					got.settling[c].add(from, 1)
				}
			}
			if last.Unsatisfied == 0 && slices.Max(last.ClassErrors) > 0 {
				got.undetected++
				got.firstUndetected.add(frame)
			}
			if first := trace.Steps[0]; first.Unsatisfied == 0 || first.InfoErrors > code.K()/3 {
				t.Errorf("frame %d starts with %+v", frame, first)
			}
		}
		if want := results.Points[0]; !reflect.DeepEqual(got.point(Point{EbN0: 1, EsN0: want.EsN0}), want) || want.FrameErrors == 0 {
			t.Errorf("%v: got %+v, want %+v", settings, got.point(Point{EbN0: 1, EsN0: want.EsN0}), want)
		}
	}
}
