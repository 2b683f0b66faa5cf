package frameio

import (
	"bufio"
	"io"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

// A BitWriter writes a stream of bits. Flush and Close report the first failure.
type BitWriter struct {
	out    *bufio.Writer
	format string
	size   int // bits on a line of text
	array  *arrayWriter
	// Flat makes an array 1-D, for bits that need not fill their last frame.
	Flat bool

	scratch []byte
	pending int // bits of the unfinished byte, which is scratch[0], or line
}

// NewBitWriter writes frames of size bits in the format Packed, Unpacked, Text or NPY.
func NewBitWriter(w io.Writer, format string, size int) *BitWriter {
	b := &BitWriter{format: format, size: size, scratch: make([]byte, size/8+2)}
	if format == NPY {
		b.format, b.array = Unpacked, &arrayWriter{to: w, headerOf: b.arrayHeader}
		w = b.array
	}
	b.out = bufio.NewWriterSize(w, bufferBytes)
	return b
}

func (b *BitWriter) arrayHeader(bits int64) []byte {
	if b.Flat {
		return npy.BitsHeader(bits, 0)
	}
	return npy.BitsHeader(bits/int64(b.size), b.size)
}

// Write appends count bits, at most a frame's, from bit from of packed.
func (b *BitWriter) Write(packed []byte, from, count int) {
	if b.format == Packed {
		bitmat.Copy(b.scratch, b.pending, packed, from, count)
		whole := (b.pending + count) / 8
		_, _ = b.out.Write(b.scratch[:whole])
		b.scratch[0], b.pending = b.scratch[whole], (b.pending+count)%8
		return
	}
	digits := b.out.AvailableBuffer()
	for j := from; j < from+count; j++ {
		if b.format == Unpacked {
			digits = append(digits, bitmat.Get(packed, j))
			continue
		}
		digits = append(digits, '0'+bitmat.Get(packed, j))
		if b.pending++; b.pending == b.size {
			digits, b.pending = append(digits, '\n'), 0
		}
	}
	_, _ = b.out.Write(digits)
}

// Flush passes on all but an unfinished byte.
func (b *BitWriter) Flush() error { return b.out.Flush() }

// Close completes the last byte with zeros, the last line or the array, and flushes. If the
// stream has failed before its first frame, Close writes nothing.
func (b *BitWriter) Close(failed bool) error {
	if b.array != nil {
		return b.array.close(b.Flush(), failed)
	}
	if b.pending > 0 && b.format == Packed {
		_ = b.out.WriteByte(b.scratch[0])
	} else if b.pending > 0 {
		_ = b.out.WriteByte('\n')
	}
	return b.Flush()
}
