package channel

import (
	"encoding/binary"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/quantize"
	"github.com/uepldpc/uepldpc/ldpc"
)

// RepeatsByTable reports a BSC or a BEC for a code that repeats columns. Its frames are made
// bit by bit, by a [Source] only.
func (c *Channel) RepeatsByTable() bool { return c.Symbols == nil && c.Code.Repeats() }

// SendInOrder writes an LLR for each of a frame's packed transmitted bits. [ldpc.Code.Receive]
// makes of them the LLRs that Fill gives.
func (s *Source) SendInOrder(llrs []float32, sent []byte, frame int64) {
	if s.Symbols != nil {
		s.modulator.labelSent(sent)
		s.demap(0, frame)
		pick(llrs, s.modulator.planes, s.Symbols.sentPlace)
		return
	}
	if s.noiseIndex == nil {
		s.noiseIndex = noiseIndices(s.Code)
	}
	buckets := s.draw(2*noiseDraws(s.Code), NoiseStream, frame)
	for i, at := range s.noiseIndex {
		llrs[i] = s.llrOfZero(buckets, frame, int(at)) * (1 - 2*float32(bitmat.Get(sent, i)))
	}
}

func (c *Channel) llrOfZero(buckets []byte, frame int64, index int) float32 {
	bucket := binary.LittleEndian.Uint16(buckets[2*index:])
	if c.Levels[bucket] == InTail {
		return c.llr(c.tail(frame, index, bucket))
	}
	return c.llrs[bucket]
}

// noiseIndices gives a column's first copy that column's noise, and the further copies the
// noise from index N on.
func noiseIndices(code *ldpc.Code) []int32 {
	indices, seen, next := make([]int32, code.Transmitted()), make([]bool, code.N()), code.N()
	for i, j := range code.Sent() {
		if indices[i] = int32(j); seen[j] {
			indices[i], next = int32(next), next+1
		}
		seen[j] = true
	}
	return indices
}

func noiseDraws(code *ldpc.Code) int {
	def := code.Definition()
	return code.Transmitted() + len(def.Punctured) + len(def.Shortened)
}

// sendRepeats makes frame f of a batch. Every size fits the code, so nothing can fail.
func (s *Source) sendRepeats(b *ldpc.Batch, f int, word []byte) {
	n := s.Code.N()
	if s.received == nil {
		s.received, s.summed = make([]float32, s.Code.Transmitted()), make([]float32, n)
	}
	sent, _ := s.Code.Transmit(word)
	s.SendInOrder(s.received, sent, b.First+int64(f))
	_ = s.Code.Receive(s.summed, s.received)
	if b.Quantized != nil {
		quantize.Slice(b.Quantized[f*n:(f+1)*n], s.summed, s.Scale)
	} else {
		copy(b.LLR[f*n:], s.summed)
	}
}
