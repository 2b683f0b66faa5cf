package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

var classOf = [layers]string{coarse: "C1", fine: "C2"}

// nrBlockColumns are the ten block columns of information of nr:k=2048,n=4096, from
// the lowest measured bit error rate to the highest.
var nrBlockColumns = []int{7, 5, 9, 0, 1, 6, 8, 3, 4, 2}

// codes returns two codes with classes of the same sizes. NR's C1 has its safest bits.
func codes(ctx context.Context) (ours, nr *ldpc.Code, err error) {
	if ours, _, err = design.Build(ctx, design.TunedQC()); err != nil {
		return nil, nil, err
	}
	block, err := ours.Block(classOf[coarse], ldpc.NoCRC)
	if err != nil {
		return nil, nil, err
	}
	if nr, err = (standard.NR{K: 2048, N: 4096}).Code(); err != nil {
		return nil, nil, err
	}
	var safestFirst, rest []int
	for _, column := range nrBlockColumns {
		for j := column * nr.Lifting(); j < min((column+1)*nr.Lifting(), nr.K()); j++ {
			safestFirst = append(safestFirst, j)
		}
	}
	for j := nr.K(); j < nr.N(); j++ {
		rest = append(rest, j)
	}
	def := nr.Definition()
	def.Classes = []ldpc.Class{
		{Name: classOf[coarse], Columns: safestFirst[:len(block.Columns)]},
		{Name: classOf[fine], Columns: safestFirst[len(block.Columns):]},
		{Name: "parity", Columns: rest},
	}
	nr, err = ldpc.NewCode(def)
	return ours, nr, err
}

// send returns the tiles as the receiver has them: without the layers whose CRC fails.
func send(ctx context.Context, code *ldpc.Code, tiles []tile, ebn0 float64, seed uint64) (_ []tile, err error) {
	var blocks [layers]*ldpc.Block
	for layer, class := range classOf {
		if blocks[layer], err = code.Block(class, ldpc.CRC24); err != nil {
			return nil, err
		}
		if blocks[layer].PayloadBits() < 8*layerBytes[layer] {
			return nil, fmt.Errorf("class %s is too small for %d bytes", class, layerBytes[layer])
		}
	}
	onAir, err := transmit(code, blocks, tiles)
	if err != nil {
		return nil, err
	}
	batch := ldpc.NewBatch(code, len(tiles))
	if err := code.Receive(batch.LLR, addNoise(code, onAir, ebn0, seed)); err != nil {
		return nil, err
	}
	decoder, err := cpu.New(code, ldpc.Settings{}, cpu.Options{})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(ldpc.DecodeBatch(ctx, decoder, batch), decoder.Close()); err != nil {
		return nil, err
	}
	received := make([]tile, len(tiles))
	for f := range received {
		for layer, block := range blocks {
			payload := make([]byte, block.Bytes())
			passes, err := block.Get(payload, batch.Slice(f, f+1).Bits)
			if err != nil {
				return nil, err
			}
			if passes {
				received[f][layer] = payload[:layerBytes[layer]]
			}
		}
	}
	return received, nil
}

func transmit(code *ldpc.Code, blocks [layers]*ldpc.Block, tiles []tile) ([]byte, error) {
	size := code.InfoBytes()
	info := make([]byte, len(tiles)*size)
	for f, t := range tiles {
		for layer, block := range blocks {
			padded := make([]byte, block.Bytes())
			copy(padded, t[layer])
			if err := block.Put(info[f*size:][:size], padded); err != nil {
				return nil, err
			}
		}
	}
	words, err := code.Encode(info)
	if err != nil {
		return nil, err
	}
	return code.Transmit(words)
}

// addNoise sends frames of packed bits as BPSK in Gaussian noise, and returns their LLRs.
func addNoise(code *ldpc.Code, onAir []byte, ebn0 float64, seed uint64) (llrs []float32) {
	random := rand.New(rand.NewPCG(seed, 0))
	variance := 1 / (2 * code.Rate() * math.Pow(10, ebn0/10))
	for at := 0; at < len(onAir); at += code.SentBytes() {
		for i := range code.Transmitted() {
			symbol := 1 - 2*float64(onAir[at+i/8]>>(7-i%8)&1)
			llrs = append(llrs, float32(2*(symbol+math.Sqrt(variance)*random.NormFloat64())/variance))
		}
	}
	return llrs
}
