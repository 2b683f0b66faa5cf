package onair

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestPackingAgreesWithSingleBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for size := 1; size < 100; size++ {
		bits, want := make([]byte, size), make([]byte, (size+7)/8)
		for j := range bits {
			if bits[j] = byte(random.IntN(2)); bits[j] == 1 {
				bitmat.Set(want, j)
			}
		}
		packed, again := slices.Repeat([]byte{0xFF}, len(want)), make([]byte, size)
		ok := pack(packed, bits)
		if unpack(again, want); !ok || !slices.Equal(packed, want) || !slices.Equal(again, bits) {
			t.Fatalf("%v gives %v and %v", bits, packed, again)
		}
		if bits[random.IntN(size)] = 2; pack(packed, bits) {
			t.Fatalf("%v passes", bits)
		}
	}
}

func TestNarrowingAgreesWithItsTwin(t *testing.T) {
	values := []float64{0, 1e300, -1e300, 1e-300, 0.1, -7.3, 1 + 0x1p-24, 999.99999, 3}
	for size := 1; size <= len(values); size++ {
		got, want := make([]float32, size), make([]float32, size)
		narrow(got, values[:size], -0.3)
		if narrowPlainly(want, values[:size], -0.3); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestScreeningAgreesWithItsTwin(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(4, 4)), map[bool]int{}
	odd := []float32{0, 0.1, -0.1, 0.1001, 1e-42, float32(math.NaN()), float32(math.Inf(-1))}
	for range 2000 {
		llrs := slices.Repeat([]float32{-3}, 1+random.IntN(150))
		for range random.IntN(5) {
			llrs[random.IntN(len(llrs))] = odd[random.IntN(len(odd))]
		}
		want := ordinaryPlainly(llrs, make([]int8, len(llrs)), 5)
		if seen[want]++; ordinary(llrs, make([]int8, len(llrs)), 5) != want {
			t.Fatalf("%v: want %v", llrs, want)
		}
	}
	if len(seen) != 2 {
		t.Errorf("only %v occurred", seen)
	}
}

func newOutput(code *ldpc.Code, frames int) Output {
	return Output{
		Info: make([]byte, frames*code.K()), Columns: make([]byte, frames*code.N()), Converged: make([]bool, frames),
		Iterations: make([]int32, frames), Posteriors: make([]float32, frames*code.N()),
	}
}

// decodePlainly is the twin of DecodeFrames.
func decodePlainly(t *testing.T, decoder ldpc.Decoder, llrs []float32) Output {
	code := decoder.Describe().Code
	batch := ldpc.NewBatch(code, len(llrs)/code.Transmitted())
	out := newOutput(code, batch.Frames)
	batch.Converged, batch.Iterations, batch.Posteriors = out.Converged, out.Iterations, out.Posteriors
	check(t, code.Receive(batch.LLR, llrs))
	check(t, ldpc.DecodeBatch(t.Context(), decoder, batch))
	_, err := stream.FailUndecided(decoder, batch)
	check(t, err)
	for f := range batch.Frames {
		for j := range code.N() {
			out.Columns[f*code.N()+j] = bitmat.Get(batch.Bits[f*code.WordBytes():], j)
		}
		for i, j := range code.Info() {
			out.Info[f*code.K()+i] = out.Columns[f*code.N()+j]
		}
	}
	return out
}

func TestEveryInputGivesTheResultsOfABatch(t *testing.T) {
	const frames = 150
	infoLast := codefile.Options{Edit: func(def *ldpc.Definition) error { slices.Reverse(def.Info); return nil }}
	for name, options := range map[string]codefile.Options{"wifi:n=648,rate=1/2": infoLast, "nr:k=101,n=250,qm=2": {}, "nr:k=40,n=400": {}} {
		code, err := options.Read(name)
		check(t, err)
		random, size := rand.New(rand.NewPCG(2, 2)), code.Transmitted()
		info, sent := make([]byte, frames*code.K()), make([]byte, frames*size)
		for i := range info {
			info[i] = byte(random.IntN(2))
		}
		check(t, Encode(code, sent, info))
		llrs, wide, stored := make([]float32, len(sent)), make([]float64, len(sent)), make([]byte, len(sent))
		for i, bit := range sent {
			level := int8(min(max(12*(1-2*float64(bit))+float64(i/size%4*6)*random.NormFloat64(), -95), 95))
			if i/size%10 == 9 && i%size > 8 {
				level = 0
			}
			llrs[i], wide[i], stored[i] = float32(level)/4, float64(level)/2, byte(level)
		}
		for _, settings := range []ldpc.Settings{{}, {Rule: ldpc.OMS}, {Rule: ldpc.SPA, Iterations: 5}} {
			inner, err := cpu.New(code, settings, cpu.Options{Threads: 2})
			check(t, err)
			want, decoder := decodePlainly(t, inner, llrs), NewDecoder(inner, ldpc.RetryKeepingCertain)
			if !slices.Equal(want.Info[:code.K()], info[:code.K()]) || !want.Converged[0] || want.Converged[9] {
				t.Fatalf("%s: a clean frame must decode, and an erased one must not", name)
			}
			for i, in := range []Input{{Scale: 1, Float32: llrs}, {Scale: 0.5, Float64: wide}, {Scale: 0.25, Int8: stored}} {
				got := newOutput(code, frames)
				in.Frames = frames
				if check(t, decoder.DecodeFrames(in, got)); !reflect.DeepEqual(got, want) {
					t.Errorf("%s, %v: input %d differs", name, settings, i)
				}
			}
			check(t, decoder.Close())
		}
	}
}
