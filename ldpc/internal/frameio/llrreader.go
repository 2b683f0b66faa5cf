package frameio

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
)

// An LLRReader cuts a stream of LLRs into frames.
type LLRReader struct {
	frames int64
	source interface {
		// read fills llrs, or returns why it stopped short.
		read(llrs []float32) (int, error)
		// place names where the value was that came back values ago.
		place(back int) string
	}
}

// NewLLRReader reads frames of size LLRs. It waits for the start of the input, at most
// a frame of it, and refuses what is plainly in another format.
func NewLLRReader(r io.Reader, format LLRFormat, size int) (*LLRReader, error) {
	if format.Name == Text {
		return &LLRReader{source: &textLLRs{newScanner(r), format.factor(float32Type)}}, nil
	}
	raw := &binaryLLRs{in: bufio.NewReaderSize(r, bufferBytes), of: float32Type, left: -1}
	if format.Name == Int8 {
		raw.of = int8Type
	}
	var err error
	if format.Name == NPY {
		err = raw.readHeader(size)
	} else {
		err = raw.checkFormat(format.Name, size)
	}
	raw.convert = format.converter(raw.of)
	return &LLRReader{source: raw}, err
}

// Read fills llrs with a frame, and levels with its quantised form. At the end it
// returns io.EOF, or ErrPartialFrame and a frame filled up with erasures.
func (l *LLRReader) Read(llrs []float32, levels []int8, scale fixed.Scale) error {
	got, err := l.source.read(llrs)
	clear(llrs[got:])
	if !quantize.Slice(levels, llrs, scale) {
		j := slices.IndexFunc(llrs, func(llr float32) bool { return llr != llr })
		return malformed("%s: LLR %d of frame %d is NaN", l.source.place(got-j), j, l.frames)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) && got > 0 {
		return partialFrame(l.source.place(0), l.frames, got, len(llrs), "LLRs")
	}
	l.frames++
	return err
}

type textLLRs struct {
	*scanner
	factor float64
}

func (t *textLLRs) place(int) string { return t.scanner.place() }

func (t *textLLRs) read(llrs []float32) (int, error) {
	for j := range llrs {
		if err := t.next(); err != nil {
			return j, err
		}
		value, err := t.number()
		if err != nil {
			return j, err
		}
		llrs[j] = float32(value * t.factor)
	}
	return len(llrs), nil
}

type binaryLLRs struct {
	in      *bufio.Reader
	of      valueType
	convert func(llrs []float32, stored []byte)
	offset  int64
	left    int64 // values that a header still promises; negative without a header
}

func (b *binaryLLRs) place(back int) string { return atByte(b.offset - int64(back*b.of.bytes)) }

func (b *binaryLLRs) read(llrs []float32) (got int, err error) {
	for got < len(llrs) {
		if b.left == 0 {
			if _, err = b.in.Peek(1); err == nil {
				err = malformed("%s: more data follows the array", b.place(0))
			}
			return got, err
		}
		if rest, err := b.in.Peek(b.of.bytes); err != nil {
			return got, b.ending(err, got+len(rest) > 0)
		}
		count := min(len(llrs)-got, b.in.Buffered()/b.of.bytes)
		if b.left > 0 {
			count = int(min(int64(count), b.left))
			b.left -= int64(count)
		}
		stored, _ := b.in.Peek(count * b.of.bytes) // neither call can fail: the bytes are buffered
		_, _ = b.in.Discard(len(stored))
		b.convert(llrs[got:got+count], stored)
		got, b.offset = got+count, b.offset+int64(len(stored))
	}
	return got, nil
}

func (b *binaryLLRs) ending(err error, withinFrame bool) error {
	switch {
	case errors.Is(err, io.EOF) && withinFrame:
		return io.ErrUnexpectedEOF
	case errors.Is(err, io.EOF) && b.left > 0:
		return malformed("%s: the input ends %d values short of the shape in its header", b.place(0), b.left)
	}
	return err
}
