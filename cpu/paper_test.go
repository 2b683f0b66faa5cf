package cpu_test

import (
	"sync"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/ldpc"
)

var buildPaperCode = sync.OnceValues(func() (*ldpc.Code, error) {
	code, _, err := design.Build(background, design.Paper())
	return code, err
})

func paperCode(t testing.TB) *ldpc.Code {
	t.Helper()
	code, err := buildPaperCode()
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// BenchmarkDecode times one core on the cap 0.35 code at 1.5 dB, from float LLRs to bits.
func BenchmarkDecode(b *testing.B) {
	code := paperCode(b)
	ch, err := channel.New(code, 1, 1.5)
	if err != nil {
		b.Fatal(err)
	}
	input := ldpc.NewBatch(code, 2048)
	ch.NewSource().Fill(input, make([]byte, len(input.Bits)))
	tenOfMinSum := ldpc.Settings{Rule: ldpc.OMS, Bits: 8, Schedule: ldpc.Layered, Iterations: 10, NoEarlyStop: true}
	for _, backend := range cpu.Backends()[1:] {
		for _, settings := range append(settingsOf(backend.Name), tenOfMinSum) {
			label := backend.Name + "/" + name(settings)
			if settings.NoEarlyStop {
				label += "-ten"
			}
			b.Run(label, func(b *testing.B) {
				if backend.Unavailable != nil {
					b.Skip(backend.Unavailable)
				}
				timeDecoder(b, newDecoder(b, code, settings, cpu.Options{Backend: backend.Name, Threads: 1}), input)
			})
		}
	}
}

func timeDecoder(b *testing.B, decoder ldpc.Decoder, input *ldpc.Batch) {
	for b.Loop() {
		if err := ldpc.DecodeBatch(background, decoder, input); err != nil {
			b.Fatal(err)
		}
	}
	var iterations float64
	for _, count := range input.Iterations {
		iterations += float64(count)
	}
	nanoseconds := float64(b.Elapsed().Nanoseconds()) / float64(b.N)
	b.ReportMetric(1e3*float64(len(input.LLR))/nanoseconds, "Mbit/s")
	b.ReportMetric(iterations*float64(decoder.Describe().Code.Edges())/nanoseconds, "edges/ns")
	b.ReportMetric(iterations/float64(input.Frames), "iterations")
}
