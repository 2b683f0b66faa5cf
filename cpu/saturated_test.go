package cpu_test

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func named(t *testing.T, name string) *ldpc.Code {
	t.Helper()
	code, err := standard.Code(name)
	if name == "paper" {
		code, _, err = design.Build(background, design.Paper().WithMaxRho(0.35))
	}
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func TestSaturatedFramesDecode(t *testing.T) {
	const frames = 3
	for _, name := range []string{"paper", "dvbs2:n=16200,rate=1/2", "nr:k=1000,n=2000", "nr:k=200,n=1400", "wifi:n=1944,rate=3/4"} {
		code := named(t, name)
		for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.SPA, ldpc.OMS, ldpc.NMS} {
			// At a gain of 150 about a third of the levels are soft, and at 1e6 none.
			for _, gain := range []float64{150, 1e6} {
				input, sent := testcode.Clipped(t, code, frames, gain)
				floats := &ldpc.Batch{Frames: frames}
				for _, level := range input.Quantized {
					floats.LLR = append(floats.LLR, float32(level)*200/127)
				}
				for _, input := range []*ldpc.Batch{input, floats} {
					got := decode(t, code, ldpc.Settings{Rule: rule, Iterations: 25}, cpu.Options{Threads: 2}, input)
					if !bytes.Equal(got.Bits, sent) || slices.Contains(got.Converged, false) {
						t.Errorf("%s, %s, gain %g, quantized %t: converged %v", name, rule, gain, input.LLR == nil, got.Converged)
					}
				}
			}
		}
	}
}

func TestTwinsRetryAlike(t *testing.T) {
	code := named(t, "nr:k=200,n=400")
	input, sent := testcode.Clipped(t, code, 70, 1e6)
	eachBackend(t, cpu.Backends()[1:], func(t *testing.T, backend string) {
		for _, options := range []cpu.Options{{Threads: 1}, {Threads: 3, Layout: cpu.InterFrame}, {Threads: 2, Layout: cpu.IntraFrame}} {
			options.Backend = backend
			if got := compareWithScalar(t, code, ldpc.Settings{Iterations: 15}, options, input); !bytes.Equal(got.Bits, sent) {
				t.Errorf("%v: converged %v", options, got.Converged)
			}
		}
	})
}

func TestRetryPolicies(t *testing.T) {
	code := named(t, "wifi:n=648,rate=1/2")
	decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const rest = 100 // a level that is large, but not certain
	for _, c := range []struct {
		retry        ldpc.Retry
		wrong, right int8
		mended       bool
	}{
		{ldpc.RetrySaturated, -127, 127, true},
		{ldpc.RetrySaturated, -128, 127, true},
		{ldpc.RetrySaturated, -127, rest, false},
		{ldpc.RetryKeepingCertain, -127, 127, false},
		{ldpc.RetryNever, -127, 127, false},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			batch := ldpc.NewQuantizedBatch(code, 1)
			batch.Retry, batch.Quantized = c.retry, slices.Repeat([]int8{c.right}, code.N())
			batch.Quantized[0] = c.wrong
			allocations := testing.AllocsPerRun(3, func() { err = ldpc.DecodeBatch(background, decoder, batch) })
			if err != nil || allocations != 0 || batch.Converged[0] != c.mended || (batch.Bits[0] < 0x80) != c.mended {
				t.Errorf("%v, %g allocations, converged %v, bits %x", err, allocations, batch.Converged, batch.Bits[0])
			}
		})
	}
	certain := &ldpc.Batch{Frames: 1, LLR: slices.Repeat([]float32{1000}, code.N())}
	certain.LLR[0] = float32(math.Inf(-1))
	if got := decode(t, code, ldpc.Settings{}, cpu.Options{}, certain); got.Converged[0] || got.Bits[0] < 0x80 {
		t.Error("a certain float was overturned")
	}
}

func TestAFailedRetryChangesNothing(t *testing.T) {
	code := named(t, "wifi:n=648,rate=1/2")
	decoder, err := cpu.New(code, ldpc.Settings{Iterations: 10}, cpu.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var results []*ldpc.Batch
	for _, retry := range []ldpc.Retry{ldpc.RetrySaturated, ldpc.RetryNever} {
		batch, _ := testcode.Frames(t, code, 1, 5, 2)
		for j := range batch.LLR {
			batch.LLR[j] *= 50
		}
		batch.Retry, batch.Posteriors = retry, make([]float32, len(batch.LLR))
		if err := ldpc.DecodeBatch(background, decoder, batch); err != nil {
			t.Fatal(err)
		}
		batch.Retry, results = 0, append(results, batch)
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("hopeless frames differ after a retry")
	}
}
