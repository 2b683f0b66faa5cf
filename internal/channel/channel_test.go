package channel

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// The known answers published with Random123.
func TestPhiloxKnownAnswers(t *testing.T) {
	for _, c := range []struct {
		seed     uint64
		in, want counter
	}{
		{0, counter{}, counter{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}},
		{0x299f31d0_a4093822, counter{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, counter{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}},
	} {
		if got := philox(c.seed, c.in); got != c.want {
			t.Errorf("got %x, want %x", got, c.want)
		}
	}
}

func TestPhiloxFillEqualsItsTwin(t *testing.T) {
	for count := range 60 {
		got, want := make([]byte, 64*philoxBytes), make([]byte, 64*philoxBytes)
		seed, c := uint64(count)*0x9E3779B97F4A7C15, counter{math.MaxUint32 - 20, 0xFEDCBA98, 7, 0x80000001}
		philoxFill(got[:count*philoxBytes], seed, c)
		philoxFillPlain(want[:count*philoxBytes], seed, c)
		if !bytes.Equal(got, want) {
			t.Fatalf("%d counters", count)
		}
	}
}

func newSource(t testing.TB, code *ldpc.Code, seed uint64, ebn0 float64) *Source {
	t.Helper()
	ch, err := New(code, seed, ebn0)
	if err != nil {
		t.Fatal(err)
	}
	return ch.NewSource()
}

func frames(s *Source, first int64, count int) (*ldpc.Batch, []byte) {
	batch := ldpc.NewBatch(s.Code, count)
	batch.First = first
	sent := make([]byte, len(batch.Bits))
	s.Fill(batch, sent)
	return batch, sent
}

func TestAFrameDependsOnlyOnSeedPointAndNumber(t *testing.T) {
	code := testcode.Staircase(t, 1, 203, 100)
	const first = 1<<32 - 70
	all, sent := frames(newSource(t, code, 7, 1), first, 150)
	source := newSource(t, code, 7, 1+1e-9)
	for f := 149; f >= 0; f-- {
		one, word := frames(source, first+int64(f), 1)
		if !slices.Equal(one.LLR, all.Slice(f, f+1).LLR) || !bytes.HasPrefix(sent[f*len(word):], word) || !code.IsCodeword(word) {
			t.Fatalf("frame %d", f)
		}
	}
	for _, other := range []*Source{newSource(t, code, 7+1<<32, 1), newSource(t, code, 7, 1.00001)} {
		if _, words := frames(other, first, 150); bytes.Equal(words, sent) {
			t.Error("another seed or point gave the same words")
		}
	}
}

func TestQuantizedFramesEqualTheirFloatTwins(t *testing.T) {
	def := testcode.Staircase(t, 1, 1003, 500).Definition()
	def.Info, def.Punctured, def.Shortened = nil, []int{600, 1002}, []int{3, 4}
	code, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	for _, ebn0 := range []float64{-20, 1, 9, 27, 60} {
		source := newSource(t, code, 3, ebn0)
		batch, sent := frames(source, 5, 100)
		batch.Quantized = make([]int8, len(batch.LLR))
		source.Fill(batch, sent)
		for i, llr := range batch.LLR {
			if batch.Quantized[i] != source.Scale.Quantize(llr) {
				t.Fatalf("%g dB: %g became %d", ebn0, llr, batch.Quantized[i])
			}
		}
		if batch.LLR[600] != 0 || batch.Quantized[3] != fixed.Certain || bitmat.Get(sent, 3) != 0 {
			t.Errorf("punctured %g, shortened %d", batch.LLR[600], batch.Quantized[3])
		}
	}
}

// Each statistic must be within 4.5 of its own standard deviations.
func TestNoiseIsGaussianOutToFiveSigma(t *testing.T) {
	const n, ebn0, allowed = 4096, 1.0, 4.5
	count := 20000
	if testing.Short() {
		count = 2000
	}
	source := newSource(t, testcode.Staircase(t, 1, n, n/2), 1, ebn0)
	variance := 1 / math.Pow(10, ebn0/10)
	mean, deviation := 2/variance, 2/math.Sqrt(variance)
	var histogram [44]float64 // quarters of a sigma, with open ends
	var neighbours, successive float64
	llrs, previous, zeros := make([]float32, n), make([]float64, n), make([]byte, n/8)
	for frame := range count {
		sendColumns(t, source, llrs, zeros, int64(frame))
		last := 0.0
		for j, llr := range llrs {
			z := (float64(llr) - mean) / deviation
			histogram[min(max(int(4*z+22), 1), 42)]++
			neighbours, successive = neighbours+z*last, successive+z*previous[j]
			last, previous[j] = z, z
		}
	}
	total := float64(count * n)
	for bin := 1; bin <= 42; bin++ {
		low, high := distuv.UnitNormal.CDF(float64(bin-22)/4), distuv.UnitNormal.CDF(float64(bin-21)/4)
		switch bin {
		case 1:
			low = 0
		case 42:
			high = 1
		}
		// The medians of the buckets move a bin's edges by up to half a bucket each.
		want, grain := total*(high-low), total/Buckets
		if bin < 9 || bin > 34 {
			grain = 0
		}
		if math.Abs(histogram[bin]-want) > allowed*math.Sqrt(want)+grain {
			t.Errorf("%g samples from %g sigma, want %.0f", histogram[bin], float64(bin-22)/4, want)
		}
	}
	if limit := allowed * math.Sqrt(total); math.Abs(neighbours) > limit || math.Abs(successive) > limit {
		t.Errorf("correlations %g and %g", neighbours/total, successive/total)
	}
}

func TestCodewordsAreRandom(t *testing.T) {
	const count = 4096
	code := testcode.Staircase(t, 1, 200, 100)
	batch, sent := frames(newSource(t, code, 1, 30), 0, count)
	bits := make([][]float64, code.N())
	for i, llr := range batch.LLR {
		j := i % code.N()
		bit := bitmat.Get(sent[i/code.N()*code.WordBytes():], j)
		if (llr < 0) != (bit == 1) {
			t.Fatalf("bit %d was sent as %g", bit, llr)
		}
		bits[j] = append(bits[j], float64(bit))
	}
	for j := 1; j < code.K(); j++ {
		bias, correlation := 2*stat.Mean(bits[j], nil)-1, stat.Correlation(bits[j], bits[j-1], nil)
		if limit := 4.5 / math.Sqrt(count); math.Abs(bias) > limit || math.Abs(correlation) > limit {
			t.Errorf("column %d: bias %g, correlation %g", j, bias, correlation)
		}
	}
}

func BenchmarkFill(b *testing.B) {
	source := newSource(b, testcode.Staircase(b, 1, 4096, 2048), 1, 1.5)
	batch, sent := frames(source, 0, BlockFrames)
	batch.Quantized = make([]int8, len(batch.LLR))
	for b.Loop() {
		batch.First += BlockFrames
		source.Fill(batch, sent)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*BlockFrames), "ns/frame")
}
