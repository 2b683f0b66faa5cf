package crosscheck

import (
	"context"
	"errors"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A faultyDecoder damages the result of one frame at each point.
type faultyDecoder struct {
	ldpc.Decoder
	ldpc.Stream
	damage func(frame ldpc.Batch)
}

const faultyFrame = 140

func (d faultyDecoder) Decode(ctx context.Context, stream ldpc.Stream) error {
	d.Stream = stream
	return d.Decoder.Decode(ctx, d)
}

func (d faultyDecoder) Done(batch *ldpc.Batch) error {
	if f := faultyFrame - int(batch.First); f >= 0 && f < batch.Frames {
		d.damage(batch.Slice(f, f+1))
	}
	return d.Stream.Done(batch)
}

func TestCrossCheckPassesTwins(t *testing.T) {
	report := must(Run(t.Context(), smallDecoder(t, cpu.Options{Backend: "scalar"}), smallDecoder(t, cpu.Options{}), Plan{}))
	if report.Frames != 1600 || report.Mismatches != 0 || report.First != nil || report.Failed == 0 || report.Failed == report.Frames {
		t.Errorf("got %+v", report)
	}
}

func TestCrossCheckCatchesOneFault(t *testing.T) {
	for name, damage := range map[string]func(ldpc.Batch){
		"last bit":   func(b ldpc.Batch) { b.Bits[100/8] ^= 0x80 >> (100 % 8) },
		"iterations": func(b ldpc.Batch) { b.Iterations[0]++ },
		"converged":  func(b ldpc.Batch) { b.Converged[0] = !b.Converged[0] },
	} {
		faulty := faultyDecoder{Decoder: smallDecoder(t, cpu.Options{}), damage: damage}
		report := must(Run(t.Context(), smallDecoder(t, cpu.Options{}), faulty, Plan{EbN0: []float64{1, 2}}))
		if report.Mismatches != 2 || report.First.EbN0 != 1 || report.First.Frame != faultyFrame {
			t.Errorf("%s: got %+v, %+v", name, report, report.First)
		}
	}
}

type idleDecoder struct{ ldpc.Decoder }

func (idleDecoder) Decode(context.Context, ldpc.Stream) error { return nil }

func TestADecoderThatDoesNothingIsCaught(t *testing.T) {
	decoder := smallDecoder(t, cpu.Options{})
	if report := must(Run(t.Context(), decoder, idleDecoder{decoder}, Plan{})); report.Mismatches != report.Frames {
		t.Errorf("got %+v", report)
	}
	if _, err := errorrate.Run(t.Context(), idleDecoder{decoder}, errorrate.Plan{EbN0: []float64{1}, Frames: 10}); err == nil {
		t.Error("errorrate.Run gave no error")
	}
}

func TestCrossCheckRefusesDifferentCodes(t *testing.T) {
	other := must(cpu.New(testcode.Staircase(t, 2, 101, 50), ldpc.Settings{}, cpu.Options{}))
	if _, err := Run(t.Context(), smallDecoder(t, cpu.Options{}), other, Plan{}); !errors.Is(err, ErrInvalidPlan) {
		t.Errorf("got %v", err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallDecoder(t *testing.T, options cpu.Options) ldpc.Decoder {
	return must(cpu.New(testcode.Staircase(t, 1, 101, 50), ldpc.Settings{Iterations: 15}, options))
}
