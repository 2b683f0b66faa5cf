package codefile

import (
	"fmt"
	"math"

	"github.com/uepldpc/uepldpc/ldpc"
)

const maxShift = math.MaxInt32

// parseQC reads AFF3CT's quasi-cyclic format. It expands nothing until all is read.
func parseQC(text []byte, o Options) (def ldpc.Definition, err error) {
	r := &lineReader{rest: text}
	var columns, rows, z int
	err = r.record(slot{&columns, "the number of block columns", 1, ldpc.MaxLength},
		slot{&rows, "the number of block rows", 1, ldpc.MaxChecks}, slot{&z, "the block size", 1, ldpc.MaxLength})
	if err != nil {
		return def, err
	}
	if o.Lifting > 0 && o.Lifting != z {
		return def, r.errorf("the file's block size is %d, but the lifting size was given as %d", z, o.Lifting)
	}
	if hasRowsFirst(*r, columns, rows) {
		columns, rows = rows, columns
	}
	if columns > ldpc.MaxLength/z || rows > ldpc.MaxChecks/z {
		return def, r.errorf("%d block columns and %d block rows of size %d exceed the limit of %d columns or rows", columns, rows, z, ldpc.MaxLength)
	}
	table := r.rest
	base, err := readBase(r, columns, rows, z)
	if err != nil {
		if def, ok := readWithEmptyCells(table, columns, rows, z); ok {
			return def, nil
		}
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

// readWithEmptyCells succeeds for a table that leaves its zero blocks empty and has the sizes in either order.
func readWithEmptyCells(table []byte, first, second, z int) (def ldpc.Definition, ok bool) {
	g, err := readGrid(table, false, ldpc.MaxEdges/z)
	if err != nil || g.hasZero ||
		[2]int{g.columns, len(g.rows)} != [2]int{first, second} && [2]int{g.columns, len(g.rows)} != [2]int{second, first} {
		return def, false
	}
	for _, row := range g.rows {
		if fitShifts(row, z, modulo) != nil {
			return def, false
		}
	}
	def, err = ldpc.BaseMatrix{Lifting: z, Columns: g.columns, Rows: g.rows}.Definition()
	return def, err == nil
}

func modulo(shift, z int) int { return shift % z }

// hasRowsFirst reports whether the table has the first size as its height and the second as its width.
func hasRowsFirst(r lineReader, first, second int) bool {
	width, height := 0, 1
	for r.next(); r.more() && width <= second; r.sum() {
		width++
	}
	for height < first && r.next() {
		height++
	}
	return width == second && (height == first || first < second)
}

func readBase(r *lineReader, columns, rows, z int) (base [][]ldpc.Circulant, err error) {
	var ones int64
	var shifts []int
	for i := range rows {
		if !r.next() {
			return nil, r.errorf("the file ends before block row %d of %d", i+1, rows)
		}
		var blocks []ldpc.Circulant
		for j := range columns {
			if !r.more() {
				return nil, r.errorf("expected a shift for block column %d of %d, found the end of the line", j+1, columns)
			}
			if shifts, err = appendShifts(shifts[:0], r.sum()); err != nil {
				return nil, r.errorf("%w", err)
			}
			if ones += int64(len(shifts)) * int64(z); ones > ldpc.MaxEdges {
				return nil, r.errorf("the blocks so far have %d ones; the limit is %d", ones, ldpc.MaxEdges)
			}
			for _, shift := range shifts {
				blocks = append(blocks, ldpc.Circulant{Column: j, Shift: shift})
			}
		}
		if err := r.endLine(fmt.Sprintf("%d block columns", columns)); err != nil {
			return nil, err
		}
		if err := fitShifts(blocks, z, modulo); err != nil {
			return nil, r.errorf("%w", err)
		}
		base = append(base, blocks)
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
