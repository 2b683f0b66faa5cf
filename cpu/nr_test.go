package cpu_test

import (
	"math"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func nrCode(t testing.TB, block standard.NR) *ldpc.Code {
	t.Helper()
	code, err := block.Code()
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// The counts are from Sionna 2.2.0's LDPC5GDecoder: sum-product, 20 flooding iterations, BPSK.
// Our curve must cross its rate within 0.05 dB, which is about 3 standard deviations of the crossing.
func TestNRAgreesWithSionna(t *testing.T) {
	const withinDB, errors = 0.05, 230
	settings := ldpc.Settings{Rule: ldpc.SPA, Schedule: ldpc.Flooding, Iterations: 20}
	for _, c := range []struct {
		block                standard.NR
		ebn0, errors, frames float64
	}{
		{standard.NR{K: 512, N: 2048}, 0.4, 601, 2850},
		{standard.NR{K: 1000, N: 1250}, 3.0, 1100, 13400},
		{standard.NR{K: 2048, N: 4096}, 1.15, 600, 2650},
	} {
		code, want := nrCode(t, c.block), c.errors/c.frames
		frames := int64(errors / want)
		above, below := measure(t, code, settings, c.ebn0-withinDB, frames).FER, measure(t, code, settings, c.ebn0+withinDB, frames).FER
		offset := withinDB * (2*math.Log(above/want)/math.Log(above/below) - 1)
		t.Logf("%v reaches Sionna's FER %.3g at %+.3f dB", c.block, want, offset)
		if !(above > want && want > below) {
			t.Errorf("%v: FER %.3g and %.3g around %g dB, where Sionna has %.3g", c.block, above, below, c.ebn0, want)
		}
	}
}

func TestNRErrorRateOfTheDefaultDecoder(t *testing.T) {
	const want, frames = 1.3e-2, 12000
	got := measure(t, nrCode(t, standard.NR{K: 2048, N: 4096}), ldpc.Settings{}, 1, frames).FER
	if math.Abs(got-want) > 3.5*math.Sqrt(want/frames) {
		t.Errorf("FER %.2e, want %.2e", got, want)
	}
}

// A modem changes size with every slot: this is the time from a name to the first decoded frame.
func BenchmarkNRFirstFrame(b *testing.B) {
	for _, block := range []standard.NR{{K: 2048, N: 4096}, {K: 8448, N: 25344}, {K: 8000, N: 60000, Qm: 8, RV: 2}} {
		b.Run(block.String(), func(b *testing.B) {
			for b.Loop() {
				code := nrCode(b, block)
				decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 1})
				if err != nil {
					b.Fatal(err)
				}
				batch := ldpc.NewBatch(code, 1)
				for j := range batch.LLR {
					batch.LLR[j] = 4
				}
				if err := ldpc.DecodeBatch(background, decoder, batch); err != nil {
					b.Fatal(err)
				}
				if err := decoder.Close(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
