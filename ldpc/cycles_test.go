package ldpc_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

// closedWalks counts the ways to extend a path to a cycle of the given length.
func closedWalks(code *ldpc.Code, columns, rows []int, length int) (count int) {
	for _, i := range code.Column(columns[len(columns)-1]) {
		if slices.Contains(rows, i) {
			continue
		}
		for _, j := range code.Check(i) {
			if closing := 2*len(columns) == length; closing && j == columns[0] {
				count++
			} else if !closing && !slices.Contains(columns, j) {
				count += closedWalks(code, append(columns, j), append(rows, i), length)
			}
		}
	}
	return count
}

func TestCyclesMatchBruteForce(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		code := drawCode(t, 12)
		for _, length := range []int{4, 6, 8} {
			walks := 0 // each cycle from each of its columns, in both directions
			for j := range code.N() {
				walks += closedWalks(code, []int{j}, nil, length)
			}
			if got, ok := code.Cycles(length); !ok || got*length != walks {
				t.Fatalf("%d cycles of length %d, want %d", got, length, walks/length)
			}
		}
	})
}

func TestCyclesGivesUpOnADenseMatrix(t *testing.T) {
	const n = 100
	row := make([]int, n)
	for j := range row {
		row[j] = j
	}
	code := mustCode(t, ldpc.Definition{N: n, Checks: slices.Repeat([][]int{row}, n)})
	if got, ok := code.Cycles(4); !ok || got != n*(n-1)/2*n*(n-1)/2 {
		t.Errorf("got %d cycles of length 4", got)
	}
	for _, length := range []int{5, 8} {
		if _, ok := code.Cycles(length); ok {
			t.Errorf("length %d was counted", length)
		}
	}
}
