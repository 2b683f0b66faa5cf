package frameio

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

// A BitReader cuts a stream of bits into frames.
type BitReader struct {
	size   int
	frames int64
	packed bool
	// more returns at least one more bit, packed, or else an error.
	more  func() (bits []byte, count int, err error)
	place func() string

	bits      []byte
	at, count int
}

// BitFormat says how bits are stored.
type BitFormat struct {
	// Name is Packed, Unpacked, Text or NPY. Empty is Packed that refuses a .npy array.
	Name string
	// FramesIn, if not empty, is Rows or Columns. It is for Text and NPY.
	FramesIn string
}

// NewBitReader reads frames of size bits.
func NewBitReader(r io.Reader, stored BitFormat, size int) *BitReader {
	format := cmp.Or(stored.Name, Packed)
	b := &BitReader{size: size, packed: format == Packed}
	if format == NPY {
		array := &arrayBits{binaryValues: newBinaryValues(r, valueType{}), size: size, framesIn: stored.FramesIn}
		b.more, b.place = array.more, func() string { return atByte(array.offset) }
		return b
	}
	if format == Text {
		text := &textBits{scanner: &scanner{}, from: r, size: size, framesIn: stored.FramesIn}
		b.more, b.place = text.more, func() string { return text.place() }
		return b
	}
	raw := &rawBits{in: bufio.NewReaderSize(r, bufferBytes), anyBytes: stored.Name == Packed}
	b.more, b.place = raw.unpacked, func() string { return atByte(raw.offset) }
	if b.packed {
		b.more = raw.packed
	}
	return b
}

// Read overwrites a packed frame and returns its number of bits. At the end it
// returns io.EOF, or ErrPartialFrame and a frame filled up with zeros. The zeros that
// complete the last byte of a packed stream are counted, but come with io.EOF.
func (b *BitReader) Read(frame []byte) (got int, err error) {
	clear(frame)
	for got < b.size {
		if b.at == b.count {
			b.at = 0
			if b.bits, b.count, err = b.more(); err != nil {
				break
			}
		}
		count := min(b.size-got, b.count-b.at)
		bitmat.Copy(frame, got, b.bits, b.at, count)
		got, b.at = got+count, b.at+count
	}
	isFill := b.packed && got < 8 && frame[0] == 0
	if errors.Is(err, io.EOF) && got > 0 && !isFill {
		err = partialFrame(b.place(), b.frames, got, b.size, "bits")
	}
	b.frames++
	return got, err
}

type rawBits struct {
	in       *bufio.Reader
	offset   int64
	anyBytes bool
	scratch  []byte
}

// arrived returns the buffered bytes, and waits only if there are none.
func (r *rawBits) arrived() ([]byte, error) {
	if _, err := r.in.Peek(1); err != nil {
		return nil, err
	}
	data, err := r.in.Peek(r.in.Buffered())
	if r.offset == 0 && !r.anyBytes && bytes.HasPrefix(data, []byte(npy.Magic)) {
		return nil, Faultf(ErrWrongFormat, "the input looks like npy")
	}
	return data, err
}

func (r *rawBits) consume(count int) {
	_, _ = r.in.Discard(count) // cannot fail: the bytes are buffered
	r.offset += int64(count)
}

func (r *rawBits) packed() ([]byte, int, error) {
	data, err := r.arrived()
	r.consume(len(data))
	return data, 8 * len(data), err
}

func (r *rawBits) unpacked() ([]byte, int, error) {
	data, err := r.arrived()
	if err != nil {
		return nil, 0, err
	}
	var count int
	if r.scratch, count = pack(r.scratch, data, 0); count == 0 {
		return nil, 0, malformed("%s: %d is not a bit; an unpacked byte is 0 or 1", atByte(r.offset), data[0])
	}
	r.consume(count)
	return r.scratch, count, nil
}

// pack packs the leading digits that are zero or zero+1, in the memory of scratch.
func pack(scratch, digits []byte, zero byte) (bits []byte, count int) {
	bits = append(scratch[:0], make([]byte, (len(digits)+7)/8)...)
	for ; count < len(digits) && digits[count]-zero <= 1; count++ {
		bits[count/8] |= (digits[count] - zero) << (7 - count%8)
	}
	return bits, count
}
