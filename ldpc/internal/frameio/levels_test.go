package frameio

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
)

// fetchBytes returns the second of two frames of random bytes.
func fetchBytes(tb testing.TB, format LLRFormat, size int, scale fixed.Scale) (*LLRReader, *Chunk) {
	tb.Helper()
	stored := make([]byte, 2*size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(stored)
	reader, err := NewLLRReader(bytes.NewReader(stored), format, size)
	if err != nil {
		tb.Fatal(err)
	}
	chunk, levels := new(Chunk), make([]int8, size)
	reader.Fetch(chunk, 1)
	if reader.NewLevelConverter(scale).Convert(chunk, 0, levels) {
		tb.Fatal("the first frame was not checked for hard decisions")
	}
	if err := reader.Convert(chunk, 0, make([]float32, size), levels, scale); err != nil {
		tb.Fatal(err)
	}
	reader.Fetch(chunk, 1)
	return reader, chunk
}

func TestLevelsEqualThoseMadeFromFloats(t *testing.T) {
	const size = 4099
	for _, format := range []LLRFormat{{}, {FlipSign: true}, {SaturatedCertain: true}, {Scale: 0.3}, {Scale: 50, FlipSign: true}} {
		for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.OMS} {
			format.Name = Int8
			scale := fixed.ScaleOf(rule)
			reader, chunk := fetchBytes(t, format, size, scale)
			got, want, c := make([]int8, size), make([]int8, size), reader.NewLevelConverter(scale)
			if err := reader.Convert(chunk, 0, make([]float32, size), want, scale); err != nil {
				t.Fatal(err)
			}
			if !c.Convert(chunk, 0, got) || !slices.Equal(got, want) {
				t.Errorf("%+v, %s: the levels differ", format, rule)
			}
			if rule == ldpc.AMin && format.Scale == 0 && !format.SaturatedCertain && c.sign == 0 {
				t.Errorf("%+v takes a look-up for each LLR", format)
			}
			if reader.Fetch(chunk, 1); c.Convert(chunk, 0, got) {
				t.Error("the end of the input gave a frame")
			}
		}
	}
}

func BenchmarkInt8ToLevels(b *testing.B) {
	const size = 4096
	reader, chunk := fetchBytes(b, LLRFormat{Name: Int8}, size, fixed.AMinScale)
	llrs, levels, c := make([]float32, size), make([]int8, size), reader.NewLevelConverter(fixed.AMinScale)
	b.Run("direct", func(b *testing.B) {
		for b.SetBytes(size); b.Loop(); {
			c.Convert(chunk, 0, levels)
		}
	})
	b.Run("through floats", func(b *testing.B) {
		for b.SetBytes(size); b.Loop(); {
			_ = reader.Convert(chunk, 0, llrs, levels, fixed.AMinScale)
		}
	})
}
