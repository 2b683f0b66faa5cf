package matrixfile

import (
	"encoding/binary"
	"fmt"
)

// A pchk file is a run of 32-bit words: this mark, the rows and the columns; then -i
// to start row i and j for a one in column j, both counted from 1; and 0.
const pchkMagic = "\x80P\x00\x00"

func listPchk(data []byte, _ string) ([]Variable, error) {
	const headerWords = 3
	words := numbers{data: data, kind: 'i', size: 4, order: binary.LittleEndian}
	if words.len() < headerWords {
		return nil, fmt.Errorf("byte %d: the file ends inside its header", len(data))
	}
	rows, columns, err := words.slice(1, headerWords).size2D("the size at byte 4")
	each := func(visit Visitor) error {
		row := 0
		for k := headerWords; k < words.len(); k++ {
			switch word := int(words.at(k)); {
			case word == 0 && 4*k+4 < len(data):
				return fmt.Errorf("byte %d: more data follows the end mark", 4*k+4)
			case word == 0:
				return nil
			case word < -rows || word > columns:
				return fmt.Errorf("byte %d: expected a row from -1 to -%d or a column from 1 to %d, found %d", 4*k, rows, columns, word)
			case word < 0:
				row = -word
			case row == 0:
				return fmt.Errorf("byte %d: a column comes before any row", 4*k)
			default:
				if err := visit(row-1, word-1, 1); err != nil {
					return err
				}
			}
		}
		return fmt.Errorf("byte %d: the file ends before its end mark", len(data))
	}
	return []Variable{{Rows: rows, Columns: columns, Sparse: true, Logical: true, Each: each}}, err
}
