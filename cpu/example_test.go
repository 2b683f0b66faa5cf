package cpu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

func ExampleNew() {
	hamming, err := ldpc.NewCode(ldpc.Definition{N: 7, Checks: [][]int{{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 3, 6}}})
	if err != nil {
		log.Fatal(err)
	}
	decoder, err := cpu.New(hamming, ldpc.Settings{}, cpu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// The codeword 1011010, with a second bit that leans the wrong way.
	batch := ldpc.NewBatch(hamming, 1)
	copy(batch.LLR, []float32{-4, -1, -3, -5, 4, -3, 4})
	if err := ldpc.DecodeBatch(context.Background(), decoder, batch); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%07b, converged: %v\n", batch.Bits[0]>>1, batch.Converged[0])
	if err := decoder.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: 1011010, converged: true
}

// A modem has one frame of int8 LLRs at a time.
func ExampleNew_modem() {
	def, err := ldpc.BaseMatrix{Lifting: 16, Columns: 4, Rows: [][]ldpc.Circulant{
		{{Column: 0, Shift: 3}, {Column: 1, Shift: 9}, {Column: 2}},
		{{Column: 0, Shift: 7}, {Column: 1, Shift: 2}, {Column: 2}, {Column: 3}},
	}}.Definition()
	if err != nil {
		log.Fatal(err)
	}
	code, err := ldpc.NewCode(def)
	if err != nil {
		log.Fatal(err)
	}
	decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{Threads: 1})
	if err != nil {
		log.Fatal(err)
	}
	frame := ldpc.NewQuantizedBatch(code, 1) // serves for every frame
	step := decoder.Describe().Settings.Step()
	for j := range frame.Quantized {
		frame.Quantized[j] = int8(4 / step) // the zero word, at an LLR of 4
	}
	frame.Quantized[5] = int8(-2 / step)
	if err := ldpc.DecodeBatch(context.Background(), decoder, frame); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x, converged: %v\n", frame.Bits, frame.Converged[0])
	if err := decoder.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: 0000000000000000, converged: true
}
