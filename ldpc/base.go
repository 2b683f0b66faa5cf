package ldpc

import (
	"fmt"
	"slices"
)

// A Circulant is a shifted identity matrix in a row of blocks. In block row i it sets
// H[i·Z + t][Column·Z + (t + Shift) mod Z] for each t below the lifting size Z.
type Circulant struct{ Column, Shift int }

// A BaseMatrix describes a quasi-cyclic H: one made of square blocks, each a sum of
// circulants or zero.
type BaseMatrix struct {
	// Lifting is Z, the number of rows and columns in a block.
	Lifting int
	// Columns is the number of block columns.
	Columns int
	// Rows lists the circulants of each block row. Several may share a block.
	Rows [][]Circulant
}

// Definition expands the base matrix to the N, Checks and Lifting of a definition. It
// checks the limits before it allocates. Its errors wrap [ErrInvalidCode].
func (b BaseMatrix) Definition() (Definition, error) {
	if err := b.check(); err != nil {
		return Definition{}, fmt.Errorf("%w: %w", ErrInvalidCode, err)
	}
	return Definition{N: b.Columns * b.Lifting, Lifting: b.Lifting, Checks: b.expand()}, nil
}

func (b BaseMatrix) expand() [][]int {
	z := b.Lifting
	checks := make([][]int, 0, len(b.Rows)*z)
	for _, row := range b.Rows {
		store := make([]int, len(row)*z)
		for t := range z {
			check := store[:len(row):len(row)]
			for e, block := range row {
				check[e] = block.Column*z + (t+block.Shift)%z
			}
			checks, store = append(checks, check), store[len(row):]
		}
	}
	return checks
}

func (b BaseMatrix) check() error {
	z, circulants := b.Lifting, 0
	if z < 1 || b.Columns < 1 || b.Columns > MaxLength/z || len(b.Rows) > MaxChecks/z {
		return fmt.Errorf("%d block columns and %d block rows of size %d; H must have 1 to %d columns and at most %d rows",
			b.Columns, len(b.Rows), z, MaxLength, MaxChecks)
	}
	for i, row := range b.Rows {
		for _, block := range row {
			if block.Column < 0 || block.Column >= b.Columns || block.Shift < 0 || block.Shift >= z {
				return fmt.Errorf("block row %d has shift %d in block column %d; shifts are 0 to %d and block columns 0 to %d",
					i, block.Shift, block.Column, z-1, b.Columns-1)
			}
		}
		if circulants += len(row); circulants > MaxEdges/z {
			return fmt.Errorf("the blocks up to block row %d have more than the limit of %d ones", i, MaxEdges)
		}
	}
	return nil
}

// Base returns the code's base matrix, with each row sorted by column and shift, or nil
// if H is not quasi-cyclic in its present order.
func (c *Code) Base() *BaseMatrix { return c.base }

// Lifting returns the lifting size of [Code.Base], at least 2, or 0 without one.
func (c *Code) Lifting() int { return c.def.Lifting }

// findBase tries the given lifting size, and then all from the largest down.
func findBase(rows [][]int, n, preferred int) *BaseMatrix {
	if base := baseOfSize(rows, n, preferred); base != nil {
		return base
	}
	for z := min(len(rows), n); z > 1; z-- {
		if base := baseOfSize(rows, n, z); base != nil {
			return base
		}
	}
	return nil
}

func baseOfSize(rows [][]int, n, z int) *BaseMatrix {
	if z < 2 || n%z != 0 || len(rows)%z != 0 {
		return nil
	}
	base := &BaseMatrix{Lifting: z, Columns: n / z}
	var turned []int
	for block := range slices.Chunk(rows, z) {
		circulants := make([]Circulant, len(block[0]))
		for e, j := range block[0] {
			circulants[e] = Circulant{j / z, j % z}
		}
		for t, row := range block {
			turned = turned[:0]
			for _, c := range circulants {
				shift := c.Shift + t
				if shift >= z {
					shift -= z
				}
				turned = append(turned, c.Column*z+shift)
			}
			if slices.Sort(turned); !slices.Equal(turned, row) {
				return nil
			}
		}
		base.Rows = append(base.Rows, circulants)
	}
	return base
}
