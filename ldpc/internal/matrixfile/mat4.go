package matrixfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// A variable of version 4 starts with five words: its type, rows, columns, whether it
// is complex, and the length of its name. The type's decimal digits are the byte
// order, 0, an index of mat4Types, and 0 for dense, 1 for text or 2 for sparse.
const mat4HeaderBytes = 20

var mat4Types = []numbers{
	{kind: 'f', size: 8}, {kind: 'f', size: 4}, {kind: 'i', size: 4}, {kind: 'i', size: 2}, {kind: 'u', size: 2}, {kind: 'u', size: 1},
}

// mat4Order is nil unless a header is plausible: the format has no signature.
func mat4Order(head []byte) binary.ByteOrder {
	if len(head) < mat4HeaderBytes {
		return nil
	}
	for digit, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		kind, nameBytes := order.Uint32(head), order.Uint32(head[16:])
		if kind/100 == 10*uint32(digit) && int(kind/10%10) < len(mat4Types) && kind%10 <= 2 &&
			order.Uint32(head[12:]) <= 1 && nameBytes > 1 && nameBytes <= maxNameBytes {
			return order
		}
	}
	return nil
}

func listMAT4(data []byte, _ string) (variables []Variable, err error) {
	for at := 0; at < len(data); {
		v, size, err := mat4Variable(data[at:])
		if err != nil {
			return nil, fmt.Errorf("byte %d: %w", at, err)
		}
		if variables, at = append(variables, v), at+size; len(variables) > maxVariables {
			return nil, errTooMany
		}
	}
	return variables, nil
}

func mat4Variable(data []byte) (v Variable, size int, err error) {
	order := mat4Order(data)
	if order == nil {
		return v, 0, errors.New("a variable's header is damaged or cut short")
	}
	word := func(k int) int { return int(min(order.Uint32(data[4*k:]), math.MaxInt32)) }
	values, rows, columns, start := mat4Types[word(0)/10%10], word(1), word(2), mat4HeaderBytes+word(4)
	entryBytes := values.size * (1 + word(3))
	if start > len(data) || int64(rows)*int64(columns) > int64((len(data)-start)/entryBytes) {
		return v, 0, fmt.Errorf("the file ends inside a matrix of %d by %d", rows, columns)
	}
	size = start + rows*columns*entryBytes
	values.data, values.order = data[start:size], order
	v = Variable{Name: string(bytes.TrimRight(data[mat4HeaderBytes:start], "\x00")), Rows: rows, Columns: columns, Sparse: word(0)%10 == 2}
	switch {
	case word(0)%10 == 1:
		v.Kind = "a string"
	case word(3) == 1, v.Sparse && columns == 4:
		v.Kind = "a complex array"
	case !v.Sparse:
		err = v.setDense(values, true)
	case columns != 3 || rows < 1:
		err = fmt.Errorf("a sparse matrix is stored in 3 columns, not as %d by %d", rows, columns)
	default: // a table of rows, columns and values, whose last line has the size
		if v.Rows, err = values.index(rows-1, "the size", 0, math.MaxInt32); err == nil {
			v.Columns, err = values.index(2*rows-1, "the size", 0, math.MaxInt32)
		}
		column := func(k int) numbers { return values.slice(k*rows, (k+1)*rows-1) }
		if v.Each = v.coordinates(column(0), column(1), column(2), 1); err == nil {
			err = v.Each(ignore)
		}
	}
	return v, size, err
}

func ignore(_, _ int, _ float64) error { return nil }
