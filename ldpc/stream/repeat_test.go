package stream_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

func TestSaturatedCopiesAddUpToNoCertainBit(t *testing.T) {
	code := testcode.Staircase(t, 1, 200, 100)
	def := code.Definition()
	def.Sent = slices.Repeat(code.Sent(), 2)
	code = must(ldpc.NewCode(def))
	stored := slices.Repeat([]int16{32767}, code.Transmitted())
	stored[7], stored[7+code.N()] = -32767, -32767
	input := must(binary.Append(nil, binary.LittleEndian, stored))
	decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 1}))
	for _, certain := range []bool{false, true} {
		var out bytes.Buffer
		options := stream.DecodeOptions{From: stream.LLRs{Format: stream.Int16}, SaturatedCertain: certain}
		summary := must(stream.Decode(t.Context(), decoder, &out, bytes.NewReader(input), options))
		mended := bytes.Equal(out.Bytes(), make([]byte, (code.K()+7)/8))
		if mended == certain || (summary.Failed > 0) != certain {
			t.Errorf("with certain extremes %t: %d failed, and the bits are %x", certain, summary.Failed, out.Bytes())
		}
	}
}
