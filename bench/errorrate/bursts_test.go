package errorrate

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/bench/internal/interval"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A regime fails frames at the rate fer, each with a burst drawn from a list, so
// its true BER is known. A trial ends after the given frames or failures.
type regime struct {
	name             string
	size             int
	bursts           []int32
	fer              float64
	frames, failures int64
	// most is the highest acceptable coverage. With few failures the counts are
	// coarse, and any valid interval covers more than 95%.
	most float64
}

const trials = 4000

// coverage returns how often our interval, and a binomial one on bits, hold the true BER.
func (r regime) coverage() (ours, binomial float64) {
	random := rand.New(rand.NewPCG(1, 2))
	truth := 0.0
	for _, burst := range r.bursts {
		truth += r.fer * float64(burst) / float64(len(r.bursts)*r.size)
	}
	for range trials {
		var tally burstTally
		var frames int64
		for r.failures == 0 || tally.failed < r.failures {
			if frames += 1 + int64(random.ExpFloat64()/-math.Log1p(-r.fer)); frames > r.frames {
				frames = r.frames
				break
			}
			tally.add(r.bursts[random.IntN(len(r.bursts))])
		}
		if e := tally.errors(frames, r.size); e.BERLow <= truth && truth <= e.BERHigh {
			ours++
		}
		if _, low, high := interval.Estimate(float64(frames)*float64(r.size), float64(tally.sum), float64(tally.sum), 1); low <= truth && truth <= high {
			binomial++
		}
	}
	return ours / trials, binomial / trials
}

func (r regime) test(t *testing.T) (binomial float64) {
	t.Helper()
	tolerance := 3 * math.Sqrt(0.95*0.05/trials)
	ours, binomial := r.coverage()
	t.Logf("%-40s covers %.1f%%; binomial on bits %.1f%%", r.name, 100*ours, 100*binomial)
	if ours < 0.95-tolerance || ours > r.most+tolerance {
		t.Errorf("%s: coverage %.3f, want 0.95 to %.2f within %.3f", r.name, ours, r.most, tolerance)
	}
	return binomial
}

func TestIntervalsCoverModelBursts(t *testing.T) {
	heavy := []int32{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 8, 30, 60}
	even := []int32{20, 30, 40, 50, 60}
	for _, r := range []regime{
		{"single errors, 1000 failures", 410, []int32{1}, 1e-3, 1e6, 0, 0.95},
		{"even bursts, 300 failures", 410, even, 1e-6, 3e8, 0, 0.96},
		{"even bursts, FER 0.99", 410, even, 0.99, 400, 0, 0.96},
		{"even bursts, FER 1", 410, even, 1, 400, 0, 0.96},
		{"heavy tail, 1 failure", 410, heavy, 1e-4, 1e4, 0, 1},
		{"heavy tail, 10 failures", 410, heavy, 1e-3, 1e4, 0, 1},
		{"heavy tail, 30 failures", 410, heavy, 1e-3, 3e4, 0, 0.99},
		{"heavy tail, stop at 100 failures", 410, heavy, 1e-3, 1e9, 100, 0.97},
		{"heavy tail, 1000 failures", 410, heavy, 1e-2, 1e5, 0, 0.96},
	} {
		r.test(t)
	}
}

// burstRecorder keeps the errors of each frame in each class.
type burstRecorder struct {
	sync.Mutex
	next   int64
	errors [][3]int32
}

func (r *burstRecorder) Next() (int64, int, bool) {
	r.Lock()
	defer r.Unlock()
	r.next += channel.BlockFrames
	return r.next - channel.BlockFrames, channel.BlockFrames, r.next <= int64(len(r.errors))
}

func (r *burstRecorder) Done(o *sim.Outcomes) error {
	for f := range o.Frames {
		r.errors[int(o.First)+f] = [3]int32(o.ClassErrors[3*f:])
	}
	return nil
}

func TestIntervalsCoverTheDecodersBursts(t *testing.T) {
	if testing.Short() {
		t.Skip("decodes 12,800 frames of the paper's code")
	}
	code, _, err := design.Build(t.Context(), design.Paper())
	if err != nil {
		t.Fatal(err)
	}
	recorder := &burstRecorder{errors: make([][3]int32, 200*channel.BlockFrames)}
	decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{}))
	if err := sim.Run(t.Context(), decoder, must(channel.New(code, 1, 1.1)), recorder); err != nil {
		t.Fatal(err)
	}
	for c, class := range code.Classes()[:2] {
		var bursts []int32
		for _, frame := range recorder.errors {
			if frame[c] > 0 {
				bursts = append(bursts, frame[c])
			}
		}
		fer := float64(len(bursts)) / float64(len(recorder.errors))
		for _, stop := range []struct {
			failures int64
			most     float64
		}{{10, 1}, {30, 0.99}, {100, 0.97}, {1000, 0.96}} {
			name := fmt.Sprintf("%s, stop at %d failures", class.Name, stop.failures)
			if binomial := (regime{name, len(class.Columns), bursts, fer, 1e9, stop.failures, stop.most}).test(t); binomial > 0.5 {
				t.Errorf("%s: binomial intervals cover %.2f, so these bursts test nothing", name, binomial)
			}
		}
	}
}

func TestNoErrorsGiveTheFrameBound(t *testing.T) {
	e := new(burstTally).errors(1000, 410)
	if want := 1 - math.Pow(0.025, 1.0/1000); e.BER != 0 || e.BERLow != 0 || !interval.Near(e.BERHigh, want) {
		t.Errorf("got %+v, want a bound of %g", e, want)
	}
}

func TestAnyCountsGiveValidIntervals(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, ldpc.MaxLength).Draw(t, "size")
		bursts := rapid.SliceOfN(rapid.Int32Range(0, int32(size)), 1, 50).Draw(t, "bursts")
		frames := int64(len(bursts)) + rapid.Int64Range(0, 1<<42).Draw(t, "clean frames")
		var tally burstTally
		for _, burst := range bursts {
			tally.add(burst)
		}
		if err := tally.errors(frames, size).check(frames, int64(size)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSquaresPassSixtyFourBits(t *testing.T) {
	const frames = 1<<24 + 1
	var tally burstTally
	for range frames {
		tally.add(ldpc.MaxLength)
	}
	if e := tally.errors(frames, ldpc.MaxLength); e.SumSquares.Cmp(new(big.Int).Lsh(big.NewInt(frames), 40)) != 0 || e.BER != 1 {
		t.Errorf("got %+v", e)
	}
}
