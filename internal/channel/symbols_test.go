package channel

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func openSource(t testing.TB, code *ldpc.Code, link ldpc.Channel, noise float64) *Source {
	t.Helper()
	c, err := Open(code, link, 5, noise)
	if err != nil {
		t.Fatal(err)
	}
	return c.NewSource()
}

// zeroLLRs returns the LLRs of some frames, negated where a 1 was sent.
func zeroLLRs(s *Source, frames int) [][]float32 {
	batch := ldpc.NewBatch(s.Code, frames)
	s.Fill(batch, batch.Bits)
	all := slices.Collect(slices.Chunk(batch.LLR, s.Code.N()))
	for f, llrs := range all {
		for j := range llrs {
			llrs[j] *= 1 - 2*float32(bitmat.Get(batch.Bits[f*s.Code.WordBytes():], j))
		}
	}
	return all
}

// tailAt returns the chance that noise exceeds a distance, given as distance²/N0.
func tailAt(kind ldpc.ChannelKind, ratio float64) float64 {
	if kind == ldpc.Rayleigh {
		return (1 - math.Sqrt(ratio/(1+ratio))) / 2
	}
	return math.Erfc(math.Sqrt(ratio)) / 2
}

// levelErrorRate is the closed form for nearest-point decisions. For QAM it is Cho and Yoon's
// sum over the decision boundaries; for 8-PSK, the chances of the angle's sectors by Craig's integral.
func levelErrorRate(link ldpc.Channel, level int, esn0 float64) (rate float64) {
	snr, bits := math.Pow(10, esn0/10), link.Modulation.Bits()
	switch {
	case bits == 1:
		return tailAt(link.Kind, snr)
	case bits == 3 && level == 0:
		return (tailAt(link.Kind, snr*(2+math.Sqrt2)/4) + tailAt(link.Kind, snr*(2-math.Sqrt2)/4)) / 2
	case bits == 3:
		beyond := func(eighths float64) float64 {
			angle := eighths * math.Pi / 8
			return quad.Fixed(func(x float64) float64 {
				ratio := snr * math.Pow(math.Sin(angle)/math.Sin(x), 2)
				if link.Kind == ldpc.Rayleigh {
					return 1 / (1 + ratio)
				}
				return math.Exp(-ratio)
			}, 0, math.Pi-angle, 200, nil, 0) / (2 * math.Pi)
		}
		return beyond(1) + beyond(3) - beyond(5) - beyond(7)
	}
	side := 1 << (bits / 2)
	for i := range side - side>>(level+1) {
		position := float64(i<<level) / float64(side)
		weight := float64(1-int(position)%2*2) * (float64(int(1)<<level) - math.Floor(position+0.5))
		rate += 2 * weight * tailAt(link.Kind, float64((2*i+1)*(2*i+1))*1.5*snr/float64(side*side-1)) / float64(side)
	}
	return rate
}

func TestUncodedErrorRatesAgreeWithTheClosedForms(t *testing.T) {
	const frames = 256
	code := testcode.Staircase(t, 1, 4800, 2400)
	for _, kind := range []ldpc.ChannelKind{ldpc.AWGN, ldpc.Rayleigh} {
		for _, modulation := range ldpc.Modulations() {
			link, bits := ldpc.Channel{Kind: kind, Modulation: modulation, MaxLog: true}, modulation.Bits()
			for _, esn0 := range []float64{3*float64(bits) - 6, 3*float64(bits) + 4} {
				wrong, count := make([]float64, modulation.Levels()), make([]float64, modulation.Levels())
				for _, llrs := range zeroLLRs(openSource(t, code, link, link.EbN0(esn0, code.Rate())), frames) {
					for j, llr := range llrs {
						count[j%bits/2]++
						wrong[j%bits/2] += float64(math.Float32bits(llr) >> 31)
					}
				}
				for level := range wrong {
					// The two bits of a level share a symbol, which at most doubles the variance.
					if want := count[level] * levelErrorRate(link, level, esn0); math.Abs(wrong[level]-want) > 4*math.Sqrt(2*want) {
						t.Errorf("%v at Es/N0 %g dB, level %d: %g errors, want %.1f", link, esn0, level, wrong[level], want)
					}
				}
			}
		}
	}
}

// For true LLRs, the sent bit is wrong with the chance 1/(1 + e^|LLR|).
func TestExactLLRsPredictTheirErrors(t *testing.T) {
	code := testcode.Staircase(t, 1, 2401, 1200)
	links := []ldpc.Channel{{Kind: ldpc.BSC}, {Kind: ldpc.Rayleigh, FadingLength: 7, Modulation: ldpc.QAM16, Mapping: "C3,C1,C2"}}
	for _, modulation := range ldpc.Modulations() {
		links = append(links, ldpc.Channel{Modulation: modulation, Mapping: ldpc.Random}, ldpc.Channel{Kind: ldpc.Rayleigh, Modulation: modulation})
	}
	for _, link := range links {
		var wrong, want float64
		for _, llrs := range zeroLLRs(openSource(t, code, link, 0.3), 100) {
			for _, llr := range llrs {
				wrong, want = wrong+float64(math.Float32bits(llr)>>31), want+1/(1+math.Exp(math.Abs(float64(llr))))
			}
		}
		if math.Abs(wrong-want) > 4*math.Sqrt(2*want) {
			t.Errorf("%v: %g errors, and the LLRs predict %.0f", link, wrong, want)
		}
	}
}

