package frameio

import (
	"errors"
	"io"
)

// arrayBits are the zeros and ones of a .npy array of any numeric type.
type arrayBits struct {
	*binaryValues
	size     int
	framesIn string

	chunk   Chunk
	values  []float32
	digits  []byte
	scratch []byte
	err     error // follows the bits returned last
}

func (a *arrayBits) more() (bits []byte, count int, err error) {
	if a.convert == nil && a.err == nil {
		if a.err = a.readHeader(a.size, a.framesIn); a.err == nil && a.square {
			a.err = Faultf(ErrAmbiguousLayout, "the array has %d rows and %[1]d columns, so a frame may be either", a.size)
		} else if a.err == nil {
			a.convert = LLRFormat{Scale: 1}.converter(a.of)
		}
	}
	if a.err != nil {
		return nil, 0, a.err
	}
	if a.err = a.fetch(&a.chunk, 1, sniffBytes); errors.Is(a.err, io.ErrUnexpectedEOF) {
		a.err = a.cutShort(a.offset, a.left)
	}
	a.values, a.digits = append(a.values[:0], make([]float32, a.chunk.values)...), a.digits[:0]
	a.convert(a.values, a.chunk.data)
	for j, value := range a.values {
		if value != 0 && value != 1 {
			a.err = Faultf(ErrWrongFormat, "%s: the array holds a value that is not a bit, 0 or 1", a.place(&a.chunk, j))
			break
		}
		a.digits = append(a.digits, byte(value))
	}
	if a.scratch, count = pack(a.scratch, a.digits, 0); count == 0 {
		return nil, 0, a.err
	}
	return a.scratch, count, nil
}
