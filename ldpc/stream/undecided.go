package stream

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/uepldpc/uepldpc/internal/erasure"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
	"github.com/uepldpc/uepldpc/ldpc"
)

// FailUndecided clears Converged for each frame of a decoded batch that has erasures which
// the checks do not determine, as [Decode] does, and returns their number. Such a frame
// satisfies every check only because its erasures were guessed as 0.
func FailUndecided(decoder ldpc.Decoder, batch *ldpc.Batch) (int, error) {
	about := decoder.Describe()
	if err := batch.Validate(about.Code); err != nil {
		return 0, err
	}
	heard := *batch
	if batch.Quantized == nil && about.Settings.Bits != 32 {
		heard.Quantized = make([]int8, len(batch.LLR))
		quantize.Slice(heard.Quantized, batch.LLR, fixed.ScaleOf(about.Settings.Rule))
	}
	j := judges{code: about.Code}
	j.fail(&heard, slices.Repeat([]bool{true}, batch.Frames))
	return int(j.failed.Load()), nil
}

// judges lend an [erasure.Judge] to each worker.
type judges struct {
	code   *ldpc.Code
	pool   sync.Pool
	failed atomic.Int64
}

// fail judges those frames that have converged and are marked as erased.
func (j *judges) fail(batch *ldpc.Batch, erased []bool) {
	if !slices.Contains(erased, true) {
		return
	}
	judge, ok := j.pool.Get().(*erasure.Judge)
	if !ok {
		judge = erasure.NewJudge(j.code)
	}
	defer j.pool.Put(judge)
	for f, converged := range batch.Converged {
		if frame := batch.Slice(f, f+1); converged && erased[f] && judge.Undecided(&frame) {
			batch.Converged[f] = false
			j.failed.Add(1)
		}
	}
}
