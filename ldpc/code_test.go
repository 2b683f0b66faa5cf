package ldpc_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func hamming() ldpc.Definition {
	return ldpc.Definition{N: 7, Checks: [][]int{{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 3, 6}}}
}

func mustCode(t testcode.TB, def ldpc.Definition) *ldpc.Code {
	t.Helper()
	code, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func drawCode(t *rapid.T, maxLength int) *ldpc.Code {
	n := rapid.IntRange(4, maxLength).Draw(t, "n")
	return testcode.Irregular(t, rapid.Uint64().Draw(t, "seed"), n, rapid.IntRange(1, n-1).Draw(t, "m"), rapid.IntRange(2, 12).Draw(t, "degree"))
}

func TestInvalidDefinitions(t *testing.T) {
	all := []int{0, 1, 2, 3, 4, 5, 6}
	for want, change := range map[string]func(*ldpc.Definition){
		"n is 0":                        func(d *ldpc.Definition) { d.N = 0 },
		"n is 1048577":                  func(d *ldpc.Definition) { d.N = ldpc.MaxLength + 1 },
		"matrix has 0 ones":             func(d *ldpc.Definition) { d.Checks = [][]int{{}} },
		"check 1: column 7 is outside":  func(d *ldpc.Definition) { d.Checks[1][0] = 7 },
		"check 2: column 2 is listed":   func(d *ldpc.Definition) { d.Checks[2][0] = 2 },
		"65 classes":                    func(d *ldpc.Definition) { d.Classes = make([]ldpc.Class, 65) },
		"class 1 needs a name":          func(d *ldpc.Definition) { d.Classes = []ldpc.Class{class("", all)} },
		"two classes are named":         func(d *ldpc.Definition) { d.Classes = []ldpc.Class{class("a", all[:2]), class("a", all[2:])} },
		`class "b" is empty`:            func(d *ldpc.Definition) { d.Classes = []ldpc.Class{class("a", all), class("b", nil)} },
		`column 2 is in class "a" and`:  func(d *ldpc.Definition) { d.Classes = []ldpc.Class{class("a", all[:3]), class("b", all[2:])} },
		"column 6 is in no class":       func(d *ldpc.Definition) { d.Classes = []ldpc.Class{class("a", all[:6])} },
		"punctured columns: column -1":  func(d *ldpc.Definition) { d.Punctured = []int{-1} },
		"punctured and shortened":       func(d *ldpc.Definition) { d.Punctured, d.Shortened = all[:1], all[:1] },
		"information and shortened":     func(d *ldpc.Definition) { d.Info, d.Shortened = all[:3], all[:1] },
		"the code has k = 4":            func(d *ldpc.Definition) { d.Info = all[:3] },
		"cannot hold an information":    func(d *ldpc.Definition) { d.Info = []int{0, 1, 3, 4} },
		"carries no information":        func(d *ldpc.Definition) { d.Shortened = all[:4] },
		"puncturing leaves 3 bits":      func(d *ldpc.Definition) { d.Punctured = all[:4] },
		"the design record is not JSON": func(d *ldpc.Definition) { d.Design = []byte("{") },
	} {
		def := hamming()
		change(&def)
		if _, err := ldpc.NewCode(def); !errors.Is(err, ldpc.ErrInvalidCode) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestHashCoversWhatIsMeasured(t *testing.T) {
	def := hamming()
	code := mustCode(t, def)
	def.Name, def.Design = "renamed", []byte("1")
	slices.Reverse(def.Checks[0])
	if mustCode(t, def).Hash() != code.Hash() || !slices.IsSorted(code.Check(0)) {
		t.Error("the name, the design record or the order within a row matters")
	}
	seen := map[string]bool{code.Hash(): true}
	for i, change := range []func(*ldpc.Definition){
		func(d *ldpc.Definition) { d.Checks[0][0] = 2 },
		func(d *ldpc.Definition) { d.Checks = append(d.Checks, nil) },
		func(d *ldpc.Definition) { d.Info = []int{1, 0, 2, 3} },
		func(d *ldpc.Definition) { d.Punctured = []int{0} },
		func(d *ldpc.Definition) { d.Shortened = []int{0} },
		func(d *ldpc.Definition) {
			d.Classes = []ldpc.Class{class("a", []int{0, 1, 2}), class("b", []int{3, 4, 5, 6})}
		},
		func(d *ldpc.Definition) {
			d.Classes = []ldpc.Class{class("a", []int{0, 1}), class("b", []int{2, 3, 4, 5, 6})}
		},
	} {
		def := hamming()
		change(&def)
		hash := mustCode(t, def).Hash()
		if seen[hash] {
			t.Errorf("change %d gives a hash seen before", i)
		}
		seen[hash] = true
	}
}

func TestDimensionCountsTheCodewords(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		def := drawCode(t, 11).Definition()
		def.Checks, def.Info = slices.Concat(def.Checks, def.Checks[:1]), nil // rank below m
		code, codewords := mustCode(t, def), 0
		for word := range 1 << code.N() {
			word <<= 16 - code.N()
			if code.IsCodeword([]byte{byte(word >> 8), byte(word)}[:code.WordBytes()]) {
				codewords++
			}
		}
		if codewords != 1<<code.K() || code.Rank() != code.N()-code.K() || code.Rank() >= code.M() {
			t.Fatalf("%d codewords, but k = %d and rank %d", codewords, code.K(), code.Rank())
		}
	})
}

func TestEncodeIsSystematic(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		def := drawCode(t, 150).Definition()
		order := rapid.Permutation(def.Info).Draw(t, "positions")
		held := rapid.IntRange(0, len(order)-1).Draw(t, "shortened")
		def.Shortened, def.Info = order[:held], order[held:]
		if rapid.Bool().Draw(t, "choose positions") {
			def.Info = nil
		}
		code := mustCode(t, def)
		if code.K() != len(order)-held || code.Rate() != float64(code.K())/float64(def.N-held) {
			t.Fatalf("k = %d at rate %g", code.K(), code.Rate())
		}
		frames := rapid.SampledFrom([]int{0, 1, 63, 64, 65, 130}).Draw(t, "frames")
		info := rapid.SliceOfN(rapid.Byte(), frames*code.InfoBytes(), frames*code.InfoBytes()).Draw(t, "info")
		words, err := code.Encode(info)
		if err != nil || len(words) != frames*code.WordBytes() {
			t.Fatal(len(words), err)
		}
		for f := range frames {
			checkCodeword(t, code, info[f*code.InfoBytes():], words[f*code.WordBytes():])
			info[(f+1)*code.InfoBytes()-1] &= 0xFF << (8*code.InfoBytes() - code.K())
		}
		if back, err := code.Extract(words); err != nil || !bytes.Equal(back, info) {
			t.Fatalf("extracted %x, %v; want %x", back, err, info)
		}
	})
}

