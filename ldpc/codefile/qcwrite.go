package codefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc"
)

func checkQC(code *ldpc.Code) error {
	base := code.Base()
	if base == nil {
		return errors.New("it is not quasi-cyclic in its present order")
	}
	for i, row := range base.Rows {
		for e := 1; e < len(row); e++ {
			if row[e].Column == row[e-1].Column {
				return fmt.Errorf("block row %d has several shifts in block column %d, counting from 0, and qc has room for one", i, row[e].Column)
			}
		}
	}
	// A zero block or a flag takes 3 bytes at most, and a shift 5 more.
	if 3*int64(len(base.Rows)+1)*int64(base.Columns)+5*int64(code.Edges()/base.Lifting) > maxFileBytes {
		return errTooLarge
	}
	return nil
}

// writeQC writes AFF3CT's quasi-cyclic format, for a code that passes checkQC.
func writeQC(w io.Writer, code *ldpc.Code) error {
	base, out := code.Base(), bufio.NewWriter(w)
	writeLine := func(values []int) { fmt.Fprintln(out, strings.Trim(fmt.Sprint(values), "[]")) }
	fmt.Fprintf(out, "%d %d %d\n\n", base.Columns, len(base.Rows), base.Lifting)
	for _, row := range base.Rows {
		shifts := slices.Repeat([]int{-1}, base.Columns)
		for _, circulant := range row {
			shifts[circulant.Column] = circulant.Shift
		}
		writeLine(shifts)
	}
	if punctured := puncturedInBlocks(code); len(punctured) > 0 {
		sent := slices.Repeat([]int{1}, base.Columns)
		for _, j := range punctured {
			sent[j/base.Lifting] = 0
		}
		fmt.Fprintln(out)
		writeLine(sent)
	}
	return out.Flush()
}

// puncturedInBlocks returns the columns of the block columns that are wholly punctured.
func puncturedInBlocks(code *ldpc.Code) (columns []int) {
	punctured, z := code.Definition().Punctured, code.Lifting()
	for at, j := range punctured {
		if j%z == 0 && at+z <= len(punctured) && punctured[at+z-1] == j+z-1 {
			columns = append(columns, punctured[at:at+z]...)
		}
	}
	return columns
}

func qcLosesInfo(code *ldpc.Code) bool {
	def := code.Definition()
	read, err := ldpc.NewCode(ldpc.Definition{N: def.N, Checks: def.Checks, Lifting: def.Lifting, Punctured: puncturedInBlocks(code)})
	return err != nil || !slices.Equal(read.Info(), def.Info)
}
