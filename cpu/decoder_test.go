package cpu_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

var background = context.Background()

func newDecoder(t testing.TB, code *ldpc.Code, settings ldpc.Settings, options cpu.Options) ldpc.Decoder {
	t.Helper()
	decoder, err := cpu.New(code, settings, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := decoder.Close(); err != nil {
			t.Error(err)
		}
	})
	return decoder
}

func TestEveryRuleCorrectsMildNoise(t *testing.T) {
	code := testcode.Staircase(t, 1, 1000, 500)
	input, sent := testcode.Frames(t, code, 1, 20, 0.6)
	for _, settings := range allSettings() {
		got := decode(t, code, settings, cpu.Options{}, input)
		if !bytes.Equal(got.Bits, sent) || slices.Contains(got.Converged, false) || slices.Max(got.Iterations) < 2 {
			t.Errorf("%v: converged %v after %v", settings, got.Converged, got.Iterations)
		}
	}
}

// On a graph without cycles, sum-product gives each bit's exact a-posteriori LLR.
func TestSumProductIsExactOnATree(t *testing.T) {
	code, err := ldpc.NewCode(ldpc.Definition{N: 8, Checks: [][]int{{0, 1, 2, 3}, {3, 4, 5}, {5, 6}, {3, 7}}})
	if err != nil {
		t.Fatal(err)
	}
	input, _ := testcode.Frames(t, code, 1, 200, 0.8)
	for _, schedule := range []ldpc.Schedule{ldpc.Layered, ldpc.Flooding} {
		got := decode(t, code, ldpc.Settings{Rule: ldpc.SPA, Schedule: schedule, Iterations: 5, NoEarlyStop: true}, cpu.Options{}, input)
		for i, posterior := range got.Posteriors {
			var likelihood [2]float64
			for word := range 256 {
				if packed := []byte{byte(word)}; code.IsCodeword(packed) {
					var cost float64
					for j, llr := range input.LLR[i/8*8:][:8] {
						cost += float64(bitmat.Get(packed, j)) * float64(llr)
					}
					likelihood[bitmat.Get(packed, i%8)] += math.Exp(-cost)
				}
			}
			if want := math.Log(likelihood[0] / likelihood[1]); math.Abs(float64(posterior)-want) > 1e-4 {
				t.Fatalf("%s: posterior %d is %g, want %g", schedule, i, posterior, want)
			}
		}
	}
}

func TestCertainBitsFillErasuresAndNeverFlip(t *testing.T) {
	code := testcode.Staircase(t, 1, 400, 200)
	erased, sent := testcode.Frames(t, code, 1, 1, 0.01)
	for j := range erased.LLR {
		erased.LLR[j] *= []float32{0, 1, 1e30, float32(math.Inf(1)), 1}[j%5]
	}
	contradicted := ldpc.NewBatch(code, 1)
	for j := range contradicted.LLR {
		contradicted.LLR[j] = 12
	}
	contradicted.LLR[0] = -1e6
	for _, settings := range allSettings() {
		if got := decode(t, code, settings, cpu.Options{}, erased); !bytes.Equal(got.Bits, sent) {
			t.Errorf("%v did not fill the erasures", settings)
		}
		if got := decode(t, code, settings, cpu.Options{}, contradicted); bitmat.Get(got.Bits, 0) != 1 {
			t.Errorf("%v flipped a certain bit", settings)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	code := testcode.Staircase(t, 1, 100, 50)
	eachBackend(t, cpu.Backends(), func(t *testing.T, backend string) {
		for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.SPA} {
			if rule == ldpc.SPA && !has(backend, 32) {
				continue
			}
			decoder := newDecoder(t, code, ldpc.Settings{Rule: rule}, cpu.Options{Backend: backend})
			input, _ := testcode.Frames(t, code, 1, 70, 0.6)
			input.LLR[69*100+17] = float32(math.NaN())
			err := ldpc.DecodeBatch(background, decoder, input)
			if !errors.Is(err, ldpc.ErrInvalidInput) || !strings.Contains(err.Error(), "LLR 17 of frame 69 is NaN") {
				t.Errorf("%s: got %v", rule, err)
			}
			input.LLR[69*100+17] = 0
			if err := ldpc.DecodeBatch(background, decoder, input); err != nil {
				t.Errorf("%s after an error: %v", rule, err)
			}
			input.Bits = input.Bits[1:]
			if err := decoder.Decode(background, &lockstep{batches: []*ldpc.Batch{input}, turn: newTurn()}); !errors.Is(err, ldpc.ErrInvalidInput) {
				t.Errorf("%s with a short buffer: got %v", rule, err)
			}
		}
	})
}

// lockstep gives out a batch only when the one before is done, like a live link.
type lockstep struct {
	batches []*ldpc.Batch
	turn    chan struct{}
	done    int
	failure error
}

func newTurn() chan struct{} {
	turn := make(chan struct{}, 1)
	turn <- struct{}{}
	return turn
}

func (s *lockstep) Next(ctx context.Context, wait bool) (*ldpc.Batch, error) {
	if !wait {
		return nil, nil
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-s.turn:
	}
	if s.done == len(s.batches) {
		s.turn <- struct{}{}
		return nil, io.EOF
	}
	return s.batches[s.done], nil
}

func (s *lockstep) Done(*ldpc.Batch) error {
	s.done++
	if s.failure == nil {
		s.turn <- struct{}{}
	}
	return s.failure
}

func TestStreamsThatWaitOrFail(t *testing.T) {
	code := testcode.Staircase(t, 1, 100, 50)
	eachBackend(t, cpu.Backends(), func(t *testing.T, backend string) {
		decoder := newDecoder(t, code, ldpc.Settings{}, cpu.Options{Backend: backend, Threads: 3})
		input, sent := testcode.Frames(t, code, 1, 80, 0.4)
		a, empty, b := input.Slice(0, 3), input.Slice(3, 3), input.Slice(3, 80)
		stream := &lockstep{batches: []*ldpc.Batch{&a, &empty, &b}, turn: newTurn()}
		if err := decoder.Decode(background, stream); err != nil || stream.done != 3 || !bytes.Equal(input.Bits, sent) {
			t.Errorf("%d batches done, error %v", stream.done, err)
		}
		stream = &lockstep{batches: stream.batches, turn: newTurn(), failure: io.ErrShortWrite}
		if err := decoder.Decode(background, stream); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("a failing stream gave %v", err)
		}
		cancelled, cancel := context.WithCancel(background)
		cancel()
		if err := ldpc.DecodeBatch(cancelled, decoder, input); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled context gave %v", err)
		}
	})
}

func TestNewRefusesWhatItCannotDo(t *testing.T) {
	code := testcode.Staircase(t, 1, 100, 50)
	for _, c := range []struct {
		settings ldpc.Settings
		options  cpu.Options
		want     error
	}{
		{options: cpu.Options{Backend: "sse"}, want: ldpc.ErrUnsupported},
		{settings: ldpc.Settings{Bits: 16}, options: cpu.Options{Backend: "neon"}, want: ldpc.ErrUnsupported},
		{options: cpu.Options{Threads: -1}, want: ldpc.ErrInvalidSettings},
		{settings: ldpc.Settings{Rule: ldpc.SPA, Bits: 8}, want: ldpc.ErrInvalidSettings},
		{settings: ldpc.Settings{Offset: 1}, want: ldpc.ErrInvalidSettings},
		{settings: ldpc.Settings{Rule: ldpc.NMS, Factor: math.NaN()}, want: ldpc.ErrInvalidSettings},
	} {
		if _, err := cpu.New(code, c.settings, c.options); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
