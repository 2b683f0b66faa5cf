package cpu_test

import (
	"context"
	"errors"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/guard"
	"github.com/uepldpc/uepldpc/ldpc"
)

type panickingStream struct{ ldpc.Stream }

func (panickingStream) Next(context.Context, bool) (*ldpc.Batch, error) { panic("broken stream") }

func TestPanicOnAWorkerIsAnError(t *testing.T) {
	code, err := ldpc.NewCode(ldpc.Definition{N: 3, Checks: [][]int{{0, 1}, {1, 2}}})
	if err != nil {
		t.Fatal(err)
	}
	decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	if err := decoder.Decode(t.Context(), panickingStream{}); !errors.Is(err, guard.ErrPanic) {
		t.Errorf("got %v", err)
	}
}
