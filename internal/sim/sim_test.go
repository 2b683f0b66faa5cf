package sim_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// recorder keeps iterations, information errors and class errors for each frame.
type recorder struct {
	sync.Mutex
	next   int
	frames [][]int32
}

func (r *recorder) Next() (int64, int, bool) {
	r.Lock()
	defer r.Unlock()
	first := r.next
	r.next = min(first+23, (first/channel.BlockFrames+1)*channel.BlockFrames, len(r.frames))
	return int64(first), r.next - first, r.next > first
}

func (r *recorder) Done(o *sim.Outcomes) error {
	for f := range o.Frames {
		r.frames[int(o.First)+f] = append([]int32{o.Iterations[f], o.InfoErrors[f]}, o.ClassErrors[3*f:3*f+3]...)
	}
	return nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRunCountsAsABitByBitComparisonDoes(t *testing.T) {
	code := testcode.Staircase(t, 1, 203, 100)
	ch := must(channel.New(code, 1, 1))
	for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.SPA, ldpc.OMS} {
		decoder := must(cpu.New(code, ldpc.Settings{Rule: rule}, cpu.Options{Threads: 3}))
		got := &recorder{frames: make([][]int32, 300)}
		batch := ldpc.NewBatch(code, len(got.frames))
		sent := make([]byte, len(batch.Bits))
		ch.NewSource().Fill(batch, sent)
		if err := sim.Run(t.Context(), decoder, ch, got); err != nil {
			t.Fatal(err)
		}
		if err := ldpc.DecodeBatch(t.Context(), decoder, batch); err != nil {
			t.Fatal(err)
		}
		for f := range batch.Frames {
			wrong := func(columns []int) (count int32) {
				for _, j := range columns {
					at := f * code.WordBytes()
					count += int32(bitmat.Get(sent[at:], j) ^ bitmat.Get(batch.Bits[at:], j))
				}
				return count
			}
			want := []int32{batch.Iterations[f], wrong(code.Info())}
			for _, class := range code.Classes() {
				want = append(want, wrong(class.Columns))
			}
			if !slices.Equal(got.frames[f], want) {
				t.Fatalf("%s, frame %d: got %v, want %v", rule, f, got.frames[f], want)
			}
		}
		if !slices.Contains(batch.Converged, false) {
			t.Error("no frame failed, so nothing was counted")
		}
	}
}
