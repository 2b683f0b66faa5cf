package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc"
)

// A table of shifts is printed unasked up to the size of Wi-Fi's and WiMAX's.
const mostBlockRows, mostBlockColumns = 24, 24

// A baseInspection is the base matrix of a quasi-cyclic code. It is nil for other codes.
type baseInspection struct {
	Rows       int `json:"rows"`
	Columns    int `json:"columns"`
	Circulants int `json:"circulants"`
	// Shifts has the block row, block column and shift of each circulant. Unlike a table,
	// that holds several in a block, and stays as sparse as H.
	Shifts [][3]int `json:"shifts"`
}

func inspectBase(base *ldpc.BaseMatrix) *baseInspection {
	if base == nil {
		return nil
	}
	b := &baseInspection{Rows: len(base.Rows), Columns: base.Columns}
	for i, row := range base.Rows {
		for _, circulant := range row {
			b.Shifts = append(b.Shifts, [3]int{i, circulant.Column, circulant.Shift})
		}
	}
	b.Circulants = len(b.Shifts)
	return b
}

func (b *baseInspection) summary(lifting int) string {
	if b == nil {
		return "none: not quasi-cyclic in this order"
	}
	return fmt.Sprintf("%d (base matrix %d x %d, %d circulants)", lifting, b.Rows, b.Columns, b.Circulants)
}

func (b *baseInspection) printShifts(w io.Writer, asked bool) {
	if b == nil {
		return
	}
	if !asked && (b.Rows > mostBlockRows || b.Columns > mostBlockColumns) {
		fmt.Fprintln(w, "\nAdd --shifts for the table of shifts.")
		return
	}
	cells, width := map[[2]int]string{}, 1
	for _, s := range b.Shifts {
		block := [2]int{s[0], s[1]}
		cells[block] = strings.TrimPrefix(cells[block]+"+"+strconv.Itoa(s[2]), "+")
		width = max(width, len(cells[block]))
	}
	fmt.Fprintln(w, "\nShifts (- is a zero block)")
	for i := range b.Rows {
		for j := range b.Columns {
			fmt.Fprintf(w, " %*s", width, cmp.Or(cells[[2]int{i, j}], "-"))
		}
		fmt.Fprintln(w)
	}
}
