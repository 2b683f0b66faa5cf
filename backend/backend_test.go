package backend

import (
	"errors"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestAutoSaysWhyItTakesTheCPU(t *testing.T) {
	var reason error
	// No GPU decodes in floating point.
	options := Options{Threads: 3, OnFallback: func(err error) { reason = err }}
	decoder, err := Open(testcode.Staircase(t, 1, 64, 32), ldpc.Settings{Rule: ldpc.SPA}, options)
	if err != nil {
		t.Fatal(err)
	}
	if about := decoder.Describe(); about.Backend == CUDA || about.Threads != 3 || !errors.Is(reason, ldpc.ErrUnsupported) {
		t.Errorf("got %+v, because of %v", about, reason)
	}
}

func TestWhatIsNamedIsNotReplaced(t *testing.T) {
	code := testcode.Staircase(t, 1, 64, 32)
	if decoder, err := Open(code, ldpc.Settings{}, Options{Name: Scalar}); err != nil || decoder.Describe().Backend != Scalar {
		t.Errorf("scalar: got %v, %v", decoder, err)
	}
	for _, c := range []struct {
		options Options
		want    error
	}{
		{Options{Name: CUDA}, ldpc.ErrUnsupported},
		{Options{Devices: []int{0}}, ldpc.ErrUnsupported},
		{Options{Kernel: "shared"}, ldpc.ErrUnsupported},
		{Options{Kernel: "quick"}, ldpc.ErrInvalidSettings},
		{Options{Name: CPU, Kernel: "shared"}, ldpc.ErrInvalidSettings},
		{Options{Name: "sse"}, ldpc.ErrUnsupported},
		{Options{Name: CPU, Devices: []int{0}}, ldpc.ErrInvalidSettings},
	} {
		if _, err := Open(code, ldpc.Settings{Rule: ldpc.SPA}, c.options); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.options, err, c.want)
		}
	}
}
