package search

import (
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/ldpc"
)

// No cap of the paper keeps both of these bounds.
func TestTheTunedExamplesKeepTheirBoundsOnAnotherMatrix(t *testing.T) {
	needVectors(t)
	for _, name := range []string{"tuned", "tuned-c1"} {
		spec := must(design.ReadSpec("../../examples/" + name + ".toml"))
		spec.Seed = 77
		code := must2(design.Build(t.Context(), spec))
		decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{}))
		rates := must(errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{1}, Frames: 15000, Seed: 77})).Points[0].Classes
		if rates[0].BERHigh > 1e-3 || rates[1].BERHigh > 3.2e-3 || len(code.Classes()[0].Columns) != 410 || code.Edges() > 20192 {
			t.Errorf("%s: %d edges, C1 up to %.2e, C2 up to %.2e", name, code.Edges(), rates[0].BERHigh, rates[1].BERHigh)
		}
	}
}

// So few frames cannot confirm the bounds, but they refute them if a class is about twice as bad.
func TestTheQuasiCyclicExampleIsNearItsBoundsOnAnotherMatrix(t *testing.T) {
	needVectors(t)
	spec := design.TunedQC()
	spec.Seed, spec.TrapRounds = 77, 0 // trapping sets do not show at this noise
	code := must2(design.Build(t.Context(), spec))
	decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{}))
	rates := must(errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{1}, Frames: 30000, Seed: 77})).Points[0].Classes
	if rates[0].BERLow > 1e-4 || rates[1].BERLow > 1.37e-3 || len(code.Classes()[0].Columns) != 384 || code.Girth() < 6 {
		t.Errorf("girth %d, C1 from %.2e, C2 from %.2e", code.Girth(), rates[0].BERLow, rates[1].BERLow)
	}
}

func TestTheExampleForBlocksIsNearItsBoundsOnAnotherMatrix(t *testing.T) {
	needVectors(t)
	spec := must(design.ReadSpec("../../examples/tuned-blocks.toml"))
	spec.Seed, spec.TrapRounds = 77, 0
	code := must2(design.Build(t.Context(), spec))
	decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{}))
	rates := must(errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{1}, Frames: 30000, Seed: 77})).Points[0].Classes
	if rates[0].FERLow > 2e-3 || rates[1].BERHigh > 3.2e-3 || len(code.Classes()[0].Columns) != 384 || code.Transmitted() != 4096 {
		t.Errorf("C1's blocks from %.2e, C2 up to %.2e", rates[0].FERLow, rates[1].BERHigh)
	}
}
