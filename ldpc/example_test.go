package ldpc_test

import (
	"fmt"
	"log"

	"github.com/uepldpc/uepldpc/ldpc"
)

func ExampleNewCode() {
	// The fourth check is the sum of the first two, so it does not lower k.
	code, err := ldpc.NewCode(ldpc.Definition{
		N:      7,
		Checks: [][]int{{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 3, 6}, {1, 2, 4, 5}},
		Classes: []ldpc.Class{
			{Name: "header", Columns: []int{3}},
			{Name: "payload", Columns: []int{0, 1, 2}},
			{Name: "parity", Columns: []int{4, 5, 6}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("k:", code.K(), "rank:", code.Rank(), "girth:", code.Girth(), "information:", code.Info())
	// Output: k: 4 rank: 3 girth: 4 information: [0 1 2 3]
}

func ExampleCode_Encode() {
	code, err := ldpc.NewCode(ldpc.Definition{N: 7, Checks: [][]int{{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 3, 6}}})
	if err != nil {
		log.Fatal(err)
	}
	// Two frames of four bits, each starting on a byte.
	words, err := code.Encode([]byte{0b1011_0000, 0b0100_0000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%08b %v\n", words, code.IsCodeword(words[:code.WordBytes()]))
	// Output: [10110100 01001010] true
}

func ExampleBaseMatrix() {
	def, err := ldpc.BaseMatrix{Lifting: 3, Columns: 4, Rows: [][]ldpc.Circulant{
		{{Column: 0, Shift: 1}, {Column: 1, Shift: 2}, {Column: 2}},
		{{Column: 0}, {Column: 2, Shift: 1}, {Column: 3}},
	}}.Definition()
	if err != nil {
		log.Fatal(err)
	}
	// NewCode finds the structure in H alone.
	code, err := ldpc.NewCode(ldpc.Definition{N: def.N, Checks: def.Checks})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("Z:", code.Lifting(), "first block row:", code.Base().Rows[0], "layers:", code.Layers())
	// Output: Z: 3 first block row: [{0 1} {1 2} {2 0}] layers: [[0 1 2] [3 4 5]]
}
