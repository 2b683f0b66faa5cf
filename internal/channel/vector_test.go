//go:build (amd64 || arm64) && !purego

package channel

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
)

func TestTwinsAgreeOnEveryBucket(t *testing.T) {
	var buckets []byte
	for b := range Buckets {
		buckets = binary.LittleEndian.AppendUint16(buckets, uint16(b))
	}
	for _, ebn0 := range []float64{-20, 1, 6, 9, 27, 60} {
		source := newSource(t, testcode.Staircase(t, 1, 40, 20), 3, ebn0)
		got, want := make([]int8, Buckets), make([]int8, Buckets)
		source.plainLevels(got, buckets, buckets, 7, source.vectorLevels(got, buckets, buckets, 7))
		if source.plainLevels(want, buckets, buckets, 7, 0); !slices.Equal(got, want) {
			t.Errorf("the levels differ at %g dB", ebn0)
		}
	}
}
