//go:build !purego

package channel

const (
	hasVectors = true
	// drawBytes is the multiple in which random numbers are cheapest.
	drawBytes = philoxSets * 4 * philoxBytes
)

// philoxFill is philoxFillPlain.
func philoxFill(out []byte, seed uint64, c counter) {
	if blocks := len(out) / drawBytes; blocks > 0 {
		words := [...]uint32{c[0], c[1], c[2], c[3], uint32(seed), uint32(seed >> 32), philoxW0, philoxW1, philoxM0, philoxM1}
		philoxNEON(&out[0], blocks, &words)
		out, c[0] = out[blocks*drawBytes:], c[0]+uint32(blocks*drawBytes/philoxBytes)
	}
	philoxFillPlain(out, seed, c)
}

func negate(levels *int8, word *byte, blocks int) { negateNEON(levels, word, blocks) }

// NEON has no gather, and its tables are too small for a search.

type searchTree struct{}

func (*searchTree) fill([]uint64) {}

func (*Channel) search([]int8, []uint16) int { return 0 }

func pickBlocks(_, _ []int8, _ []int32) int { return 0 }
