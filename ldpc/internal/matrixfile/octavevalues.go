package matrixfile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// table reads the entry's values, as so many lines of one width.
func (e octaveEntry) table(lines, width int, visit Visitor) error {
	r := e.body
	if width == 0 {
		lines = 0
	}
	line := 0
	for r.next() && r.key != "name" {
		if r.isComment() {
			continue
		}
		if line == lines {
			return r.errorf("expected the end of %.64q after %d lines of values, found %.24q", e.name, lines, r.line)
		}
		count := 0
		for field := range bytes.FieldsFuncSeq(r.line, isGap) {
			value, ok := octaveNumber(field)
			if !ok {
				return r.errorf("expected a number, found %.24q", field)
			}
			if count++; count > width {
				continue
			}
			if err := visit(line, count-1, value); err != nil {
				return fmt.Errorf("line %d: %w", r.number, err)
			}
		}
		if line++; count != width {
			return r.errorf("expected %d numbers, found %d", width, count)
		}
	}
	if line < lines {
		return r.errorf("%.64q ends after %d of %d lines of values", e.name, line, lines)
	}
	return nil
}

func octaveNumber(field []byte) (float64, bool) {
	if len(field) == 1 { // nearly all of a dense H
		return float64(field[0] - '0'), field[0]-'0' <= 9
	}
	if string(field) == "NA" {
		return math.NaN(), true
	}
	value, err := strconv.ParseFloat(string(field), 64)
	return value, err == nil && !bytes.ContainsAny(field, "xX_")
}

// sparse reads lines of a row, a column and a value.
func (e octaveEntry) sparse(rows, columns int) func(Visitor) error {
	return func(visit Visitor) error {
		var place [2]int
		return e.table(e.sizes["nnz"], 3, func(_, field int, value float64) error {
			if field == len(place) {
				return visit(place[0], place[1], value)
			}
			if high := [...]int{rows, columns}[field]; value != math.Trunc(value) || value < 1 || value > float64(high) {
				return fmt.Errorf("expected a %s from 1 to %d, found %v", [...]string{"row", "column"}[field], high, value)
			}
			place[field] = int(value) - 1
			return nil
		})
	}
}
