package standard

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func drawNR(t *rapid.T) NR {
	b := NR{
		K:         rapid.IntRange(1, 700).Draw(t, "k"),
		BaseGraph: rapid.IntRange(1, 2).Draw(t, "bg"),
		Qm:        rapid.SampledFrom([]int{1, 2, 4, 6, 8}).Draw(t, "qm"),
		RV:        rapid.IntRange(0, 3).Draw(t, "rv"),
	}
	b.N = (b.K/b.Qm + rapid.IntRange(1, 8*b.K/b.Qm+1).Draw(t, "symbols")) * b.Qm
	return b
}

// The twin encodes with every row, and follows clause 5.4.2 bit by bit.
func TestNRPruningKeepsTheSentBits(t *testing.T) {
	const filler = 2
	proptest.Check(t, func(t *rapid.T) {
		b := drawNR(t)
		code, err := b.Code()
		if err != nil {
			t.Fatal(err)
		}
		whole, err := NR{K: b.K, N: 68 * code.Lifting(), BaseGraph: b.BaseGraph}.Code()
		if err != nil {
			t.Fatal(err)
		}
		info := rapid.SliceOfN(rapid.Byte(), code.InfoBytes(), code.InfoBytes()).Draw(t, "info")
		word, _ := code.Encode(info)
		wholeWord, _ := whole.Encode(info)
		if !code.IsCodeword(word) || code.K() != b.K || code.Transmitted() != b.N {
			t.Fatalf("%v: k=%d, n=%d, codeword: %t", b, code.K(), code.Transmitted(), code.IsCodeword(word))
		}
		var d, e, got []byte
		for j := 2 * code.Lifting(); j < whole.N(); j++ {
			if d = append(d, bitmat.Get(wholeWord, j)); slices.Contains(whole.Definition().Shortened, j) {
				d[len(d)-1] = filler
			}
		}
		for j := nrGraphs[b.BaseGraph].starts[b.RV] * code.Lifting(); len(e) < b.N; j++ {
			if d[j%len(d)] != filler {
				e = append(e, d[j%len(d)])
			}
		}
		want := make([]byte, b.N)
		for i, j := range code.Sent() {
			got, want[i] = append(got, bitmat.Get(word, j)), e[i%b.Qm*(b.N/b.Qm)+i/b.Qm]
		}
		if !bytes.Equal(got, want) {
			t.Fatalf("%v sends %v; want %v", b, got, want)
		}
	})
}
