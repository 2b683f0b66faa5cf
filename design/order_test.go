package design_test

import (
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Each example runs where a good part of its frames fail, so that few are needed.
// The 95% intervals of neighbouring classes must not overlap. That is strict, since
// the classes of a frame tend to fail together.
func TestExamplesComeOutInOrder(t *testing.T) {
	for _, c := range []struct {
		name   string
		ebn0   float64
		frames int64
	}{
		{"two-classes-rate-1-3", 0.3, 1000},
		{"four-classes-rate-1-3", 0.2, 3000},
		{"two-classes-rate-3-4", 2.1, 1000},
		{"four-classes-rate-3-4", 2.0, 3000},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			spec, err := design.ReadSpec("../examples/" + c.name + ".toml")
			if err != nil {
				t.Fatal(err)
			}
			code, report, err := design.Build(t.Context(), spec)
			if err != nil || report.FourCycles > 0 {
				t.Fatalf("report %+v, error %v", report, err)
			}
			decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			results, err := errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{c.ebn0}, Frames: c.frames, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			classes := results.Points[0].Classes[:len(spec.Classes)]
			for j, worse := range classes[1:] {
				if better := classes[j]; better.BERHigh >= worse.BERLow {
					t.Errorf("%s has a BER of up to %.3g, and %s from %.3g", better.Name, better.BERHigh, worse.Name, worse.BERLow)
				}
			}
		})
	}
}
