//go:build cuda

package gpu

import (
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestResidentFramesDecodeAsOthersDo(t *testing.T) {
	machine(t, testdriver.Config{Multiprocessors: 1})
	code := testcode.Staircase(t, 1, 75, 32)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 3})
	got := mixedFrames(t, code, d.devices[0].workers[0].frames+3, 0, 5)
	got.Retry = ldpc.RetryNever
	want := ldpc.NewBatch(code, got.Frames)
	want.LLR, want.Retry = got.LLR, got.Retry
	must(t, ldpc.DecodeBatch(background, scalarTwin(t, d), want))
	frames, iterations, _, err := d.DecodeResident(background, got, 0)
	must(t, err)
	requireSameResults(t, got, want)
	for _, count := range want.Iterations {
		iterations -= int64(count)
	}
	if frames != int64(want.Frames) || iterations != 0 {
		t.Errorf("got %d frames of %d, and %d iterations too many", frames, want.Frames, iterations)
	}
	_, _, _, err = d.DecodeResident(background, ldpc.NewBatch(code, d.about.InFlight+1), 0)
	requireError(t, err, "can stay on the devices")
}
