package frameio

import (
	"bufio"
	"io"

	"github.com/uepldpc/uepldpc/internal/bitmat"
)

// A BitWriter writes a stream of bits. Flush and Close report the first failure.
type BitWriter struct {
	out    *bufio.Writer
	format string
	size   int // bits on a line of text

	scratch []byte
	pending int // bits of the unfinished byte, which is scratch[0], or line
}

// NewBitWriter writes frames of size bits in the format Packed, Unpacked or Text.
func NewBitWriter(w io.Writer, format string, size int) *BitWriter {
	return &BitWriter{out: bufio.NewWriterSize(w, bufferBytes), format: format, size: size, scratch: make([]byte, size/8+2)}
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

// Close completes the last byte with zeros, or the last line, and flushes.
func (b *BitWriter) Close() error {
	if b.pending > 0 && b.format == Packed {
		_ = b.out.WriteByte(b.scratch[0])
	} else if b.pending > 0 {
		_ = b.out.WriteByte('\n')
	}
	return b.Flush()
}
