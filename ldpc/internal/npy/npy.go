// Package npy reads and writes the header of NumPy's .npy format, versions 1 to 3.
//
// It stands in for the npyio module, whose v0.14.0 panics on a damaged header and
// allocates as much as the header's length field asks for.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every file.
const Magic = "\x93NUMPY"

const (
	maxHeaderBytes = 1 << 16
	maxValues      = 1 << 56 // keeps a size in bytes within an int64
)

// ErrInvalid is wrapped by every error but those of the reader.
var ErrInvalid = errors.New("invalid .npy header")

// A Header describes the array that follows it.
type Header struct {
	Type    string // such as "<f4"
	Fortran bool   // the first index runs fastest
	Shape   []int64
	Values  int64 // the product of Shape
	Bytes   int   // the header's own size
}

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([^'"]*)['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)\b`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// ReadHeader leaves r at the array's first value.
func ReadHeader(r io.Reader) (Header, error) {
	start := make([]byte, len(Magic)+2)
	if err := readFull(r, start); err != nil {
		return Header{}, err
	}
	if !strings.HasPrefix(string(start), Magic) {
		return Header{}, invalid(`the file does not start with "\x93NUMPY"; write it with numpy.save`)
	}
	var length [4]byte
	lengthBytes := map[byte]int{1: 2, 2: 4, 3: 4}[start[len(Magic)]]
	if lengthBytes == 0 {
		return Header{}, invalid("version %d is not 1, 2 or 3", start[len(Magic)])
	}
	if err := readFull(r, length[:lengthBytes]); err != nil {
		return Header{}, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeaderBytes {
		return Header{}, invalid("it has %d bytes; the limit is %d", size, maxHeaderBytes)
	}
	text := make([]byte, size)
	if err := readFull(r, text); err != nil {
		return Header{}, err
	}
	header, err := parse(string(text))
	header.Bytes = len(start) + lengthBytes + len(text)
	return header, err
}

func readFull(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return invalid("the file ends before its header does")
	}
	return err
}

func parse(text string) (Header, error) {
	kind, order, shape := typeField.FindStringSubmatch(text), orderField.FindStringSubmatch(text), shapeField.FindStringSubmatch(text)
	if kind == nil || order == nil || shape == nil {
		return Header{}, invalid("it needs a plain descr, fortran_order and shape, but is %.100q", strings.TrimSpace(text))
	}
	h := Header{Type: kind[1], Fortran: order[1] == "True", Values: 1}
	for field := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		size, err := strconv.ParseInt(strings.TrimSuffix(field, "L"), 10, 64) // Python 2 wrote 3L
		if err != nil || size < 0 || size > maxValues/max(h.Values, 1) {
			return Header{}, invalid("shape %.100q must hold whole numbers with a product of at most 2^56", shape[1])
		}
		h.Shape, h.Values = append(h.Shape, size), h.Values*size
	}
	return h, nil
}

// Float32Header returns the header of a little-endian matrix in C order. Its size is
// the same for any shape, so it can be overwritten once the rows are counted.
func Float32Header(rows int64, columns int) []byte {
	return HeaderOf("<f4", fmt.Sprintf("(%d, %d)", rows, columns))
}
