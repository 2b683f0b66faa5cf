//go:build !purego

package cpu_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestNEONIsChosenForEightBitsAndRefusesOthers(t *testing.T) {
	code := testcode.Staircase(t, 1, 100, 50)
	for _, settings := range allSettings() {
		want := "neon"
		if settings.Bits != 8 {
			want = "scalar"
			for _, options := range []cpu.Options{{Backend: "neon"}, {Layout: cpu.InterFrame}} {
				if _, err := cpu.New(code, settings, options); !errors.Is(err, ldpc.ErrUnsupported) || !strings.Contains(err.Error(), "only 8-bit") {
					t.Errorf("%s, %+v: got %v", name(settings), options, err)
				}
			}
		}
		if got := newDecoder(t, code, settings, cpu.Options{}).Describe().Backend; got != want {
			t.Errorf("%s: got %s, want %s", name(settings), got, want)
		}
	}
}
