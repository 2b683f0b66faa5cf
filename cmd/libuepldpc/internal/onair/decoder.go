package onair

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

// Input holds frames of Transmitted values, in one of three types. A value times Scale is an LLR.
type Input struct {
	Frames  int
	Scale   float64
	Float32 []float32
	Float64 []float64
	Int8    []byte
}

// Output has room for the results that are wanted, and nil for the others.
type Output struct {
	Info, Columns []byte
	Converged     []bool
	Iterations    []int32
	Posteriors    []float32 // with the sign of the input
}

// A Decoder converts frames on the workers of the decoder within, a few at a time, so that
// they are still in the cache when they are decoded.
type Decoder struct {
	ldpc.Decoder
	about       ldpc.Description
	retry       ldpc.Retry
	scale       fixed.Scale
	partFrames  int
	inOrder     bool // the sent bits are the columns
	infoFirst   bool
	picker      bitmat.Picker
	unreachable bool // the code itself leaves erasures
	limit       float64

	turn  sync.Mutex // held throughout a call
	in    Input
	out   Output
	taken atomic.Int64

	mutex sync.Mutex
	parts map[*ldpc.Batch]*part
	idle  []*part
}

// NewDecoder takes over a decoder.
func NewDecoder(decoder ldpc.Decoder, retry ldpc.Retry) *Decoder {
	about := decoder.Describe()
	code := about.Code
	copies := make([]int, code.N())
	for _, j := range code.Sent() {
		copies[j]++
	}
	return &Decoder{
		Decoder: decoder, about: about, retry: retry, scale: fixed.ScaleOf(about.Settings.Rule),
		partFrames:  max(1, about.InFlight/(2*max(1, about.Threads))),
		inOrder:     code.Transmitted() == code.N() && isIdentity(code.Sent()),
		infoFirst:   isIdentity(code.Info()),
		picker:      bitmat.NewPicker(code.Info()),
		unreachable: code.Unreachable() > 0,
		limit:       float64(fixed.CertainLLR-1) / float64(slices.Max(copies)),
		parts:       map[*ldpc.Batch]*part{},
	}
}

func isIdentity(columns []int) bool {
	for i, j := range columns {
		if i != j {
			return false
		}
	}
	return true
}

// IntegerLimit is the largest LLR that an integer may stand for: not even the sum of a
// column's copies is then certain.
func (d *Decoder) IntegerLimit() float64 { return d.limit }

// DecodeFrames fills the output. A frame has not converged if its erasures were only guessed.
func (d *Decoder) DecodeFrames(in Input, out Output) error {
	if size := math.Abs(in.Scale); !(size >= 1e-30 && size <= 1e30) {
		return fmt.Errorf("%w: scale %g; its magnitude must be from 1e-30 to 1e30", ldpc.ErrInvalidInput, in.Scale)
	}
	if in.Frames == 0 {
		return nil
	}
	d.turn.Lock()
	defer d.turn.Unlock()
	d.in, d.out = in, out
	d.taken.Store(0)
	defer d.forget()
	inline, ok := d.Decoder.(ldpc.InlineDecoder)
	if !ok || in.Frames > d.partFrames {
		return d.Decode(context.Background(), feed{d})
	}
	batch, err := feed{d}.Next(context.Background(), true)
	if err == nil {
		err = inline.DecodeInline(context.Background(), batch)
	}
	if err != nil {
		return err
	}
	return feed{d}.Done(batch)
}

// forget lets go of the caller's memory, and takes back the parts that an error left out.
func (d *Decoder) forget() {
	d.in, d.out, d.idle = Input{}, Output{}, d.idle[:0]
	for _, p := range d.parts {
		p.Batch, d.idle = ldpc.Batch{}, append(d.idle, p)
	}
}

// Close waits for a running call.
func (d *Decoder) Close() error {
	d.turn.Lock()
	defer d.turn.Unlock()
	return d.Decoder.Close()
}

// EstimateScale is [stream.EstimateScale] for frames of Transmitted values.
func (d *Decoder) EstimateScale(values []float32) (stream.ScaleEstimate, error) {
	batch := ldpc.NewBatch(d.about.Code, len(values)/d.about.Code.Transmitted())
	if err := d.about.Code.Receive(batch.LLR, values); err != nil {
		return stream.ScaleEstimate{}, err
	}
	return stream.EstimateScale(context.Background(), d.Decoder, batch)
}

// A feed is the [ldpc.Stream] of the running call.
type feed struct{ *Decoder }

func (f feed) Next(context.Context, bool) (*ldpc.Batch, error) {
	first := int(f.taken.Add(1)-1) * f.partFrames
	if first >= f.in.Frames {
		return nil, io.EOF
	}
	p := f.idlePart()
	return &p.Batch, p.load(first, min(f.partFrames, f.in.Frames-first))
}

func (d *Decoder) idlePart() (p *part) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if last := len(d.idle) - 1; last >= 0 {
		p, d.idle = d.idle[last], d.idle[:last]
		return p
	}
	p = newPart(d)
	d.parts[&p.Batch] = p
	return p
}

func (f feed) Done(batch *ldpc.Batch) error {
	f.mutex.Lock()
	p := f.parts[batch]
	f.mutex.Unlock()
	p.store()
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.idle = append(f.idle, p)
	return nil
}