func checkCodeword(t *rapid.T, code *ldpc.Code, info, word []byte) {
	syndrome := make([]byte, code.M())
	for j := range code.N() {
		for _, i := range code.Column(j) {
			syndrome[i] ^= bitmat.Get(word, j)
		}
	}
	if i := bytes.IndexByte(syndrome, 1); i >= 0 {
		t.Fatalf("check %d fails", i)
	}
	for i, j := range code.Info() {
		if bitmat.Get(word, j) != bitmat.Get(info, i) {
			t.Fatalf("information bit %d is not in column %d", i, j)
		}
	}
	for _, j := range code.Definition().Shortened {
		if bitmat.Get(word, j) != 0 {
			t.Fatalf("shortened column %d is 1", j)
		}
	}
}

func TestPartialFramesAreRefused(t *testing.T) {
	code := testcode.Staircase(t, 1, 40, 20)
	_, encodeErr := code.Encode(make([]byte, code.InfoBytes()+1))
	_, extractErr := code.Extract(make([]byte, code.WordBytes()+1))
	if encodeErr == nil || extractErr == nil || code.IsCodeword(make([]byte, code.WordBytes()-1)) {
		t.Error("a partial frame was accepted")
	}
}

func class(name string, columns []int) ldpc.Class { return ldpc.Class{Name: name, Columns: columns} }

func TestInformationAvoidsPuncturedColumns(t *testing.T) {
	for _, c := range []struct {
		checks          [][]int
		punctured, want []int
	}{
		{hamming().Checks, []int{0}, []int{0, 1, 2, 3}}, // the first k stay
		{[][]int{{0, 1}, {2, 3}, {4, 5, 6}}, []int{0, 5}, []int{1, 2, 4, 6}},
	} {
		code := mustCode(t, ldpc.Definition{N: 7, Checks: c.checks, Punctured: c.punctured})
		if !slices.Equal(code.Info(), c.want) || code.Rate() != 4/float64(7-len(c.punctured)) {
			t.Errorf("got %v at rate %g, want %v", code.Info(), code.Rate(), c.want)
		}
	}
}
