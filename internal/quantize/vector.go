//go:build (amd64 || arm64) && !purego

package quantize

import "github.com/uepldpc/uepldpc/internal/fixed"

const blockLLRs = 32

func vectorPart(levels []int8, llrs []float32, scale fixed.Scale) (done int, ok bool) {
	blocks := len(llrs) / blockLLRs
	if blocks == 0 || !hasVectors {
		return 0, true
	}
	done = blocks * blockLLRs
	if ordinaryBlocks(&levels[0], &llrs[0], blocks, float32(scale), fixed.ChannelLimit, uint32(fixed.CertainLLR*scale)-1) {
		return done, true
	}
	// Some LLRs may be certain or NaN. The others are right as they are.
	for j, llr := range llrs[:done] {
		if llr != llr {
			return 0, false
		}
		if llr > fixed.CertainLLR-1 || llr < 1-fixed.CertainLLR {
			levels[j] = scale.Quantize(llr)
		}
	}
	return done, true
}

func multiplyVectors(llrs []float32, stored []byte, factor float64) (done int) {
	blocks := len(llrs) / blockLLRs
	if blocks == 0 || !hasVectors {
		return 0
	}
	multiplyBlocks(&llrs[0], &stored[0], blocks, factor)
	return blocks * blockLLRs
}

func clipVectors(levels []int8, stored []byte, sign int8) (done int) {
	blocks := len(levels) / blockLLRs
	if blocks == 0 || !hasVectors {
		return 0
	}
	clipBlocks(&levels[0], &stored[0], blocks, fixed.ChannelLimit, int32(sign))
	return blocks * blockLLRs
}
