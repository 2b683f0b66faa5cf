//go:build cuda

package gpu

import (
	"cmp"
	"context"
	"log"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestMain(m *testing.M) {
	if err := testdriver.Use(); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

var (
	background = context.Background()
	// arithmetics has settings for each path through a check.
	arithmetics = []ldpc.Settings{
		{Rule: ldpc.AMin, Bits: 8}, {Rule: ldpc.AMin, Bits: 16}, {Rule: ldpc.OMS, Bits: 8},
		{Rule: ldpc.OMS, Bits: 16}, {Rule: ldpc.NMS, Bits: 16},
	}
)

func must(t testcode.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// machine sets up the test driver, if it is in use, and wants it clean at the end.
func machine(t *testing.T, config testdriver.Config) {
	t.Helper()
	if testdriver.Emulated() {
		testdriver.Configure(t, config)
		t.Cleanup(func() { testdriver.Snapshot(t).RequireClean(t) })
	}
}

// sized picks the amount of work for the test driver or for a real device.
func sized(emulated, device int) int {
	if testdriver.Emulated() {
		return emulated
	}
	return device
}

// A cleaner is a testing.T or a rapid.T.
type cleaner interface {
	testcode.TB
	Cleanup(func())
}

// kernelsFor lists those that can address a code.
func kernelsFor(t testcode.TB, code *ldpc.Code, settings ldpc.Settings) (kernels []Kernel) {
	t.Helper()
	settings, err := settings.ResolveFor(code)
	must(t, err)
	plan, err := layout.NewPlan(code, settings)
	must(t, err)
	for _, k := range plan.Kernels {
		kernels = append(kernels, Kernel(k.Kind))
	}
	return kernels
}

// newDecoder opens all devices until the test ends, with a free choice of kernel if none is given.
func newDecoder(t cleaner, code *ldpc.Code, settings ldpc.Settings, kernel ...Kernel) *decoder {
	t.Helper()
	settings, err := settings.ResolveFor(code)
	must(t, err)
	d, err := openDecoder(code, settings, Options{Kernel: cmp.Or(kernel...)})
	must(t, err)
	t.Cleanup(func() { must(t, d.Close()) })
	return d
}

func scalarTwin(t testcode.TB, d ldpc.Decoder) ldpc.Decoder {
	t.Helper()
	scalar, err := cpu.New(d.Describe().Code, d.Describe().Settings, cpu.Options{Backend: "scalar"})
	must(t, err)
	return scalar
}

// roomFor returns a batch with input's LLRs, whose every result is wrong until it is written.
func roomFor(code *ldpc.Code, input *ldpc.Batch) *ldpc.Batch {
	out := ldpc.NewBatch(code, input.Frames)
	out.LLR, out.Quantized = input.LLR, input.Quantized
	out.Bits = slices.Repeat([]byte{0x5A}, len(out.Bits))
	out.Posteriors = slices.Repeat([]float32{1e9}, input.Frames*code.N())
	out.Undecided = slices.Clone(out.Bits)
	if input.Settled != nil {
		out.Settled = slices.Repeat([]int32{-1}, len(input.Settled))
	}
	return out
}

func decode(t testcode.TB, d ldpc.Decoder, input *ldpc.Batch) *ldpc.Batch {
	t.Helper()
	out := roomFor(d.Describe().Code, input)
	must(t, ldpc.DecodeBatch(background, d, out))
	return out
}

func requireEqual[T comparable](t testcode.TB, what string, got, want []T) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatal(what, "has length", len(got), "and not", len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatal(what, "differs at", i, "with", got[i], "and not", want[i])
		}
	}
}

func requireSameResults(t testcode.TB, got, want *ldpc.Batch) {
	t.Helper()
	requireEqual(t, "Iterations", got.Iterations, want.Iterations)
	requireEqual(t, "Converged", got.Converged, want.Converged)
	requireEqual(t, "Bits", got.Bits, want.Bits)
	if got.Settled != nil {
		requireEqual(t, "Settled", got.Settled, want.Settled)
	}
	if got.Undecided != nil {
		requireEqual(t, "Undecided", got.Undecided, want.Undecided)
	}
	if got.Posteriors != nil {
		requireEqual(t, "Posteriors", got.Posteriors, want.Posteriors)
	}
}

// requireScalar wants the scalar decoder's results, and returns them.
func requireScalar(t testcode.TB, d ldpc.Decoder, input *ldpc.Batch) *ldpc.Batch {
	t.Helper()
	want := decode(t, scalarTwin(t, d), input)
	requireSameResults(t, decode(t, d, input), want)
	return want
}

// mixedFrames returns frames that alternate between two levels of noise.
func mixedFrames(t testcode.TB, code *ldpc.Code, frames int, low, high float64) *ldpc.Batch {
	t.Helper()
	batch, _ := testcode.Frames(t, code, 1, frames, low)
	noisy, _ := testcode.Frames(t, code, 2, frames, high)
	for f := 1; f < frames; f += 2 {
		copy(nth(batch.LLR, f, code.N()), nth(noisy.LLR, f, code.N()))
	}
	return batch
}

func requireBothEndings(t *testing.T, results *ldpc.Batch) {
	t.Helper()
	if !slices.Contains(results.Converged, true) || !slices.Contains(results.Converged, false) {
		t.Fatalf("the test needs decoded and failed frames, and has %v", results.Converged)
	}
}

// A listFeed hands out given ranges, and keeps the outcomes of each.
type listFeed struct {
	mutex    sync.Mutex
	ranges   []frameRange
	outcomes map[int64][]int32 // by first frame: iterations, errors, then 1 for each converged frame
}

func (f *listFeed) Next() (first int64, frames int, ok bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if len(f.ranges) == 0 {
		return 0, 0, false
	}
	next := f.ranges[0]
	f.ranges = f.ranges[1:]
	return next.first, next.frames, true
}

func (f *listFeed) Done(o *sim.Outcomes) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	values := slices.Concat(f.outcomes[o.First], o.Iterations, o.InfoErrors, o.ClassErrors, o.Settled)
	for _, converged := range o.Converged {
		values = append(values, map[bool]int32{true: 1}[converged])
	}
	f.outcomes[o.First] = values
	return nil
}

func simulate(d ldpc.Decoder, ch *channel.Channel, ranges ...frameRange) (map[int64][]int32, error) {
	feed := &listFeed{ranges: ranges, outcomes: map[int64][]int32{}}
	return feed.outcomes, sim.Run(background, d, ch, feed)
}

func newChannel(t testcode.TB, code *ldpc.Code, ebn0 float64) *channel.Channel {
	t.Helper()
	ch, err := channel.New(code, 0x123456789abcdef, ebn0)
	must(t, err)
	return ch
}

func requireScalarOutcomes(t testcode.TB, d ldpc.Decoder, ch *channel.Channel, ranges ...frameRange) {
	t.Helper()
	want, err := simulate(scalarTwin(t, d), ch, ranges...)
	must(t, err)
	got, err := simulate(d, ch, ranges...)
	must(t, err)
	for _, r := range ranges {
		requireEqual(t, "an outcome", got[r.first], want[r.first])
	}
}
