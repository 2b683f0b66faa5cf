package testcode

import (
	"math"

	"github.com/uepldpc/uepldpc/ldpc"
)

// Clipped returns the int8 frames of a demapper that multiplies BPSK samples by a gain and
// clips them at ±127, and the packed codewords. One sign in a hundred is wrong.
func Clipped(t TB, code *ldpc.Code, frames int, gain float64) (*ldpc.Batch, []byte) {
	t.Helper()
	const sigma = 0.43
	noisy, sent := Frames(t, code, 1, frames, sigma)
	var levels []int8
	for f := range frames {
		for _, j := range code.Sent() {
			sample := float64(noisy.LLR[f*code.N()+j]) * sigma * sigma / 2
			levels = append(levels, int8(min(max(math.Round(gain*sample), -127), 127)))
		}
	}
	batch := ldpc.NewQuantizedBatch(code, frames)
	if err := code.ReceiveQuantized(batch.Quantized, levels); err != nil {
		t.Fatal(err)
	}
	return batch, sent
}
