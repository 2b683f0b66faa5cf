package bitmat

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

const guard = 0xA5

func TestBitOrder(t *testing.T) {
	frame := make([]byte, 2)
	Set(frame, 0)
	Set(frame, 14)
	if !bytes.Equal(frame, []byte{0x80, 0x02}) || Get(frame, 14) != 1 || Get(frame, 15) != 0 {
		t.Errorf("got %08b", frame)
	}
}

func TestSliceMatchesBitByBit(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n, frames := rapid.IntRange(1, 200).Draw(t, "n"), rapid.IntRange(0, 64).Draw(t, "frames")
		stride := (n + 7) / 8
		packed := rapid.SliceOfN(rapid.Byte(), frames*stride, frames*stride).Draw(t, "packed")
		want, got := make([]uint64, n), slices.Repeat([]uint64{guard}, n)
		for f := range frames {
			for j := range n {
				want[j] |= uint64(Get(packed[f*stride:], j)) << f
			}
		}
		if Slice(got, packed, frames); !slices.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}

func TestUnsliceMatchesBitByBit(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n, frames := rapid.IntRange(1, 200).Draw(t, "n"), rapid.IntRange(0, 64).Draw(t, "frames")
		words, stride := rapid.SliceOfN(rapid.Uint64(), n, n).Draw(t, "words"), (n+7)/8
		got := bytes.Repeat([]byte{guard}, frames*stride+8)
		want := slices.Concat(make([]byte, frames*stride), got[:8])
		for f := range frames {
			for j, word := range words {
				if word>>f&1 == 1 {
					Set(want[f*stride:], j)
				}
			}
		}
		if Unslice(got, words, frames); !bytes.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}

func TestPickerMatchesBitByBit(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		frame := rapid.SliceOfN(rapid.Byte(), 8, 8).Draw(t, "frame")
		var positions []int
		for j := range rapid.IntRange(0, 64).Draw(t, "in place") {
			positions = append(positions, j)
		}
		positions = append(positions, rapid.SliceOf(rapid.IntRange(0, 63)).Draw(t, "moved")...)
		size := (len(positions) + 7) / 8
		got, want := bytes.Repeat([]byte{guard}, size+1), slices.Concat(make([]byte, size), []byte{guard})
		for i, j := range positions {
			if Get(frame, j) == 1 {
				Set(want, i)
			}
		}
		if NewPicker(positions).Pick(got, frame); !bytes.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}
