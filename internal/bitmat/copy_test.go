package bitmat

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestCopyMatchesSingleBits(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		src := rapid.SliceOfN(rapid.Byte(), 40, 40).Draw(t, "src")
		from, to := rapid.IntRange(0, 70).Draw(t, "from"), rapid.IntRange(0, 20).Draw(t, "to")
		count := 8*len(src) - from - rapid.IntRange(0, 249).Draw(t, "left")
		got := bytes.Repeat([]byte{0xFF}, (to+count+7)/8)
		want := make([]byte, len(got))
		for j := range to + count {
			if j < to || Get(src, from+j-to) == 1 {
				Set(want, j)
			}
		}
		if Copy(got, to, src, from, count); !bytes.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}
