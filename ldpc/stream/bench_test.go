package stream_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

// In a profile, the serial part is what runs under LLRReader.Fetch.
func BenchmarkDecode(b *testing.B) {
	code := testcode.Staircase(b, 1, 4096, 2048)
	decoder := must(cpu.New(code, ldpc.Settings{}, cpu.Options{}))
	_, sent := testcode.Frames(b, code, 1, 2000, 1)
	for _, format := range []stream.LLRFormat{stream.Float32, stream.Int8, stream.TextLLRs} {
		b.Run(string(format), func(b *testing.B) {
			var received bytes.Buffer
			llrs := stream.LLRs{Format: format}
			must(stream.AddNoise(b.Context(), code, &received, bytes.NewReader(sent), stream.NoiseOptions{EbN0: 3, To: llrs}))
			b.SetBytes(int64(received.Len()))
			for b.Loop() {
				must(stream.Decode(b.Context(), decoder, io.Discard, bytes.NewReader(received.Bytes()), stream.DecodeOptions{From: llrs}))
			}
		})
	}
}
