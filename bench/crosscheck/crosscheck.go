// Package crosscheck tells whether two decoders agree, bit for bit.
package crosscheck

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/ldpc"
)

// ErrInvalidPlan is wrapped by the error for a plan that cannot be run.
var ErrInvalidPlan = errorrate.ErrInvalidPlan

// A Plan says which frames [Run] compares. The zero value works.
type Plan struct {
	// EbN0 lists the points in dB. The default, -2, 0, 1, 1.5, 2, 3, 4 and 6, has
	// failed and decoded frames at most code rates.
	EbN0 []float64
	// Frames is the number for each point; the default is 200.
	Frames int64
	Seed   uint64
	// Progress, if not nil, is called after each batch. Its Result is always nil.
	Progress func(errorrate.Progress)
}

// A Report tells whether two decoders agreed.
type Report struct {
	Frames int64 `json:"frames"`
	// Failed counts the frames that the reference did not decode to the sent word.
	// They run longest and saturate most, so a check without any proves little.
	Failed int64 `json:"failed_frames"`
	// Mismatches counts the frames on which the decoders differ.
	Mismatches int64 `json:"mismatches"`
	// First is nil if there are none.
	First *Mismatch `json:"first_mismatch,omitempty"`
}

// A Mismatch is a frame on which two decoders differ.
type Mismatch struct {
	EbN0  float64 `json:"ebn0"`
	Frame int64   `json:"frame"`
	// Detail says how, in words.
	Detail string `json:"detail"`
}

// Run gives two decoders of one code the same noisy frames, as float LLRs
// in batches of awkward sizes, and compares decisions, iteration counts and
// converged flags. Decoders with equal settings must agree on all of them. A
// mismatch is reported, and is not an error. With an error, the report covers the
// frames compared so far.
func Run(ctx context.Context, reference, candidate ldpc.Decoder, plan Plan) (Report, error) {
	code := reference.Describe().Code
	if code.Hash() != candidate.Describe().Code.Hash() {
		return Report{}, fmt.Errorf("%w: the two decoders are for different codes", ErrInvalidPlan)
	}
	if len(plan.EbN0) == 0 {
		plan.EbN0 = []float64{-2, 0, 1, 1.5, 2, 3, 4, 6}
	}
	if plan.Frames == 0 {
		plan.Frames = 200
	}
	if err := (errorrate.Plan{EbN0: plan.EbN0, Frames: plan.Frames}).Validate(code); err != nil {
		return Report{}, err
	}
	check := newChecker(reference, candidate, plan)
	for i, ebn0 := range plan.EbN0 {
		if err := check.point(ctx, i); err != nil {
			return check.report, fmt.Errorf("at %g dB: %w", ebn0, err)
		}
	}
	return check.report, nil
}

// batchSizes fall on both sides of the lane counts, and the large ones force refills.
var batchSizes = []int{131, 1, 33, 7, 257, 63, 15, 65, 31}

// maxBatchValues holds the LLRs of a batch to 128 MB on the longest codes.
const maxBatchValues = 1 << 25

type checker struct {
	reference, candidate ldpc.Decoder
	code                 *ldpc.Code
	plan                 Plan
	want, got            *ldpc.Batch
	sent                 []byte
	batches              int
	report               Report
}

func newChecker(reference, candidate ldpc.Decoder, plan Plan) *checker {
	code := reference.Describe().Code
	room := int(min(plan.Frames, int64(slices.Max(batchSizes)), int64(maxBatchValues/code.N())|1))
	return &checker{
		reference: reference, candidate: candidate, code: code, plan: plan,
		want: ldpc.NewBatch(code, room), got: ldpc.NewBatch(code, room), sent: make([]byte, room*code.WordBytes()),
	}
}

func (c *checker) point(ctx context.Context, index int) error {
	ebn0 := c.plan.EbN0[index]
	noise, err := channel.New(c.code, c.plan.Seed, ebn0)
	if err != nil {
		return err
	}
	source := noise.NewSource()
	for done := int64(0); done < c.plan.Frames; c.batches++ {
		size := int(min(c.plan.Frames-done, int64(min(batchSizes[c.batches%len(batchSizes)], c.want.Frames))))
		want, got := c.want.Slice(0, size), c.got.Slice(0, size)
		want.First, got.First = done, done
		source.Fill(&want, c.sent[:size*c.code.WordBytes()])
		copy(got.LLR, want.LLR)
		if err := ldpc.DecodeBatch(ctx, c.reference, &want); err != nil {
			return fmt.Errorf("reference decoder: %w", err)
		}
		spoil(&got, &want)
		if err := ldpc.DecodeBatch(ctx, c.candidate, &got); err != nil {
			return fmt.Errorf("candidate decoder: %w", err)
		}
		c.compare(ebn0, &want, &got)
		done += int64(size)
		if c.plan.Progress != nil {
			c.plan.Progress(errorrate.Progress{Point: index, Frames: done, Fraction: float64(done) / float64(c.plan.Frames)})
		}
	}
	return nil
}

// spoil makes every output wrong, so that one that is never written cannot pass.
func spoil(got, want *ldpc.Batch) {
	for i, decisions := range want.Bits {
		got.Bits[i] = ^decisions
	}
	for f := range want.Frames {
		got.Iterations[f], got.Converged[f] = -1, !want.Converged[f]
	}
}

func (c *checker) compare(ebn0 float64, want, got *ldpc.Batch) {
	size := c.code.WordBytes()
	for f := range want.Frames {
		c.report.Frames++
		word := want.Bits[f*size : (f+1)*size]
		if distance(word, c.sent[f*size:]) > 0 {
			c.report.Failed++
		}
		differing := distance(word, got.Bits[f*size:])
		if differing == 0 && want.Iterations[f] == got.Iterations[f] && want.Converged[f] == got.Converged[f] {
			continue
		}
		c.report.Mismatches++
		if c.report.First == nil {
			c.report.First = &Mismatch{EbN0: ebn0, Frame: want.First + int64(f), Detail: fmt.Sprintf(
				"%d of %d decisions differ; reference: %d iterations, converged %t; candidate: %d iterations, converged %t",
				differing, c.code.N(), want.Iterations[f], want.Converged[f], got.Iterations[f], got.Converged[f])}
		}
	}
}

// distance counts the bits in which word differs from the start of other.
func distance(word, other []byte) int {
	count := 0
	for i, b := range word {
		count += bits.OnesCount8(b ^ other[i])
	}
	return count
}
