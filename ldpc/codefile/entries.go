package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/matrixfile"
)

func isBit(value float64) bool { return value == 0 || value == 1 }

func isShift(value float64) bool {
	return value >= -1 && value <= math.MaxInt32 && value == math.Trunc(value)
}

func entryError(i, j int, expected string, value float64) error {
	return fmt.Errorf("row %d, column %d: expected %s, found %v", i+1, j+1, expected, value)
}

// define takes a variable as H or, given a lifting size, as a table of shifts.
func (o Options) define(v matrixfile.Variable) (def ldpc.Definition, err error) {
	z, isTable := 1, o.isTable(v)
	if isTable {
		z = o.Lifting
	}
	switch {
	case v.Each == nil:
		return def, fmt.Errorf("it is %s, not a real matrix", v.Kind)
	case v.Rows < 1 || v.Columns < 1 || v.Rows > ldpc.MaxChecks/z || v.Columns > ldpc.MaxLength/z:
		return def, fmt.Errorf("the matrix is %d by %d; the limits are 1 to %d rows and 1 to %d columns", v.Rows, v.Columns, ldpc.MaxChecks/z, ldpc.MaxLength/z)
	case isTable:
		return o.defineByShifts(v)
	}
	return defineByOnes(v)
}

// isTable takes zeros and ones for H itself, unless there are no other shifts.
func (o Options) isTable(v matrixfile.Variable) bool {
	return o.Lifting > 0 && v.Each != nil && !v.Sparse && !v.Logical && (o.Lifting == 2 || !allAre(v, isBit))
}

var errOtherValue = errors.New("another value")

func allAre(v matrixfile.Variable, valid func(float64) bool) bool {
	return nil == v.Each(func(_, _ int, value float64) error {
		if !valid(value) {
			return errOtherValue
		}
		return nil
	})
}

func (o Options) defineByShifts(v matrixfile.Variable) (ldpc.Definition, error) {
	z := o.Lifting
	base, ones := ldpc.BaseMatrix{Lifting: z, Columns: v.Columns, Rows: make([][]ldpc.Circulant, v.Rows)}, 0
	err := v.Each(func(i, j int, value float64) error {
		if !isShift(value) {
			return entryError(i, j, "a shift, or -1 for a zero block", value)
		}
		if value >= 0 {
			if ones += z; ones > ldpc.MaxEdges {
				return errTooManyOnes
			}
			base.Rows[i] = append(base.Rows[i], ldpc.Circulant{Column: j, Shift: int(value)})
		}
		return nil
	})
	if err != nil {
		return ldpc.Definition{}, err
	}
	for i, row := range base.Rows {
		if err := fitShifts(row, z, o.FitShift); err != nil {
			return ldpc.Definition{}, fmt.Errorf("row %d: %w", i+1, err)
		}
	}
	return base.Definition()
}

var errTooManyOnes = fmt.Errorf("the matrix has more than the limit of %d ones", ldpc.MaxEdges)

// An entry is a value other than 0 in a known row.
type entry struct {
	column int
	value  float64
}

// defineByOnes counts the entries before it stores any.
func defineByOnes(v matrixfile.Variable) (def ldpc.Definition, err error) {
	count := 0
	err = v.Each(func(i, j int, value float64) error {
		if value == 0 {
			return nil
		}
		if value != 1 && !v.Sparse {
			if isShift(value) {
				return fmt.Errorf("%w; %w", entryError(i, j, "0 or 1", value), ErrNeedsLifting)
			}
			return entryError(i, j, "0 or 1", value)
		}
		if count++; count > ldpc.MaxEdges {
			return errTooManyOnes
		}
		return nil
	})
	if err != nil {
		return def, err
	}
	rows := make([][]entry, v.Rows)
	err = v.Each(func(i, j int, value float64) error {
		if value != 0 {
			rows[i] = append(rows[i], entry{j, value})
		}
		return nil
	})
	def = ldpc.Definition{N: v.Columns, Checks: make([][]int, v.Rows)}
	for i := 0; i < v.Rows && err == nil; i++ {
		def.Checks[i], err = sumRow(i, rows[i], v.Logical)
		rows[i] = nil
	}
	return def, err
}

// sumRow adds up repeated entries as SciPy does. A sum of 2 is refused, since it may
// stand for 0 or for 1.
func sumRow(i int, row []entry, logical bool) (check []int, err error) {
	slices.SortStableFunc(row, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	for len(row) > 0 {
		j, sum, repeats := row[0].column, 0.0, 0
		for ; len(row) > 0 && row[0].column == j; row, repeats = row[1:], repeats+1 {
			sum += row[0].value
		}
		switch {
		case sum == 1 || logical && sum == float64(repeats):
			check = append(check, j)
		case sum != 0 && repeats > 1:
			return nil, fmt.Errorf("%w, the sum of %d entries for that place", entryError(i, j, "0 or 1", sum), repeats)
		case sum != 0:
			return nil, entryError(i, j, "0 or 1", sum)
		}
	}
	return check, nil
}
