package stream_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/erasure"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

// The plain way peels the columns whose posterior is 0. Zero words always converge.
func TestUndecidedFramesAreThoseThatDoNotPeel(t *testing.T) {
	const frames = 300
	code, random := testcode.Staircase(t, 1, 203, 100), rand.New(rand.NewPCG(1, 1))
	batch := ldpc.NewBatch(code, frames)
	batch.Undecided = make([]byte, len(batch.Bits))
	for j := range batch.LLR {
		if random.Float64() > 0.7*float64(j)/float64(len(batch.LLR)) {
			batch.LLR[j] = 20
		}
	}
	for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.NMS, ldpc.SPA} {
		decoder := must(cpu.New(code, ldpc.Settings{Rule: rule}, cpu.Options{Threads: 2}))
		if err := ldpc.DecodeBatch(t.Context(), decoder, batch); err != nil {
			t.Fatal(err)
		}
		var want, got []bool
		for undecided := range slices.Chunk(batch.Undecided, code.WordBytes()) {
			want = append(want, !erasure.NewPeeler(code).Peel(undecided))
		}
		summary := must(stream.Decode(t.Context(), decoder, io.Discard, bytes.NewReader(floats(batch.LLR)), stream.DecodeOptions{
			Report: func(_ int64, ok []bool, _ []int32) error { got = append(got, ok...); return nil },
		}))
		failed := int64(must(stream.FailUndecided(decoder, batch)))
		if !slices.Equal(got, want) || !slices.Equal(batch.Converged, want) || summary.Failed != failed || summary.Undecided != failed || failed < 50 || failed > 250 {
			t.Errorf("%s: %d frames are undecided, and the stream gave %+v", rule, failed, summary)
		}
	}
}

func TestZerosThatAreNoErasureDoNotFail(t *testing.T) {
	for _, c := range []struct {
		def   ldpc.Definition
		input string
	}{
		{ldpc.Definition{N: 2, Checks: [][]int{{0, 1}}}, "3 -3"}, // both posteriors cancel
		{ldpc.Definition{N: 4, Checks: [][]int{{0, 1}, {1, 2}, {2, 3}}, Punctured: []int{1, 2}}, "0 3"},
	} {
		decoder := must(cpu.New(must(ldpc.NewCode(c.def)), ldpc.Settings{Rule: ldpc.SPA}, cpu.Options{}))
		options := stream.DecodeOptions{From: stream.LLRs{Format: stream.TextLLRs}}
		if summary := must(stream.Decode(t.Context(), decoder, io.Discard, strings.NewReader(c.input), options)); summary.Frames != 1 || summary.Undecided != 0 {
			t.Errorf("%q: %+v", c.input, summary)
		}
	}
}

// Later chunks are converted at the same time as the faulty one.
func TestNothingFollowsAFault(t *testing.T) {
	decoder := must(cpu.New(testcode.Staircase(t, 1, 256, 128), ldpc.Settings{}, cpu.Options{Threads: 2}))
	rows := strings.Repeat(strings.Repeat("-0 9.5 ", 128)+"\n", 700)
	input := rows + "7 x" + strings.Repeat(" 7", 254) + "\n" + rows + "y\n"
	var got bytes.Buffer
	summary, err := stream.Decode(t.Context(), decoder, &got, strings.NewReader(input), stream.DecodeOptions{From: stream.LLRs{Format: stream.TextLLRs}})
	if err == nil || !strings.Contains(err.Error(), `line 701, value 2: "x"`) || summary.Frames != 700 || got.Len() != 700*16 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

// After the opening, int8 frames skip the floats, which then hold an earlier frame.
func TestFewErasuresLateInAnInt8StreamAreJudged(t *testing.T) {
	const n, frames = 256, 6000
	def := ldpc.Definition{N: n}
	for j := 0; j < n; j += 2 {
		def.Checks = append(def.Checks, []int{j, j + 1})
	}
	decoder := must(cpu.New(must(ldpc.NewCode(def)), ldpc.Settings{}, cpu.Options{Threads: 1}))
	input := bytes.Repeat([]byte{20}, n*frames)
	for f := frames / 2; f < frames; f++ {
		clear(input[f*n:][:2])
	}
	options := stream.DecodeOptions{From: stream.LLRs{Format: stream.Int8}}
	if summary := must(stream.Decode(t.Context(), decoder, io.Discard, bytes.NewReader(input), options)); summary.Undecided != frames/2 {
		t.Errorf("got %+v, want %d undecided frames", summary, frames/2)
	}
}
