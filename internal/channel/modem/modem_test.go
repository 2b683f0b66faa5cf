package modem

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
)

func randomWords(count int) []uint32 {
	random, words := rand.New(rand.NewPCG(1, 1)), make([]uint32, count)
	for i := range words {
		words[i] = random.Uint32() >> (i % 4 / 3 * random.IntN(32))
	}
	copy(words, []uint32{0, 1, 2, math.MaxUint32, 1 << 31, 1<<31 - 1, 1 << 30, 3 << 30, math.MaxUint32 - 300})
	return words
}

func eachVectorSet(t *testing.T, test func()) {
	t.Helper()
	sets := availableRoutines()
	if os.Getenv("UEPLDPC_REQUIRE_AVX512") != "" && len(sets) < 2 {
		t.Fatal("no AVX-512")
	} else if len(sets) == 0 {
		t.Skip("no vector routines")
	}
	defer func() { vector = sets[0] }()
	for _, vector = range sets {
		test()
	}
}

func sameBits(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) })
}

func TestNoiseEqualsItsTwin(t *testing.T) {
	words := randomWords(32 * Block)
	eachVectorSet(t, func() {
		got, want := make([]float32, 2*len(words)), make([]float32, 2*len(words))
		n := len(words)
		Amplitudes(got[:n], words, 3.3)
		if amplitudesPlain(want[:n], words, 3.3); !sameBits(got, want) {
			t.Error("the amplitudes differ")
		}
		Rotate(got[:n], got[n:], words)
		if rotatePlain(want[:n], want[n:], words); !sameBits(got, want) {
			t.Error("the rotations differ")
		}
	})
}

func TestNoiseIsAccurate(t *testing.T) {
	words := randomWords(256 * Block)
	re, im := make([]float32, len(words)), make([]float32, len(words))
	Amplitudes(re, words, 1)
	amplitudes := slices.Clone(re)
	Rotate(re, im, words)
	for i, word := range words {
		power := -math.Log((float64(word>>1) + 0.5) / (1 << 31))
		if a := float64(amplitudes[i]); !(math.Abs(a*a-power) <= 3e-7+1e-6*power) {
			t.Fatalf("word %#x gives the power %g, want %g", word, a*a, power)
		}
		angle := float64(int32(word<<1))/(1<<31)*math.Pi/2 + math.Pi*float64(word>>31)
		if got := complex(float64(re[i]), float64(im[i])); cmplx.Abs(got-cmplx.Rect(float64(amplitudes[i]), angle)) > 1e-5 {
			t.Fatalf("word %#x gives %g, want the angle %g", word, got, angle)
		}
	}
}

// send returns the input of each rail for random labels, at gains from -30 to 50 dB.
func send(modulation ldpc.Modulation, count int) (labels []int, rails []Symbols) {
	random := rand.New(rand.NewPCG(2, 2))
	rail, railCount := RailsOf(modulation, false)
	in := Symbols{Labels: make([]byte, count)}
	for i := range count {
		labels = append(labels, random.IntN(1<<modulation.Bits()))
		for b := range modulation.Bits() {
			in.Labels[i] |= byte(labels[i]>>(modulation.Bits()-1-b)&1) << (4 - 4*(b%railCount) + rail.Bits - 1 - b/railCount)
		}
		in.Gains = append(in.Gains, float32(math.Pow(10, 4*random.Float64()-1.5)))
		for part := range in.Noise {
			in.Noise[part] = append(in.Noise[part], float32(1.5*random.NormFloat64()))
		}
	}
	for r := range railCount {
		rails = append(rails, Symbols{Labels: in.Labels, Shift: 4 - 4*r, Gains: in.Gains, Noise: [2][]float32{in.Noise[r], in.Noise[1]}})
	}
	return labels, rails
}

func eachDemapper(t *testing.T, test func(t *testing.T, modulation ldpc.Modulation, maxLog bool)) {
	for _, modulation := range ldpc.Modulations() {
		for _, maxLog := range []bool{false, true} {
			t.Run(fmt.Sprint(modulation, " max-log ", maxLog), func(t *testing.T) { test(t, modulation, maxLog) })
		}
	}
}

func TestDemapEqualsItsTwin(t *testing.T) {
	eachDemapper(t, func(t *testing.T, modulation ldpc.Modulation, maxLog bool) {
		rail, _ := RailsOf(modulation, maxLog)
		_, rails := send(modulation, 4*Block)
		eachVectorSet(t, func() {
			for _, in := range rails {
				got, want := make([]float32, rail.Bits*len(in.Gains)), make([]float32, rail.Bits*len(in.Gains))
				rail.Demap(got, in)
				if rail.demapPlain(want, in); !sameBits(got, want) {
					t.Errorf("got %v\nwant %v", got, want)
				}
			}
		})
	})
}

// referenceLLR weighs every point of the plane in float64.
func referenceLLR(points []complex128, received complex128, gain float64, mask int, maxLog bool) float64 {
	logSum := [2]float64{math.Inf(-1), math.Inf(-1)}
	for label, point := range points {
		sum, distance := &logSum[min(label&mask, 1)], cmplx.Abs(received-complex(gain, 0)*point)
		term := -distance * distance / NoisePower
		high, low := max(*sum, term), min(*sum, term)
		if *sum = high; !maxLog {
			*sum += math.Log1p(math.Exp(low - high))
		}
	}
	return logSum[0] - logSum[1]
}

func TestLLRsAgreeWithAFloat64Demapper(t *testing.T) {
	eachDemapper(t, func(t *testing.T, modulation ldpc.Modulation, maxLog bool) {
		const count = 16 * Block
		rail, _ := RailsOf(modulation, maxLog)
		labels, rails := send(modulation, count)
		points := modulation.Points()
		for r, in := range rails {
			llrs := make([]float32, rail.Bits*count)
			rail.Demap(llrs, in)
			for at, llr := range llrs {
				i, bit, got := at%count, at/count*len(rails)+r, float64(llr)
				gain := float64(in.Gains[i])
				received := complex(gain, 0)*points[labels[i]] + complex(float64(rails[0].Noise[0][i]), float64(in.Noise[1][i]))
				want := referenceLLR(points, received, gain, 1<<(modulation.Bits()-1-bit), maxLog)
				if !rail.MaxLog && math.Abs(want) > 150 && got*want > 0 && math.Abs(got) > 149.9 {
					continue
				}
				if !(math.Abs(got-want) <= 1e-4+2e-5*math.Abs(want)) {
					t.Fatalf("bit %d at gain %g: got %g, want %g", bit, gain, got, want)
				}
			}
		}
	})
}
