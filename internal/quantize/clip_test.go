package quantize

import (
	"slices"
	"testing"
)

func TestTwinClip(t *testing.T) {
	stored := make([]byte, 256+31)
	for i := range stored {
		stored[i] = byte(i + 100)
	}
	for _, sign := range []int8{1, -1} {
		got, want := make([]int8, len(stored)), make([]int8, len(stored))
		Clip(got, stored, sign)
		if clipPlain(want, stored, sign); !slices.Equal(got, want) {
			t.Errorf("sign %d: got %v, want %v", sign, got, want)
		}
	}
}
