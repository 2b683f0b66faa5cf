package stream

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

// DecodeOptions are the options of [Decode].
type DecodeOptions struct {
	From LLRs
	// AutoScale takes the scale from the first frames, as [EstimateScale] does, in place of
	// From.Scale. Nothing is written until they have arrived.
	AutoScale bool
	// SaturatedCertain takes the extremes of an integer type (±127 and −128 in int8)
	// for known bits. Without it no integer is certain.
	SaturatedCertain bool
	// EraseMissing decodes a last partial frame with its missing LLRs erased.
	// Without it that frame is an [ErrPartialFrame].
	EraseMissing bool

	To BitFormat
	// Soft, if set, selects posteriors in place of bits. They have the sign of From,
	// and the format's default scale.
	Soft LLRFormat
	// Codeword selects all N columns in place of the K information bits.
	Codeword bool
	// Unpad removes what [EncodeOptions.Pad] appended.
	Unpad bool

	// Report, if set, is told in order of each run of frames that has been written.
	// It must not keep the slices. Its error ends the decoding.
	Report func(first int64, converged []bool, iterations []int32) error
}

// A Summary counts the frames that [Decode] wrote.
type Summary struct {
	Frames int64
	// Failed frames do not satisfy every check. They are written all the same.
	Failed int64
	// Blank frames had only LLRs of 0, or ones that round to 0. They converge to zeros.
	Blank int64
	// Iterations is the sum over all frames.
	Iterations int64
	// Found is the result of [DecodeOptions.AutoScale].
	Found ScaleEstimate
	// Misscaled is filled in if frames failed without AutoScale.
	Misscaled ScaleCheck
}

func (o DecodeOptions) check() error {
	switch {
	case o.AutoScale && o.From.Scale != 0:
		return invalidOptions("the scale is either given or estimated")
	case o.Soft != "" && o.To != "":
		return invalidOptions("the output is either bits or soft posteriors")
	case o.Unpad && (o.Soft != "" || o.Codeword):
		return invalidOptions("padding is removed only from hard information bits")
	}
	return cmp.Or(o.From.check(), o.To.check(), LLRs{Format: o.Soft}.check())
}

// Decode reads frames of LLRs and writes their decisions. A frame that fails is no
// error: the summary counts it, and is valid after an error too.
//
// If ctx ends or w fails, Decode returns without waiting for a Read of r that is
// under way.
func Decode(ctx context.Context, decoder ldpc.Decoder, w io.Writer, r io.Reader, options DecodeOptions) (Summary, error) {
	if err := options.check(); err != nil {
		return Summary{}, err
	}
	if options.AutoScale {
		return decodeAutoScaled(ctx, decoder, w, r, options)
	}
	start := newOpening(decoder.Describe().Code, checkedSamples*sampleFrames(decoder.Describe().Code))
	summary, err := decode(ctx, decoder, w, r, options, start)
	if err == nil && summary.Failed > 0 {
		summary.Misscaled, err = checkScale(ctx, decoder, start.columns)
	}
	return summary, err
}

// decode also keeps the first frames in start.
func decode(ctx context.Context, decoder ldpc.Decoder, w io.Writer, r io.Reader, options DecodeOptions, start *opening) (Summary, error) {
	about := decoder.Describe()
	out := newSink(w, about.Code, options)
	frames := newRing(about, options.Soft != "", out.write)
	go func() { frames.end(fill(frames, r, about, options, start)) }()
	err := decoder.Decode(ctx, frames)
	inputErr := frames.stop()
	err = cmp.Or(err, inputErr)
	err = cmp.Or(out.close(err != nil), err)
	return out.summary, err
}

// fill reads frames into the ring until either ends.
func fill(frames *ring, r io.Reader, about ldpc.Description, options DecodeOptions, start *opening) error {
	code, scale := about.Code, fixed.ScaleOf(about.Settings.Rule)
	size, format := code.Transmitted(), options.From.format()
	format.SaturatedCertain = options.SaturatedCertain
	in, err := frameio.NewLLRReader(r, format, size)
	if err != nil {
		return err
	}
	llrs, levels, summed := make([]float32, size), make([]int8, size), make([]float32, code.N())
	for last := false; !last; {
		err := in.Read(llrs, levels, scale)
		if last = options.EraseMissing && errors.Is(err, ErrPartialFrame); err != nil && !last {
			return unlessEOF(err)
		}
		start.add(llrs)
		slot, ok := frames.reserve()
		switch {
		case !ok:
			return nil
		case slot.Quantized == nil:
			err = code.Receive(slot.LLR, llrs)
		case code.Repeats(): // the copies are added before they are rounded, as in a simulation
			err = code.Receive(summed, llrs)
			quantize.Slice(slot.Quantized, summed, scale)
		default:
			err = code.ReceiveQuantized(slot.Quantized, levels)
		}
		if err != nil {
			return err
		}
		frames.publish(isBlank(llrs) || slot.Quantized != nil && !code.Repeats() && isBlank(levels))
	}
	return nil
}

func isBlank[T int8 | float32](received []T) bool {
	return !slices.ContainsFunc(received, func(value T) bool { return value != 0 })
}
