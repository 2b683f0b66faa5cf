package stream

import (
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A selection lists some columns of a codeword as runs of consecutive ones.
type selection struct {
	runs []run
	size int
}

// A run starts at column in the codeword and at index in the selection.
type run struct{ column, index, length int }

func selectColumns(columns []int) selection {
	var runs []run
	for i, j := range columns {
		if i == 0 || j != columns[i-1]+1 {
			runs = append(runs, run{column: j, index: i})
		}
		runs[len(runs)-1].length++
	}
	return selection{runs, len(columns)}
}

func allColumns(code *ldpc.Code) selection { return selection{[]run{{length: code.N()}}, code.N()} }

func (s selection) packedFrame() []byte { return make([]byte, (s.size+7)/8) }

func (s selection) gatherBits(selected, word []byte) {
	for _, r := range s.runs {
		bitmat.Copy(selected, r.index, word, r.column, r.length)
	}
}

func gather[T any](s selection, selected, word []T) {
	for _, r := range s.runs {
		copy(selected[r.index:r.index+r.length], word[r.column:])
	}
}
