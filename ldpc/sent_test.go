package ldpc_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func derive(t testcode.TB, code *ldpc.Code, edit func(*ldpc.Definition)) *ldpc.Code {
	def := code.Definition()
	edit(&def)
	derived, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	return derived
}

func TestTransmitAndReceiveFollowSent(t *testing.T) {
	base := testcode.Staircase(t, 1, 90, 50)
	proptest.Check(t, func(t *rapid.T) {
		var sent []int
		for _, run := range rapid.SliceOfN(rapid.IntRange(0, 89*20), 0, 9).Draw(t, "runs") {
			for i := range run%20 + 1 {
				sent = append(sent, (run/20+i)%90)
			}
		}
		for j := range 45 {
			sent = append(sent, 2*j)
		}
		code := derive(t, base, func(d *ldpc.Definition) { d.Sent, d.Info, d.Shortened = sent, nil, []int{3} })
		sent = slices.DeleteFunc(sent, func(j int) bool { return j == 3 })
		if !slices.Equal(code.Sent(), sent) || code.Transmitted() != len(sent) {
			t.Fatalf("sends %v, want %v", code.Sent(), sent)
		}
		batch, words := testcode.Frames(t, code, 1, 2, 1)
		bits, err := code.Transmit(words)
		levels, llrs, want := make([]int8, 2*len(sent)), make([]float32, 2*len(sent)), make([]float32, 180)
		for f := range 2 {
			want[90*f+3] = 1000
			for i, j := range sent {
				if bitmat.Get(bits[f*code.SentBytes():], i) != bitmat.Get(words[f*code.WordBytes():], j) {
					t.Fatalf("bit %d of frame %d is not column %d", i, f, j)
				}
				at := f*len(sent) + i
				levels[at], llrs[at] = int8(at%19-9), float32(at%19-9)
				want[90*f+j] += llrs[at]
			}
		}
		columns := slices.Repeat([]int8{55}, 180)
		if err = errors.Join(err, code.Receive(batch.LLR, llrs), code.ReceiveQuantized(columns, levels)); err != nil {
			t.Fatal(err)
		}
		for j, llr := range want {
			if batch.LLR[j] != llr || float32(columns[j]) != min(llr, 127) {
				t.Fatalf("column %d is %g and %d, want %g", j, batch.LLR[j], columns[j], llr)
			}
		}
	})
}

func TestRepeatsAtTheExtremes(t *testing.T) {
	code, err := ldpc.NewCode(ldpc.Definition{N: 4, Checks: [][]int{{0, 1, 2, 3}}, Sent: []int{0, 1, 2, 3, 0, 1, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	levels, llrs, inf := make([]int8, 4), make([]float32, 4), float32(math.Inf(1))
	err = errors.Join(code.ReceiveQuantized(levels, []int8{100, 127, -128, 127, 100, -90, -127, -127}),
		code.Receive(llrs, []float32{inf, inf, 998, 1, -inf, -5, 2, -1}))
	if err != nil || !slices.Equal(levels, []int8{126, 127, -127, 0}) || !slices.Equal(llrs, []float32{0, inf, 999, 0}) {
		t.Errorf("got %v and %v, %v", levels, llrs, err)
	}
	if err := code.Receive(llrs, llrs); !errors.Is(err, ldpc.ErrInvalidInput) {
		t.Errorf("half a frame gives %v", err)
	}
}

func TestOnlyAnUnusualOrderChangesTheHash(t *testing.T) {
	plain := derive(t, testcode.Staircase(t, 1, 20, 10), func(d *ldpc.Definition) { d.Punctured = []int{19} })
	listed := derive(t, plain, func(d *ldpc.Definition) { d.Punctured, d.Sent = nil, plain.Sent() })
	reversed := derive(t, plain, func(d *ldpc.Definition) {
		d.Sent = slices.Clone(plain.Sent())
		slices.Reverse(d.Sent)
	})
	if listed.Hash() != plain.Hash() || listed.Definition().Sent != nil || reversed.Hash() == plain.Hash() {
		t.Errorf("hashes: plain %s, listed %s, reversed %s", plain.Hash(), listed.Hash(), reversed.Hash())
	}
}
