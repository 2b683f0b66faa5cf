package frameio

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
)

// An LLRReader cuts a stream of LLRs into frames. One goroutine calls Fetch, which moves
// bytes, and any number call Convert. Read does both, a frame at a time.
type LLRReader struct {
	format LLRFormat
	size   int
	unit   float32 // what source makes of a stored 1
	source llrSource
	frames int64 // fetched
	single Chunk

	ruledOut atomic.Uint32 // a set of resemblances
	notes    atomic.Pointer[string]
}

type llrSource interface {
	// fetch waits for a frame, and takes at most frames. It returns why it stopped
	// short of one, with io.ErrUnexpectedEOF for an end within it.
	fetch(c *Chunk, size, frames int) error
	// parse fills llrs with the values of c from the given one on.
	parse(c *Chunk, from int, llrs []float32) (int, error)
	// place names where a value of c was, or for c.values the end of c.
	place(c *Chunk, value int) string
}

// A Chunk holds frames as they were stored. The zero value is ready for Fetch.
type Chunk struct {
	// Frames is at least 1: the end of the input is a frame whose conversion fails.
	Frames int

	first  int64
	values int
	err    error
	data   []byte
	offset int64      // of binary data
	words  []position // of text
	line   int64      // at which text ended
}

// NewLLRReader reads frames of size LLRs. It waits for the start of the input, at most
// a frame of it unless frames are interleaved, and refuses what is plainly in another format.
func NewLLRReader(r io.Reader, format LLRFormat, size int) (*LLRReader, error) {
	l := &LLRReader{format: format, size: size}
	stored := format
	if format.Values != "" {
		stored = LLRFormat{Scale: 1}
	}
	if format.Name == Text {
		var err error
		l.unit = float32(stored.factor(float32Type))
		l.source, err = l.openText(r, stored.factor(float32Type))
		return l, err
	}
	raw := newBinaryValues(r, rawTypes[format.Name])
	var err error
	if format.Name == NPY {
		err = raw.readHeader(size, format.FramesIn)
	} else {
		err = raw.checkFormat(format.Name, size)
	}
	if raw.square {
		l.noteSquare()
	}
	if err == nil && raw.of.unsigned && format.Values == "" {
		err = Faultf(ErrNotLLRs, "the array's type is %q, which has no sign, so it holds no LLRs", raw.typeName)
	}
	if err != nil {
		return nil, err
	}
	raw.convert, l.unit, l.source = stored.converter(raw.of), float32(stored.factor(raw.of)), raw
	return l, nil
}

// Fetch fills c with the frames that have arrived, at least one and at most frames. It
// reports whether more may follow.
func (l *LLRReader) Fetch(c *Chunk, frames int) bool {
	c.first, c.err = l.frames, l.source.fetch(c, l.size, frames)
	if c.Frames = c.values / l.size; c.err != nil {
		c.Frames++
	}
	l.frames += int64(c.Frames)
	return c.err == nil
}

// Convert fills llrs with frame f of c, and levels with its quantised form. At the end it
// returns io.EOF, or ErrPartialFrame and a frame filled up with erasures.
func (l *LLRReader) Convert(c *Chunk, f int, llrs []float32, levels []int8, scale fixed.Scale) error {
	from, frame := f*l.size, c.first+int64(f)
	got, err := l.source.parse(c, from, llrs[:min(l.size, c.values-from)])
	clear(llrs[got:])
	if l.format.Values == "" {
		l.observe(llrs[:got])
	} else if j, want := l.format.interpret(llrs[:got]); j >= 0 {
		return malformed("%s: value %d of frame %d is %g, not %s", l.source.place(c, from+j), j, frame, llrs[j], want)
	}
	if !quantize.Slice(levels, llrs, scale) {
		j := slices.IndexFunc(llrs, func(llr float32) bool { return llr != llr })
		return malformed("%s: LLR %d of frame %d is NaN", l.source.place(c, from+j), j, frame)
	}
	switch {
	case err != nil || got == l.size:
		return err
	case errors.Is(c.err, io.ErrUnexpectedEOF) || errors.Is(c.err, io.EOF) && got > 0:
		return partialFrame(l.source.place(c, c.values), frame, got, l.size, "LLRs")
	}
	return c.err
}

// Read fetches and converts one frame.
func (l *LLRReader) Read(llrs []float32, levels []int8, scale fixed.Scale) error {
	l.Fetch(&l.single, 1)
	return l.Convert(&l.single, 0, llrs, levels, scale)
}

// Note says what was assumed of the input's layout, if its user should know.
func (l *LLRReader) Note() string {
	if note := l.notes.Load(); note != nil {
		return *note
	}
	return ""
}

func (l *LLRReader) noteSquare() {
	l.notes.Store(new(fmt.Sprintf("the input had %d rows and %[1]d columns, and each row was taken for a frame", l.size)))
}
