package sim_test

import (
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// peel fills each erasure that is alone in a check, until none is.
func peel(code *ldpc.Code, llrs []float32) {
	for changed := true; changed; {
		changed = false
		for i := range code.M() {
			if erased := slices.DeleteFunc(slices.Clone(code.Check(i)), func(j int) bool { return llrs[j] != 0 }); len(erased) == 1 {
				llrs[erased[0]], changed = 1, true
			}
		}
	}
}

// A blockFeed asks for one block of frames.
type blockFeed struct {
	first    int64
	taken    bool
	outcomes sim.Outcomes
}

func (f *blockFeed) Next() (int64, int, bool) {
	ok := !f.taken
	f.taken = true
	return f.first, channel.BlockFrames, ok
}

func (f *blockFeed) Done(o *sim.Outcomes) error {
	f.outcomes = sim.Outcomes{Converged: slices.Clone(o.Converged), ClassErrors: slices.Clone(o.ClassErrors)}
	return nil
}

// The short codes have small stopping sets, which a guess of 0 often gets right.
func TestErasureFailuresAreThoseOfPeeling(t *testing.T) {
	for code, probability := range map[*ldpc.Code]float64{
		testcode.Staircase(t, 1, 24, 12): 0.3, testcode.Staircase(t, 1, 500, 250): 0.42, testcode.QuasiCyclic(t, 1, 12, 6, 64): 0.41,
	} {
		ch, err := channel.Open(code, ldpc.Channel{Kind: ldpc.BEC}, 1, probability)
		if err != nil {
			t.Fatal(err)
		}
		for _, settings := range []ldpc.Settings{{}, {Bits: 16}, {Rule: ldpc.SPA}, {Rule: ldpc.NMS, Factor: 1, Schedule: ldpc.Flooding}} {
			settings.Iterations = 200
			decoder, err := cpu.New(code, settings, cpu.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			feed, batch := &blockFeed{}, ldpc.NewBatch(code, channel.BlockFrames)
			if err := sim.Run(t.Context(), decoder, ch, feed); err != nil {
				t.Fatal(err)
			}
			ch.NewSource().Fill(batch, batch.Bits)
			var converged []bool
			var left []int32
			for llrs := range slices.Chunk(batch.LLR, code.N()) {
				peel(code, llrs)
				converged = append(converged, !slices.Contains(llrs, 0))
				for _, class := range code.Classes() {
					left = append(left, int32(len(slices.DeleteFunc(slices.Clone(class.Columns), func(j int) bool { return llrs[j] != 0 }))))
				}
			}
			if !slices.Equal(feed.outcomes.ClassErrors, left) || !slices.Equal(feed.outcomes.Converged, converged) {
				t.Errorf("n = %d, %+v:\ngot  %v\nwant %v", code.N(), settings, feed.outcomes.ClassErrors, left)
			}
			if !slices.Contains(converged, true) || !slices.Contains(converged, false) {
				t.Errorf("n = %d: the frames must include successes and failures", code.N())
			}
		}
	}
}
