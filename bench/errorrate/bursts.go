package errorrate

import (
	"math/big"
	"math/bits"

	"github.com/uepldpc/uepldpc/bench/internal/interval"
)

// halvingFailures is the number of failed frames after which an unseen burst is
// taken to hit half of the bits. With 1 or 2, heavy tails get only 93% coverage
// at 30 failures; more would widen intervals for nothing.
const halvingFailures = 4

// A burstTally holds the sufficient statistics of the errors in each frame.
type burstTally struct {
	failed, sum, largest int64
	// 2^24 frames with 2^20 errors each would overflow one word.
	squaresHigh, squaresLow uint64
}

func (t *burstTally) add(errors int32) {
	if errors == 0 {
		return
	}
	burst := int64(errors)
	t.failed++
	t.sum += burst
	t.largest = max(t.largest, burst)
	var carry uint64
	t.squaresLow, carry = bits.Add64(t.squaresLow, uint64(burst*burst), 0)
	t.squaresHigh += carry
}

// merge adds the counts of other frames.
func (t *burstTally) merge(e Errors) {
	if e.FrameErrors == 0 {
		return
	}
	t.failed += e.FrameErrors
	t.sum += e.BitErrors
	t.largest = max(t.largest, e.LargestBurst)
	high, low := new(big.Int).DivMod(e.SumSquares, new(big.Int).Lsh(big.NewInt(1), 64), new(big.Int))
	var carry uint64
	t.squaresLow, carry = bits.Add64(t.squaresLow, low.Uint64(), 0)
	t.squaresHigh += high.Uint64() + carry
}

// errors gives the rates for a set of size bits after at least one frame.
func (t *burstTally) errors(frames int64, size int) Errors {
	squares := new(big.Int).SetUint64(t.squaresHigh)
	squares.Lsh(squares, 64).Add(squares, new(big.Int).SetUint64(t.squaresLow))
	e := Errors{FrameErrors: t.failed, BitErrors: t.sum, SumSquares: squares, LargestBurst: t.largest}
	if size == 0 {
		return e
	}
	n, failed, width := float64(frames), float64(t.failed), float64(size)
	e.FER, e.FERLow, e.FERHigh = interval.Estimate(n, failed, failed, 1)

	// Bursts are heavy-tailed, and a few failures say little about the worst one.
	// So the burst held to be possible starts at the whole set, which makes the
	// bound for no errors rigorous, and shrinks towards the largest that was seen.
	worst := max(float64(t.largest)/width, halvingFailures/(failed+halvingFailures))
	sumSquares, _ := squares.Float64()
	e.BER, e.BERLow, e.BERHigh = interval.Estimate(n, float64(t.sum)/width, sumSquares/(width*width), worst)
	return e
}
