package codefile

import (
	"fmt"
	"math"

	"github.com/uepldpc/uepldpc/ldpc"
)

// parseQC reads AFF3CT's quasi-cyclic format. It expands nothing until all is read.
func parseQC(text []byte, _ Options) (def ldpc.Definition, err error) {
	r := &lineReader{rest: text}
	var columns, rows, z int
	err = r.record(slot{&columns, "the number of block columns", 1, ldpc.MaxLength},
		slot{&rows, "the number of block rows", 1, ldpc.MaxChecks}, slot{&z, "the block size", 1, ldpc.MaxLength})
	if err != nil {
		return def, err
	}
	if columns > ldpc.MaxLength/z || rows > ldpc.MaxChecks/z {
		return def, r.errorf("%d block columns and %d block rows of size %d exceed the limit of %d columns or rows", columns, rows, z, ldpc.MaxLength)
	}
	base, err := readBase(r, columns, rows, z)
	if err != nil {
		return def, err
	}
	var punctured []int
	if r.next() {
		flags, err := readBlockRow(r, columns, "a puncturing flag", 0, 1)
		if err != nil {
			return def, err
		}
		for j := range columns * z {
			if flags[j/z] == 0 {
				punctured = append(punctured, j)
			}
		}
	}
	if err := r.endFile("the puncturing flags"); err != nil {
		return def, err
	}
	def, err = ldpc.BaseMatrix{Lifting: z, Columns: columns, Rows: base}.Definition()
	def.Punctured = punctured
	return def, err
}

func readBase(r *lineReader, columns, rows, z int) (base [][]ldpc.Circulant, err error) {
	ones := 0
	for i := range rows {
		if !r.next() {
			return nil, r.errorf("the file ends before block row %d of %d", i+1, rows)
		}
		shifts, err := readBlockRow(r, columns, "a shift", -1, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		var blocks []ldpc.Circulant
		for j, shift := range shifts {
			if shift >= 0 {
				blocks = append(blocks, ldpc.Circulant{Column: j, Shift: shift % z})
			}
		}
		if base, ones = append(base, blocks), ones+len(blocks)*z; ones > ldpc.MaxEdges {
			return nil, r.errorf("the blocks so far have %d ones; the limit is %d", ones, ldpc.MaxEdges)
		}
	}
	return base, nil
}

func readBlockRow(r *lineReader, columns int, what string, low, high int) (values []int, err error) {
	for range columns {
		value, err := r.integer(what, low, high)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, r.endLine(fmt.Sprintf("%d block columns", columns))
}
