package errorrate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// maxBaseSize bounds the circulants, block rows and block columns of a [BaseSummary],
// which is written again at every save. 5G's largest base matrix has 316 circulants.
const maxBaseSize = 5000

// A BaseSummary is the base matrix of a quasi-cyclic code; see [ldpc.BaseMatrix].
type BaseSummary struct {
	// Classes has for each block column an index into [CodeSummary.Classes], or -1 if
	// its bits are in several classes.
	Classes []int `json:"classes"`
	// Columns and Shifts list the circulants of each block row.
	Columns [][]int `json:"columns"`
	Shifts  [][]int `json:"shifts"`
	// Punctured and Shortened count such bits in each block column. They are nil without any.
	Punctured []int `json:"punctured,omitempty"`
	Shortened []int `json:"shortened,omitempty"`
}

func summarizeBase(code *ldpc.Code) *BaseSummary {
	base := code.Base()
	if base == nil || max(code.Edges()/base.Lifting, base.Columns, len(base.Rows)) > maxBaseSize {
		return nil
	}
	summary := &BaseSummary{Classes: slices.Repeat([]int{-1}, base.Columns)}
	for c, class := range code.Classes() {
		held := make([]int, base.Columns)
		for _, j := range class.Columns {
			if held[j/base.Lifting]++; held[j/base.Lifting] == base.Lifting {
				summary.Classes[j/base.Lifting] = c
			}
		}
	}
	for _, row := range base.Rows {
		columns, shifts := make([]int, len(row)), make([]int, len(row))
		for e, block := range row {
			columns[e], shifts[e] = block.Column, block.Shift
		}
		summary.Columns, summary.Shifts = append(summary.Columns, columns), append(summary.Shifts, shifts)
	}
	perBlock := func(columns []int) (counts []int) {
		if len(columns) > 0 {
			counts = make([]int, base.Columns)
		}
		for _, j := range columns {
			counts[j/base.Lifting]++
		}
		return counts
	}
	definition := code.Definition()
	summary.Punctured, summary.Shortened = perBlock(definition.Punctured), perBlock(definition.Shortened)
	return summary
}

func (c CodeSummary) checkStructure() error {
	if c.Lifting != 0 && (c.Lifting < 2 || c.N%c.Lifting != 0) {
		return fmt.Errorf("lifting is %d; it must be at least 2 and divide n = %d", c.Lifting, c.N)
	}
	b := c.Base
	if b == nil {
		return nil
	}
	outside := func(numbers []int, from, to int) bool {
		return slices.ContainsFunc(numbers, func(x int) bool { return x < from || x >= to })
	}
	switch {
	case len(b.Classes)*c.Lifting != c.N:
		return fmt.Errorf("base: %d block columns of size %d, but n is %d", len(b.Classes), c.Lifting, c.N)
	case outside(b.Classes, -1, len(c.Classes)):
		return fmt.Errorf("base: classes must be -1 to %d", len(c.Classes)-1)
	case len(b.Columns) == 0 || !slices.EqualFunc(b.Columns, b.Shifts, func(x, y []int) bool { return len(x) == len(y) }):
		return errors.New("base: columns and shifts must have one shape, with at least one block row")
	case max(len(slices.Concat(b.Columns...)), len(b.Classes), len(b.Columns)) > maxBaseSize:
		return fmt.Errorf("base: more than %d circulants, block rows or block columns", maxBaseSize)
	}
	for _, counts := range [][]int{b.Punctured, b.Shortened} {
		if len(counts) > 0 && len(counts) != len(b.Classes) || outside(counts, 0, c.Lifting+1) {
			return fmt.Errorf("base: punctured and shortened need a count of 0 to %d for each block column", c.Lifting)
		}
	}
	for i, columns := range b.Columns {
		if outside(columns, 0, len(b.Classes)) || outside(b.Shifts[i], 0, c.Lifting) {
			return fmt.Errorf("base: block row %d needs columns 0 to %d and shifts 0 to %d", i, len(b.Classes)-1, c.Lifting-1)
		}
	}
	return nil
}
