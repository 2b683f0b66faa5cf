package testcode

import (
	"math/rand/v2"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// WithClass returns the code with a class "C1" of the given columns, and "rest" of the others.
func WithClass(t TB, code *ldpc.Code, member func(column int) bool) *ldpc.Code {
	def := code.Definition()
	def.Classes = []ldpc.Class{{Name: "C1"}, {Name: "rest"}}
	for j := range def.N {
		class := &def.Classes[1]
		if member(j) {
			class = &def.Classes[0]
		}
		class.Columns = append(class.Columns, j)
	}
	classed, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	return classed
}

// BlockFrames is [Frames] for codewords in which the block has its CRC.
func BlockFrames(t TB, code *ldpc.Code, block *ldpc.Block, seed uint64, frames int, sigma float64) (*ldpc.Batch, []byte) {
	random := rand.New(rand.NewPCG(seed, 14))
	info, payload := make([]byte, frames*code.InfoBytes()), make([]byte, block.Bytes())
	for f := range frames {
		frame := info[f*code.InfoBytes():][:code.InfoBytes()]
		for _, data := range [][]byte{frame, payload} {
			for i := range data {
				data[i] = byte(random.Uint32())
			}
		}
		if err := block.Put(frame, payload); err != nil {
			t.Fatal(err)
		}
	}
	words, err := code.Encode(info)
	if err != nil {
		t.Fatal(err)
	}
	batch := ldpc.NewBatch(code, frames)
	for at := range batch.LLR {
		sent := 1 - 2*float64(bitmat.Get(words[at/code.N()*code.WordBytes():], at%code.N()))
		batch.LLR[at] = float32(2 * (sent + sigma*random.NormFloat64()) / (sigma * sigma))
	}
	return batch, words
}