func TestBlocksFadeAlike(t *testing.T) {
	const length, frames = 50, 300
	code := testcode.Staircase(t, 1, 1010, 505)
	var powers []float64
	// At 80 dB an LLR is 4·|h|²·Es/N0, but for a trace of noise.
	for _, llrs := range zeroLLRs(openSource(t, code, ldpc.Channel{Kind: ldpc.Rayleigh, FadingLength: length}, 80), frames) {
		for block := range slices.Chunk(llrs, length) {
			if powers = append(powers, float64(block[0])/2e8); (slices.Max(block)-slices.Min(block))/2e8 > 0.01 {
				t.Fatalf("a block varies: %v", block)
			}
		}
	}
	limit := 4 / math.Sqrt(float64(len(powers)))
	if mean, r := stat.Mean(powers, nil), stat.Correlation(powers[1:], powers[:len(powers)-1], nil); math.Abs(mean-1) > limit || math.Abs(r) > limit {
		t.Errorf("the mean power is %g, and neighbours correlate by %g", mean, r)
	}
}

func TestDiscreteChannelsHitAtTheirProbability(t *testing.T) {
	const frames = 500
	code := testcode.Staircase(t, 1, 4000, 2000)
	// The smallest is half a bucket, so only the tail stream can give it.
	for _, probability := range []float64{0, 0.5 / Buckets, 0.11, 0.49} {
		for _, kind := range []ldpc.ChannelKind{ldpc.BSC, ldpc.BEC} {
			hits, want := 0.0, probability*frames*float64(code.N())
			for _, llrs := range zeroLLRs(openSource(t, code, ldpc.Channel{Kind: kind}, probability), frames) {
				hits += float64(len(slices.DeleteFunc(llrs, func(llr float32) bool { return llr > 0 })))
			}
			if math.Abs(hits-want) > 3.5*math.Sqrt(want) {
				t.Errorf("%s at %g: %g hits, want %.1f", kind, probability, hits, want)
			}
		}
	}
}

// Blocks of int8 frames take other routes than one float32 word.
func TestTwinRoutesGiveOneFrame(t *testing.T) {
	def := testcode.Staircase(t, 2, 203, 100).Definition()
	def.Info, def.Punctured, def.Shortened = nil, []int{7, 150, 202}, []int{0, 3, 64}
	code, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	links := []ldpc.Channel{{Kind: ldpc.BSC}, {Kind: ldpc.BEC}, {Kind: ldpc.Rayleigh, FadingLength: 1 << 20}}
	for i, modulation := range ldpc.Modulations() {
		links = append(links, ldpc.Channel{Kind: ldpc.Rayleigh, FadingLength: i, Modulation: modulation, Mapping: "C2,C1,C3"})
	}
	for _, link := range links {
		source := openSource(t, code, link, 0.2).For(ldpc.Settings{Rule: ldpc.OMS}).NewSource()
		batch, llrs := ldpc.NewQuantizedBatch(code, 9), make([]float32, code.N())
		batch.First = 60
		source.Fill(batch, batch.Bits)
		for f := range batch.Frames {
			frame := batch.Slice(f, f+1)
			sendColumns(t, source, llrs, frame.Bits, frame.First)
			if !slices.EqualFunc(llrs, frame.Quantized, func(llr float32, level int8) bool { return source.Scale.Quantize(llr) == level }) ||
				llrs[150] != 0 || llrs[64] != ShortenedLLR {
				t.Fatalf("%v, frame %d:\n%v\n%v", link, frame.First, llrs, frame.Quantized)
			}
		}
	}
}

func TestConstellationsAreGrayAndOfUnitEnergy(t *testing.T) {
	for _, modulation := range ldpc.Modulations() {
		points, energy, nearest := modulation.Points(), 0.0, math.Inf(1)
		for _, point := range points[1:] {
			nearest = min(nearest, cmplx.Abs(point-points[0]))
		}
		for a, point := range points {
			energy += real(point*cmplx.Conj(point)) / float64(len(points))
			for b := range a {
				if differ := a ^ b; cmplx.Abs(point-points[b]) < 1.01*nearest && differ&(differ-1) != 0 {
					t.Errorf("%s: the neighbours %b and %b differ in several bits", modulation, a, b)
				}
			}
		}
		if math.Abs(energy-1) > 1e-12 {
			t.Errorf("%s has the energy %g", modulation, energy)
		}
	}
	// By the formulas of TS 38.211, clauses 5.1.4 to 5.1.6.
	for _, c := range [][2]complex128{
		{ldpc.QAM16.Points()[0b0110] * cmplx.Sqrt(10), 3 - 1i}, {ldpc.QAM64.Points()[0b100111] * cmplx.Sqrt(42), -1 + 7i},
		{ldpc.QAM256.Points()[0b00000000] * cmplx.Sqrt(170), 5 + 5i}, {ldpc.QAM256.Points()[0b01101011] * cmplx.Sqrt(170), 15 - 7i},
	} {
		if cmplx.Abs(c[0]-c[1]) > 1e-9 {
			t.Errorf("got the point %g, want %g", c[0], c[1])
		}
	}
}

func BenchmarkChannels(b *testing.B) {
	code := testcode.QuasiCyclic(b, 1, 64, 32, 64)
	for _, kind := range []ldpc.ChannelKind{ldpc.AWGN, ldpc.Rayleigh} {
		for _, modulation := range ldpc.Modulations() {
			b.Run(fmt.Sprint(modulation, "/", kind), func(b *testing.B) {
				source, batch := openSource(b, code, ldpc.Channel{Kind: kind, Modulation: modulation, Mapping: ldpc.Random}, 5), ldpc.NewQuantizedBatch(code, BlockFrames)
				for b.Loop() {
					source.Fill(batch, batch.Bits)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(batch.Quantized)), "ns/bit")
			})
		}
	}
}
