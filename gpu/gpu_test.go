package gpu_test

import (
	"errors"
	"testing"

	"github.com/uepldpc/uepldpc/gpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestEveryBuildTellsInvalidFromUnsupported(t *testing.T) {
	code := testcode.Staircase(t, 1, 64, 32)
	for _, c := range []struct {
		settings ldpc.Settings
		devices  []int
		want     error
	}{
		{ldpc.Settings{Bits: 7}, nil, ldpc.ErrInvalidSettings},
		{ldpc.Settings{}, []int{0, 0}, ldpc.ErrInvalidSettings},
		{ldpc.Settings{Rule: ldpc.SPA}, nil, ldpc.ErrUnsupported},
	} {
		if _, err := gpu.New(code, c.settings, gpu.Options{Devices: c.devices}); !errors.Is(err, c.want) {
			t.Errorf("%+v gives %v", c, err)
		}
	}
	if _, err := gpu.New(code, ldpc.Settings{}, gpu.Options{Kernel: "fast"}); !errors.Is(err, ldpc.ErrInvalidSettings) {
		t.Errorf("an unknown kernel gives %v", err)
	}
}
