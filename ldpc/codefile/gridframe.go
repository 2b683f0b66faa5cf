package codefile

import (
	"bytes"
	"fmt"
	"slices"
)

// A frame is what surrounds a table's values: title lines, a header that numbers the columns
// and an index that numbers the rows.
type frame struct {
	headLine int // the last line of the titles and the header
	indexed  bool
	header   heading // zero without one
	names    heading // the last title, which may name the columns
	doubtful heading // the last title that is mostly values, and so may be a damaged row
}

type heading struct {
	line, columns int
	hasCorner     bool // whether a cell, empty or a name, stands before the first number
}

// leastCount is the length from which 0, 1, 2, ... is suspect in a table of shifts.
const leastCount = 4

const countAdvice = `delete it if so, or else start the file with the line "COLUMNS ROWS Z" and write -1 for zero blocks`

// findFrame goes through the table once before its values are read.
func findFrame(text []byte, dense bool) (f frame, err error) {
	var rows, width, firstLine int
	var index counter
	labelled := true
	err = visitRows(text, func(row cellRow) error {
		if rows == 0 {
			if f.takeHeading(row) {
				return nil
			}
			firstLine = row.line
		}
		if f.header.line > 0 || f.names.hasCorner {
			width = max(width, len(filledCells(row.cells)))
		}
		labelled = labelled && f.hasLabel(row)
		index.add(row.cells[slices.IndexFunc(row.cells, isFilled)])
		rows++
		return nil
	})
	// A header tells an index by leaving room for it. Without one, only a 2 among bits does.
	hasRoom := f.header.line > 0 && (f.header.hasCorner || width == f.header.columns+1) || f.names.hasCorner && width == f.names.columns+1
	f.indexed = labelled || !index.broken && (hasRoom && rows > 1 || dense && index.last > 1)
	switch {
	case err != nil || dense || f.indexed:
	case f.header.columns >= leastCount:
		err = fmt.Errorf("line %d: the row counts up, so it may be a header; %s", f.header.line, countAdvice)
	case !index.broken && rows >= leastCount:
		err = fmt.Errorf("line %d: the first column counts up, so it may number the rows; %s", firstLine, countAdvice)
	case f.header.line > 0:
		f.headLine, f.header = f.header.line-1, heading{}
	}
	return f, err
}

// takeHeading reports whether a row above the values is a header or a title.
func (f *frame) takeHeading(row cellRow) bool {
	if f.hasLabel(row) {
		return false
	}
	cells := filledCells(row.cells)
	numbers := cells
	if !isValue(cells[0]) {
		numbers = cells[1:]
	}
	var count counter
	for _, cell := range numbers {
		count.add(cell)
	}
	if f.header.line == 0 && !count.broken && count.last > 1 {
		f.headLine, f.header = row.line, heading{row.line, len(numbers), len(numbers) < len(cells) || !isFilled(row.cells[0])}
		return true
	}
	line := bytes.Join(cells, []byte(" "))
	if !hasWord(line) {
		return false
	}
	f.headLine, f.names = row.line, heading{row.line, len(cells), !isFilled(row.cells[0])}
	values := 0
	for _, cell := range cells {
		if isValue(cell) {
			values++
		}
	}
	if 2*values > len(cells) {
		f.doubtful = heading{line: row.line, columns: len(cells)}
	} else if bits := bytes.Count(line, []byte("0")) + bytes.Count(line, []byte("1")); 2*bits > len(line) {
		f.doubtful = heading{line: row.line, columns: len(line)}
	}
	return true
}

// hasLabel reports whether a row starts with a name, below an empty corner, and goes on with values.
func (f *frame) hasLabel(row cellRow) bool {
	above := f.names
	if f.header.line > 0 {
		above = f.header
	}
	return above.hasCorner && len(row.cells) == above.columns+1 && hasWord(row.cells[0]) && (!isFilled(row.cells[1]) || isValue(row.cells[1]))
}

// check compares the headings with the number of columns below them.
func (f *frame) check(columns int) error {
	if f.doubtful.line > 0 && f.doubtful.columns >= columns-1 {
		return fmt.Errorf("line %d: it looks like a row, but has letters; mend it, or start it with # if it is a title", f.doubtful.line)
	}
	if f.header.line > 0 && f.header.columns != columns {
		return fmt.Errorf("line %d: the header numbers %d columns, but the rows have %d", f.header.line, f.header.columns, columns)
	}
	return nil
}

// A counter notices whether cells go 0, 1, 2, ... or 1, 2, 3, ...
type counter struct {
	last            int
	started, broken bool
}

func (c *counter) add(cell []byte) {
	if c.broken {
		return
	}
	number, ok := wholeNumber(cell)
	c.broken = !ok || c.started && number != c.last+1 || !c.started && number != 0 && number != 1
	c.last, c.started = number, true
}
