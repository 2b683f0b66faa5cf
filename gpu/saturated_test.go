//go:build cuda

package gpu

import (
	"bytes"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func TestTwinRetriesSaturatedFrames(t *testing.T) {
	machine(t, testdriver.Config{})
	code, err := standard.Code("nr:k=200,n=400")
	must(t, err)
	input, sent := testcode.Clipped(t, code, sized(9, 3001), 1e6)
	if got := requireScalar(t, newDecoder(t, code, ldpc.Settings{Iterations: 15}), input); !bytes.Equal(got.Bits[:9*code.WordBytes()], sent[:9*code.WordBytes()]) {
		t.Errorf("converged: %v", got.Converged)
	}
}
