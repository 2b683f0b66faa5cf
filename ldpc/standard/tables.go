package standard

import (
	"strconv"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc"
)

// A tableFile is the text of a file in the folder tables. Each of its tables has a title
// in brackets, and then rows that end with a semicolon. The tests' digests cover every
// entry, so the readers check nothing.
type tableFile string

func (f tableFile) rows(title string) []string {
	_, text, _ := strings.Cut(string(f), "["+title+"]")
	text, _, _ = strings.Cut(text, "[")
	rows := strings.Split(text, ";")
	return rows[:len(rows)-1]
}

func (f tableFile) numbers(title string) [][]int {
	var table [][]int
	for _, row := range f.rows(title) {
		var values []int
		for field := range strings.FieldsSeq(strings.ReplaceAll(row, ":", " ")) {
			value, _ := strconv.Atoi(field)
			values = append(values, value)
		}
		table = append(table, values)
	}
	return table
}

// circulants reads a base matrix, whose entries are column:shift.
func (f tableFile) circulants(title string) [][]ldpc.Circulant {
	var base [][]ldpc.Circulant
	for _, values := range f.numbers(title) {
		row := make([]ldpc.Circulant, len(values)/2)
		for e := range row {
			row[e] = ldpc.Circulant{Column: values[2*e], Shift: values[2*e+1]}
		}
		base = append(base, row)
	}
	return base
}

// columnRange lists the columns from first up to, but not including, end.
func columnRange(first, end int) []int {
	columns := make([]int, end-first)
	for i := range columns {
		columns[i] = first + i
	}
	return columns
}

// expand defines a code whose information comes first, with one parity bit for each check.
func expand(name string, base ldpc.BaseMatrix) (ldpc.Definition, error) {
	def, err := base.Definition()
	def.Name, def.Info = name, columnRange(0, def.N-len(def.Checks))
	return def, err
}
