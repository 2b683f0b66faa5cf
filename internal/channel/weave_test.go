package channel

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestWeaveEqualsItsTwin(t *testing.T) {
	from := make([]int8, 251)
	for i := range from {
		from[i] = int8(i)
	}
	proptest.Check(t, func(t *rapid.T) {
		scattered := rapid.SliceOfN(rapid.Int32Range(0, int32(len(from)-1)), 0, 40)
		places, starts := scattered.Draw(t, "before"), rapid.SliceOfN(rapid.Int32Range(0, 150), weavePlanes, weavePlanes).Draw(t, "starts")
		length := rapid.IntRange(0, 400).Draw(t, "length")
		for j := range length {
			places = append(places, starts[j%weavePlanes]+int32(j/weavePlanes))
		}
		places = append(places, scattered.Draw(t, "after")...)
		got, want, woven := make([]int8, len(places)), make([]int8, len(places)), longestWeave(places)
		woven.pick(got, from, places)
		if pick(want, from, places); !slices.Equal(got, want) || woven.blocks < length/weaveBlock {
			t.Fatalf("%+v: got\n%v, want\n%v", woven, got, want)
		}
	})
}
