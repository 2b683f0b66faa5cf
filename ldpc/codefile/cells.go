package codefile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// maxCells leaves room for an index and empty columns beside the longest row of H.
const maxCells = ldpc.MaxLength + 16

var errLongRow = fmt.Errorf("the row has more than the limit of %d columns", ldpc.MaxLength)

// A cellRow is a row of a table. Its cells may be empty, and are valid only during a visit.
type cellRow struct {
	line  int
	cells [][]byte
}

var (
	// opening matches up to a matrix's first bracket, as in "H = np.array([[1, 0".
	opening = regexp.MustCompile(`^((?:[^=]*=)?\s*(?:[\w.]+\(\s*)*)[\[{][\s\[{]*(?:$|[-\d]|\.\.\.|[Tt]rue|[Ff]alse)`)
	// closing matches what may follow a matrix's last bracket.
	closing = regexp.MustCompile(`^[\s,;)]*(?:dtype\s*=\s*[\w.'"]+)?[\s,;)]*$`)
	// decimalComma matches a whole number as a spreadsheet writes it between semicolons.
	decimalComma = regexp.MustCompile(`^\s*-?\d+,0+(?:[eE][-+]?\d+)?\s*$`)
)

// visitRows cuts a table into rows: its lines, or the rows of a matrix in brackets.
func visitRows(text []byte, visit func(cellRow) error) error {
	r := &lineReader{rest: text}
	var cells [][]byte
	for inTitle := true; r.nextLine(); {
		if inTitle && bytes.ContainsAny(r.line, "[{") {
			if match := opening.FindSubmatch(r.line); match != nil {
				r.line = r.line[len(match[1]):]
				return visitBracketed(r, visit)
			}
		}
		if len(bytes.Trim(r.line, "-+=_:| \t")) == 0 && bytes.Contains(r.line, []byte("---")) {
			continue // a rule under a heading
		}
		inTitle = inTitle && hasWord(r.line)
		if cells = splitCells(cells[:0], r.line); len(cells) > maxCells {
			return r.errorf("%w", errLongRow)
		}
		if err := visit(cellRow{r.number, cells}); err != nil {
			return err
		}
	}
	return nil
}

// splitCells keeps the empty cells between semicolons, commas or tabs. It stops beyond maxCells.
func splitCells(cells [][]byte, line []byte) [][]byte {
	delimiter := []byte("\t")
	if bytes.Contains(bytes.TrimRight(line, "; \t"), []byte(";")) {
		delimiter = []byte(";")
	} else if bytes.Contains(line, []byte(",")) && !hasDecimalCommas(line) {
		delimiter = []byte(",")
	}
	for piece := range bytes.SplitSeq(line, delimiter) {
		if bytes.Contains(piece, []byte(",")) && decimalComma.Match(piece) {
			piece = bytes.Replace(piece, []byte(","), []byte("."), 1)
		}
		before := len(cells)
		switch cells = appendFields(cells, piece); {
		case len(cells) == before:
			cells = append(cells, nil)
		case len(cells) > before+1 && delimiter[0] != '\t', bytes.Count(piece, []byte(`"`))%2 == 1:
			// Mixed separators may group shifts or rows. Kept whole, the piece is refused.
			cells = append(cells[:before], bytes.TrimSpace(piece))
		}
		if len(cells) > maxCells {
			break
		}
	}
	return cells
}

// hasDecimalCommas reports whether a line is numbers such as 1,00 between tabs.
func hasDecimalCommas(line []byte) bool {
	first, _, _ := bytes.Cut(bytes.TrimSpace(line), []byte("\t"))
	return len(first) < len(bytes.TrimSpace(line)) && decimalComma.Match(first)
}

func appendFields(cells [][]byte, text []byte) [][]byte {
	for r := (lineReader{line: text}); r.more() && len(cells) <= maxCells; {
		cells = append(cells, r.sum())
	}
	return cells
}

// visitBracketed reads the notations of MATLAB, where a line or a semicolon ends a row, and
// of Python and C, where each row has its own brackets and may wrap.
func visitBracketed(r *lineReader, visit func(cellRow) error) error {
	var row cellRow
	depth, nested := 0, false
	for more := true; more; more = r.next() {
		line, continued := bytes.CutSuffix(bytes.TrimSpace(r.line), []byte("..."))
		if depth == 0 && (nested || len(line) == 0 || line[0] != '[' && line[0] != '{') {
			if closing.Match(line) {
				continue
			}
			return r.errorf("expected the end of the file after the matrix, found %.24q", line)
		}
		for ended := false; !ended; {
			piece, mark := line, byte('\n')
			if at := bytes.IndexAny(line, "[]{};"); at >= 0 {
				piece, mark, line = line[:at], line[at], line[at+1:]
			}
			if len(row.cells) == 0 {
				row.line = r.number
			}
			if row.cells = appendFields(row.cells, piece); len(row.cells) > maxCells {
				return r.errorf("%w", errLongRow)
			}
			switch ended = mark == '\n'; mark {
			case '[', '{':
				if depth++; depth > 2 || len(row.cells) > 0 {
					return r.errorf("a bracket opens inside a row; write several shifts in a block as 0+2")
				}
				nested = nested || depth == 2
			case ']', '}':
				if depth--; depth == 0 && !closing.Match(line) {
					return r.errorf("expected the end of the line after the matrix, found %.24q", line)
				}
				ended = depth == 0
			}
			if len(row.cells) > 0 && (mark != '\n' || depth < 2 && !continued) {
				if err := visit(row); err != nil {
					return err
				}
				row.cells = row.cells[:0]
			}
		}
	}
	if depth > 0 {
		return r.errorf("the file ends before the closing bracket")
	}
	return nil
}

// bit reads a cell of a dense matrix.
func bit(cell []byte) (set, ok bool) {
	if len(cell) == 1 {
		return cell[0] == '1', cell[0] == '0' || cell[0] == '1'
	}
	if number, ok := wholeNumber(cell); ok {
		return number == 1, number == 0 || number == 1
	}
	set = bytes.EqualFold(cell, []byte("true"))
	return set, set || bytes.EqualFold(cell, []byte("false"))
}

// appendShifts reads a block: a dash or -1 for none, a shift, or a sum such as 0+2.
func appendShifts(shifts []int, cell []byte) ([]int, error) {
	if number, ok := wholeNumber(cell); ok && number >= 0 && number <= maxShift {
		return append(shifts, number), nil
	} else if ok && number == -1 || string(cell) == "-" || string(cell) == "--" {
		return shifts, nil
	}
	for term := range bytes.SplitSeq(cell, []byte("+")) {
		number, ok := wholeNumber(bytes.TrimSpace(term))
		if !ok || number < 0 || number > maxShift {
			return nil, fmt.Errorf("expected a shift, a sum such as 0+2, or -1 or a dash for a zero block, found %.24q", cell)
		}
		if len(shifts) == ldpc.MaxLength {
			return nil, errors.New("the block has more shifts than any block size allows")
		}
		shifts = append(shifts, number)
	}
	return shifts, nil
}

func isValue(cell []byte) bool {
	if _, ok := bit(cell); ok {
		return true
	}
	_, err := appendShifts(nil, cell)
	return err == nil
}

func isFilled(cell []byte) bool { return len(cell) > 0 }

// filledCells returns a copy without the empty cells.
func filledCells(cells [][]byte) [][]byte {
	return slices.DeleteFunc(slices.Clone(cells), func(cell []byte) bool { return !isFilled(cell) })
}
