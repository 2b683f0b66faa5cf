// Package csvtext writes CSV in which text stays text when a spreadsheet opens it.
package csvtext

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
)

// Write writes a header and rows. A string that a spreadsheet would take for a
// formula gets a leading apostrophe; a nil cell is left empty.
func Write(w io.Writer, header []string, rows [][]any) error {
	records := [][]string{header}
	for _, row := range rows {
		record := make([]string, len(row))
		for i, cell := range row {
			if cell != nil {
				record[i] = fmt.Sprint(cell)
			}
			if text, isText := cell.(string); isText {
				record[i] = Text(text)
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// Text puts an apostrophe before what would be a formula.
func Text(cell string) string {
	if startsFormula(cell) {
		return "'" + cell
	}
	return cell
}

func startsFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r\n") == 0
}
