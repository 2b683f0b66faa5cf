//go:build cuda

package gpu

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestTheChoiceOfKernel(t *testing.T) {
	plain, lifted := testcode.Staircase(t, 1, 2048, 1024), testcode.QuasiCyclic(t, 1, 24, 12, 64)
	long, wide := testcode.Staircase(t, 1, 34000, 8000), ldpc.Settings{Bits: 16}
	for _, c := range []struct {
		code     *ldpc.Code
		settings ldpc.Settings
		shared   int
		want     string
	}{
		{lifted, ldpc.Settings{}, 0, "[cyclic packed shared split global]"},
		{lifted, ldpc.Settings{Layers: ldpc.Coloured}, 0, "[packed shared split global]"},
		{blockRows(t, 4, slices.Repeat([]int{3}, 600)...), ldpc.Settings{}, 0, "[packed shared split global cyclic]"},
		{plain, wide, 0, "[shared split global]"},
		{plain, wide, 24 << 10, "[split shared global]"},
		{plain, ldpc.Settings{}, 2560, "[global]"},
		{long, wide, 163 << 10, "[large global]"},
		{long, wide, 64 << 10, "[global]"},
	} {
		t.Run(c.want, func(t *testing.T) {
			testdriver.Configure(t, testdriver.Config{SharedMemoryOptIn: c.shared})
			c.settings.Iterations = 1
			kernels, err := Kernels(c.code, c.settings, Options{})
			must(t, err)
			testdriver.Snapshot(t).RequireClean(t)
			d := newDecoder(t, c.code, c.settings)
			if got := d.devices[0].decode.Kind; fmt.Sprint(kernels) != c.want || Kernel(got) != kernels[0] {
				t.Errorf("the list is %v, and the choice %s", kernels, got)
			}
			requireScalar(t, d, mixedFrames(t, c.code, 1, 0.7, 0.7))
		})
	}
}

func TestAKernelThatCannotRunIsRefused(t *testing.T) {
	testdriver.Configure(t, testdriver.Config{SharedMemoryOptIn: 4096})
	code := testcode.Staircase(t, 1, 2048, 1024)
	for kernel, want := range map[Kernel]string{"cyclic": "does not apply", "packed": "does not fit"} {
		if _, err := New(code, ldpc.Settings{}, Options{Kernel: kernel}); !errors.Is(err, ldpc.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", kernel, err)
		}
	}
	testdriver.Snapshot(t).RequireClean(t)
}
