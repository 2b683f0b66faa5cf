package stream

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"

	"github.com/uepldpc/uepldpc/internal/rescale"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

const (
	// A sample has about sampleLLRs, whose wrong signs give the scale to a few per cent.
	sampleLLRs                = 1 << 17
	fewestFrames, mostFrames  = 4, 256
	blankFramesForEachSampled = 16 // bounds what is held back of an input that starts with silence

	// tinyScale reads values exactly, and keeps integers below the magnitude at which they are clipped.
	tinyScale = 0x1p-56
)

func sampleFrames(code *ldpc.Code) int {
	return min(max(sampleLLRs/code.N(), fewestFrames), mostFrames)
}

// A ScaleEstimate says how to turn values into true LLRs.
type ScaleEstimate struct {
	// Scale is the LLR that a value of 1 stands for. It is 0 if the values have no scale,
	// because too many are erased or all are infinite.
	Scale float64
	// Measured is false if no frame decoded, or hardly a sign was wrong. Scale is then one
	// that suits the code, and may be far from the true one.
	Measured bool
}

// EstimateScale finds the scale of a batch of LLRs, or of raw samples, from its first frames.
// It decodes copies of them, and fits the scale to the signs that prove wrong, so it assumes no
// particular channel. Only shortened columns and infinities count as certain.
//
// Multiply the transmitted columns of [ldpc.Batch.LLR] by the scale, or those of
// [ldpc.Batch.Quantized] by the scale over [ldpc.Settings.Step].
func EstimateScale(ctx context.Context, decoder ldpc.Decoder, batch *ldpc.Batch) (ScaleEstimate, error) {
	code := decoder.Describe().Code
	if err := batch.Validate(code); err != nil {
		return ScaleEstimate{}, err
	}
	first := batch.Slice(0, min(batch.Frames, sampleFrames(code)))
	if first.Quantized != nil {
		first.LLR = make([]float32, len(first.Quantized))
		for j, level := range first.Quantized {
			first.LLR[j] = float32(level)
		}
	}
	return estimateScale(ctx, decoder, first.LLR, 1)
}

// estimateScale takes frames of columns that have been multiplied by unit.
func estimateScale(ctx context.Context, decoder ldpc.Decoder, columns []float32, unit float64) (ScaleEstimate, error) {
	found, err := rescale.NewSample(decoder, columns).Estimate(ctx)
	return ScaleEstimate{Scale: threeDigits(found.Factor * unit), Measured: found.Measured()}, err
}

// threeDigits rounds a scale, so that a user who types the printed one gets the same result.
func threeDigits(x float64) float64 {
	if x == 0 {
		return 0
	}
	shift := 2 - int(math.Floor(math.Log10(x)))
	if shift < 0 {
		return math.Round(x/math.Pow10(-shift)) * math.Pow10(-shift)
	}
	return math.Round(x*math.Pow10(shift)) / math.Pow10(shift)
}

func decodeAutoScaled(ctx context.Context, decoder ldpc.Decoder, w io.Writer, r io.Reader, options DecodeOptions) (Summary, error) {
	found, r, err := scaleOfStart(ctx, options.Calibrator, r, options)
	if err != nil {
		return Summary{}, err
	}
	options.From.Scale = found.Scale
	summary, err := decode(ctx, decoder, w, r, options, &opening{})
	summary.Found = found
	return summary, err
}

// scaleOfStart estimates the scale from the first frames of r, and returns a reader of all of r.
func scaleOfStart(ctx context.Context, decoder ldpc.Decoder, r io.Reader, options DecodeOptions) (ScaleEstimate, io.Reader, error) {
	start, sampled := &recorder{from: r}, make(chan []float32, 1)
	source, rewind := io.Reader(start), frameio.Rewinder(r)
	if rewind != nil { // a file shows its layout, which a recording does not
		source = r
	}
	go func() { sampled <- readSample(source, decoder.Describe().Code, options) }()
	select {
	case <-ctx.Done():
		return ScaleEstimate{}, nil, context.Cause(ctx)
	case columns := <-sampled:
		found, err := estimateScale(ctx, decoder, columns, tinyScale)
		if rewind != nil {
			return found, r, cmp.Or(err, rewind())
		}
		return found, io.MultiReader(&start.seen, afterRecording{start}), err
	}
}

// readSample stops at a fault in the input, which the decoding then meets again and reports.
func readSample(r io.Reader, code *ldpc.Code, options DecodeOptions) []float32 {
	options.From.Scale = tinyScale
	size := code.Transmitted()
	in, err := frameio.NewLLRReader(r, options.format(), size)
	sample := newOpening(code, sampleFrames(code))
	llrs, levels := make([]float32, size), make([]int8, size)
	for left := sample.room * blankFramesForEachSampled; err == nil && sample.room > 0 && left > 0; left-- {
		if err = in.Read(llrs, levels, 1); err == nil {
			sample.add(llrs)
		}
	}
	return sample.columns
}

// An opening is the first frames of a stream that are not blank, as columns.
type opening struct {
	code    *ldpc.Code
	room    int // frames
	columns []float32
}

func newOpening(code *ldpc.Code, frames int) *opening {
	return &opening{code: code, room: frames, columns: make([]float32, 0, frames*code.N())}
}

func (o *opening) add(received []float32) {
	if o.room == 0 || isBlank(received) {
		return
	}
	at := len(o.columns)
	o.room, o.columns = o.room-1, append(o.columns, make([]float32, o.code.N())...)
	_ = o.code.Receive(o.columns[at:], received) // the sizes are right
}

// A recorder keeps what has been read, and the error that ended it.
type recorder struct {
	from io.Reader
	seen bytes.Buffer
	err  error
}

func (r *recorder) Read(p []byte) (n int, err error) {
	n, r.err = afterRecording{r}.Read(p)
	r.seen.Write(p[:n])
	return n, r.err
}

type afterRecording struct{ recorded *recorder }

func (a afterRecording) Read(p []byte) (int, error) {
	if a.recorded.err != nil {
		return 0, a.recorded.err
	}
	return a.recorded.from.Read(p)
}
