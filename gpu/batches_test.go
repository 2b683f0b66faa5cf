//go:build cuda

package gpu

import (
	"math/rand/v2"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// The host does not even clip, so the kernels must take every value of a byte.
func TestInt8GoesInAndPackedBitsComeBack(t *testing.T) {
	const frames, statusBytes = 21, 4
	for n, padded := range map[int]int{64: 64, 61: 64, 75: 96} {
		testdriver.Configure(t, testdriver.Config{Multiprocessors: 1})
		code := testcode.Staircase(t, 1, n, 32)
		d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
		got, want := ldpc.NewQuantizedBatch(code, frames), ldpc.NewQuantizedBatch(code, frames)
		got.Retry, want.Retry, want.Quantized = ldpc.RetryNever, ldpc.RetryNever, got.Quantized
		for i, value := range rand.New(rand.NewPCG(1, 2)).Perm(frames * n) {
			got.Quantized[i] = int8(value)
		}
		before := testdriver.Snapshot(t).CopiedBytes
		must(t, ldpc.DecodeBatch(background, d, got))
		if copied := testdriver.Snapshot(t).CopiedBytes - before; copied != int64(frames*(padded+padded/8+statusBytes)) {
			t.Errorf("n = %d: %d bytes crossed the bus", n, copied)
		}
		must(t, ldpc.DecodeBatch(background, scalarTwin(t, d), want))
		requireSameResults(t, got, want)
		must(t, d.Close())
	}
}
