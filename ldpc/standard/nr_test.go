package standard

import (
	"errors"
	"strings"
	"testing"
)

func TestNRKeepsOnlyTheRowsThatSentBitsNeed(t *testing.T) {
	for block, want := range map[NR]int{
		{K: 8448, N: 8448}:                4,
		{K: 8448, N: 24 * 384}:            4,
		{K: 8448, N: 24*384 + 1}:          5,
		{K: 8448, N: 16896}:               24,
		{K: 8448, N: 30000}:               46,
		{K: 8448, N: 8448, RV: 2}:         4 + 22, // block columns 35 to 56
		{K: 8448, N: 8448, RV: 3}:         4 + 10, // 58 to 67, and then systematic bits
		{K: 2048, N: 4096}:                12,
		{K: 3840, N: 3840, BaseGraph: 2}:  4,
		{K: 3840, N: 15360, RV: 2, Qm: 8}: 4 + 25 + 3, // 27 to 51, and 2 to 16
	} {
		code, err := block.Code()
		if err != nil {
			t.Fatal(err)
		}
		if code.Base() == nil || len(code.Base().Rows) != want {
			t.Errorf("%v has %d rows and Z=%d; want %d block rows", block, code.M(), code.Lifting(), want)
		}
	}
}

func TestNRHasOneNameForEachCode(t *testing.T) {
	for name, want := range map[string]string{
		"NR: n=4096, K=2048, bg=2, qm=1, rv=0": "nr:k=2048,n=4096",
		"nr:rv=3,qm=4,bg=1,k=2048,n=4096":      "nr:k=2048,n=4096,bg=1,qm=4,rv=3",
		"nr:k=3841,n=20000,bg=1":               "nr:k=3841,n=20000",
	} {
		if def, err := Definition(name); err != nil || def.Name != want {
			t.Errorf("%s is named %q, %v; want %s", name, def.Name, err, want)
		}
	}
}

func TestNRSaysWhatIsValid(t *testing.T) {
	for block, want := range map[NR]string{
		{}:                               "k must be a whole number from 1 to 8448",
		{K: 8449, N: 20000}:              "k must be a whole number from 1 to 8448",
		{K: 100, N: 99}:                  "n must be a whole number from 100 to 1048576",
		{K: 100, N: 1<<20 + 1}:           "n must be a whole number from 100 to 1048576",
		{K: 100, N: 200, BaseGraph: 3}:   "bg must be 1 or 2",
		{K: 3841, N: 9000, BaseGraph: 2}: "k must be at most 3840 with bg=2",
		{K: 100, N: 300, Qm: 3}:          "qm must be 1, 2, 4, 6 or 8",
		{K: 100, N: 200, Qm: 6}:          "n must be a multiple of qm=6, such as 198 or 204",
		{K: 100, N: 101, Qm: 8}:          "n must be a multiple of qm=8, such as 104,",
		{K: 100, N: 200, RV: -1}:         "rv must be 0, 1, 2 or 3",
	} {
		if _, err := block.Code(); !errors.Is(err, ErrInvalidName) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v; want %q", block, err, want)
		}
	}
}

func BenchmarkNRCode(b *testing.B) {
	for _, block := range []NR{{K: 2048, N: 4096}, {K: 8448, N: 16896}, {K: 8448, N: 25344}, {K: 8000, N: 60000, Qm: 8, RV: 2}} {
		b.Run(block.String(), func(b *testing.B) {
			for b.Loop() {
				if _, err := block.Code(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
