package throughput_test

import (
	"context"
	"errors"
	"math"
	"os"
	"testing"
	"time"

	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// idleDecoder is as fast as can be: it returns every batch untouched.
type idleDecoder struct{ ldpc.Decoder }

func (idleDecoder) Decode(ctx context.Context, stream ldpc.Stream) error {
	for {
		batch, _ := stream.Next(ctx, true)
		if batch == nil {
			return nil
		}
		if err := stream.Done(batch); err != nil {
			return err
		}
	}
}

func TestThroughputShowsWhichDecoderWorks(t *testing.T) {
	code := testcode.Staircase(t, 1, 300, 100)
	working, err := cpu.New(code, ldpc.Settings{Iterations: 6, NoEarlyStop: true}, cpu.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	plan := throughput.Plan{EbN0: 12, Batches: []int{0, 7}, Simulation: true, Repeats: 2, Duration: time.Millisecond}
	report, err := throughput.Run(t.Context(), []ldpc.Decoder{working, idleDecoder{working}}, plan)
	if err != nil || len(report.Results) != 6 {
		t.Fatal(report, err)
	}
	for _, s := range report.Results[:3] {
		edges := s.CodedMbps / 300 * 6 * float64(code.Edges()) / 1e3
		if s.FER != 0 || s.FERHigh <= 0 || s.MeanIterations != 6 || math.Abs(s.InfoMbps/s.CodedMbps-code.Rate()) > 1e-9 ||
			math.Abs(s.EdgeUpdatesPerNs/edges-1) > 1e-9 || s.CodedMbpsLow > s.CodedMbps || s.CodedMbps > s.CodedMbpsHigh {
			t.Errorf("%#v", s)
		}
	}
	for _, s := range report.Results[3:] {
		if s.FER != 1 {
			t.Errorf("%v: a decoder that does nothing has FER %g", s, s.FER)
		}
	}
	if r := report.Ratios; len(r) == 0 || r[0].Case != 2 || r[0].Baseline != 0 || r[0].Low <= 0 || r[0].Ratio > r[0].High {
		t.Errorf("the simulation is not set against its decoder: %+v", r)
	}
	plan.Batches = []int{-1}
	if _, err := throughput.Run(t.Context(), []ldpc.Decoder{working}, plan); !errors.Is(err, throughput.ErrInvalidPlan) {
		t.Errorf("a negative batch size gave %v", err)
	}
}

// Two independent simulations of one decoder must agree within their intervals.
func TestAFF3CTReproducesOurErrorRate(t *testing.T) {
	program := os.Getenv("UEPLDPC_AFF3CT")
	if program == "" {
		t.Skip("set UEPLDPC_AFF3CT to the path of an AFF3CT program")
	}
	decoder, err := cpu.New(testcode.Irregular(t, 1, 400, 200, 9), ldpc.Settings{Rule: ldpc.SPA}, cpu.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	report, err := throughput.Run(t.Context(), []ldpc.Decoder{decoder}, throughput.Plan{EbN0: 6, Repeats: 3, AFF3CT: program})
	if err != nil {
		t.Fatal(err)
	}
	if ours, theirs := report.Results[0], report.Results[1]; ours.FERLow > theirs.FERHigh || theirs.FERLow > ours.FERHigh || ours.FER > 0.9 {
		t.Errorf("our FER is %g, and AFF3CT's %g", ours.FER, theirs.FER)
	}
}
