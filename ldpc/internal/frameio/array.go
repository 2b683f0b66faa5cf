package frameio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

// maxHeldBytes limits an input with interleaved frames, which must be held whole.
const maxHeldBytes = 1 << 30

var numericType = regexp.MustCompile(`^([<>](f[248]|[iu][1248])|\|[iub]1)$`)

// readHeader accepts a .npy array of frames of size values.
func (b *binaryValues) readHeader(size int, framesIn string) error {
	header, err := npy.ReadHeader(b.in)
	switch {
	case errors.Is(err, npy.ErrInvalid):
		return malformed("%v", err)
	case err != nil:
		return err
	case !numericType.MatchString(header.Type):
		return malformed("the array's type is %.20q; it must be bool, an integer, or float16, 32 or 64", header.Type)
	}
	kind := header.Type[1]
	b.of = valueType{float: kind == 'f', unsigned: kind == 'u' || kind == 'b', bytes: int(header.Type[2] - '0')}
	b.of.bigEndian = header.Type[0] == '>' && b.of.bytes > 1
	b.offset, b.left, b.typeName = int64(header.Bytes), header.Values, header.Type

	axes := slices.DeleteFunc(slices.Clone(header.Shape), func(length int64) bool { return length == 1 })
	if len(axes) < 2 {
		return nil
	}
	inColumns := len(axes) == 2 && axes[0] == int64(size) && framesIn != Rows
	inRows := axes[len(axes)-1] == int64(size) && framesIn != Columns
	if b.square = inRows && inColumns; b.square {
		inColumns = false
	}
	switch {
	case !inRows && !inColumns:
		want := map[string]string{Rows: "frames by that many", Columns: "that many by frames", "": "have that many rows or columns"}
		return malformed("the array's shape is %v, but a frame has %d bits; it must be 1-D or %s", header.Shape, size, want[framesIn])
	case inColumns == header.Fortran || header.Values == 0:
		return nil
	case inColumns:
		slices.Reverse(axes)
	}
	if header.Values > maxHeldBytes/int64(b.of.bytes) {
		return tooLargeToHold()
	}
	want := header.Values * int64(b.of.bytes)
	var held bytes.Buffer // grows with what is there, not with what the header claims
	got, err := held.ReadFrom(io.LimitReader(b.in, want+1))
	switch {
	case err != nil:
		return err
	case got < want:
		return b.cutShort(b.offset+got, header.Values-got/int64(b.of.bytes))
	case got > want:
		return moreFollows(b.offset + want)
	}
	b.reorder(held.Bytes(), axes)
	return nil
}

func tooLargeToHold() error {
	return malformed("frames that are interleaved are held in memory, up to %d bytes; save this input with a frame in each row, in C order", maxHeldBytes)
}

// reorder makes held, an array whose first index runs fastest, the input.
func (b *binaryValues) reorder(held []byte, axes []int64) {
	b.order = &reordered{held: held, axes: axes, width: int64(b.of.bytes), start: b.offset}
	b.in = bufio.NewReaderSize(b.order, bufferBytes)
}

// A reordered reads an array in Fortran order as if it were in C order.
type reordered struct {
	held        []byte
	axes        []int64
	width       int64
	start, next int64 // the offset of held in its file, and the bytes read
}

// source returns where in held the byte is that is read at offset.
func (r *reordered) source(offset int64) int64 {
	index, at := offset/r.width, int64(0)
	for _, length := range slices.Backward(r.axes) {
		index, at = index/length, at*length+index%length
	}
	return at*r.width + offset%r.width
}

func (r *reordered) Read(p []byte) (n int, err error) {
	if r.next == int64(len(r.held)) {
		return 0, io.EOF
	}
	for n < len(p) && r.next < int64(len(r.held)) {
		count := copy(p[n:], r.held[r.source(r.next):][:r.width-r.next%r.width])
		n, r.next = n+count, r.next+int64(count)
	}
	return n, nil
}
