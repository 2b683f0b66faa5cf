package codefile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

var (
	// ErrNeedsLifting is wrapped by the error for what looks like a bare table of shifts, when
	// [Options.Lifting] is not set.
	ErrNeedsLifting = errors.New("a table of shifts needs its lifting size")
	// ErrLargeShift is wrapped by the error for a shift of Z or more in a bare table. Standards
	// differ on what it means, so [Options.FitShift] must say.
	ErrLargeShift = errors.New("a shift must be below the lifting size")
)

// parseDense reads H written out as zeros and ones.
func parseDense(text []byte, _ Options) (def ldpc.Definition, err error) {
	g, err := readGrid(text, true, ldpc.MaxEdges)
	if err != nil {
		return def, err
	}
	if g.columns == 1 {
		return def, errors.New("not a code file: it has one column, and H needs a line for each row")
	}
	def, err = ldpc.BaseMatrix{Lifting: 1, Columns: g.columns, Rows: g.rows}.Definition()
	def.Lifting = 0
	return def, err
}

func appendBit(shifts []int, cell []byte) ([]int, error) {
	switch set, ok := bit(cell); {
	case set:
		return append(shifts, 0), nil
	case ok:
		return shifts, nil
	case string(cell) == "...":
		return nil, errors.New(`"..." stands for values that were not printed; save the matrix with numpy.savetxt`)
	case isValue(cell):
		return nil, fmt.Errorf("expected 0 or 1, found %.24q; %w", cell, ErrNeedsLifting)
	}
	return nil, fmt.Errorf("expected 0 or 1, found %.24q", cell)
}

// parseTable reads a table of shifts that has no line of sizes.
func parseTable(text []byte, o Options) (def ldpc.Definition, err error) {
	z := o.Lifting
	g, err := readGrid(text, false, ldpc.MaxEdges/z)
	if err != nil {
		return def, err
	}
	onlyBits := !g.hasZero && z > 2
	for i, row := range g.rows {
		onlyBits = onlyBits && len(row) == g.columns && !slices.ContainsFunc(row, func(c ldpc.Circulant) bool { return c.Shift > 1 })
		if err := fitShifts(row, z, o.FitShift); err != nil {
			return def, fmt.Errorf("line %d: %w", g.lines[i], err)
		}
	}
	if onlyBits && len(g.rows) > 1 {
		return def, errors.New(`every cell is 0 or 1, so this may be H itself; give no lifting size if so, or else start the file with the line "COLUMNS ROWS Z"`)
	}
	return ldpc.BaseMatrix{Lifting: z, Columns: g.columns, Rows: g.rows}.Definition()
}

// fitShifts brings a block row's shifts below z with fit, which may be nil.
func fitShifts(row []ldpc.Circulant, z int, fit func(shift, z int) int) error {
	var block []int
	for e := range row {
		c, written := &row[e], row[e].Shift
		if fit != nil {
			c.Shift = fit(written, z)
		}
		if c.Shift >= z {
			return fmt.Errorf("block column %d has shift %d, and Z is %d: %w", c.Column+1, written, z, ErrLargeShift)
		}
		if block = append(block, c.Shift); e+1 < len(row) && row[e+1].Column == c.Column {
			continue
		}
		if twice, ok := sortAndFindRepeat(block); ok {
			return fmt.Errorf("block column %d has shift %d twice, which would cancel", c.Column+1, twice)
		}
		block = block[:0]
	}
	return nil
}
