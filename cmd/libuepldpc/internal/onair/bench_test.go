package onair

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

func BenchmarkDecodeFrames(b *testing.B) {
	const frames, mean = 1000, 2.8 // of an LLR at 1.5 dB
	code, err := codefile.Read("nr:k=2048,n=4096")
	check(b, err)
	inner, err := cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 1})
	check(b, err)
	random, size := rand.New(rand.NewPCG(3, 3)), frames*code.Transmitted()
	info, stored, llrs, wide := make([]byte, frames*code.K()), make([]byte, size), make([]float32, size), make([]float64, size)
	for i := range info {
		info[i] = byte(random.IntN(2))
	}
	check(b, Encode(code, stored, info))
	for i, bit := range stored {
		wide[i] = mean*(1-2*float64(bit)) + math.Sqrt(2*mean)*random.NormFloat64()
		llrs[i], stored[i] = float32(wide[i]), byte(int8(math.Round(5*wide[i])))
	}
	decoder := NewDecoder(inner, ldpc.RetryKeepingCertain)
	out := Output{Info: info, Converged: make([]bool, frames)}
	for name, in := range map[string]Input{"f32": {Scale: 1, Float32: llrs}, "f64": {Scale: 1, Float64: wide}, "i8": {Scale: 0.2, Int8: stored}} {
		in.Frames = frames
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				check(b, decoder.DecodeFrames(in, out))
			}
		})
	}
}
