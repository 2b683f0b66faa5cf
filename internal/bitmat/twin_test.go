package bitmat

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestUnsliceEqualsItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{255, 256, 257, 1000, 4096} {
		words := make([]uint64, n)
		for j := range words {
			words[j] = random.Uint64()
		}
		got, want := make([]byte, 64*((n+7)/8)), make([]byte, 64*((n+7)/8))
		Unslice(got, words, 64)
		if unsliceFrom(0, want, words, 64); !bytes.Equal(got, want) {
			t.Errorf("%d words differ", n)
		}
	}
}
