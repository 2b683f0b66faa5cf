//go:build !purego

package channel

import (
	"golang.org/x/sys/cpu"

	"github.com/uepldpc/uepldpc/internal/fixed"
)

// drawBytes is the multiple in which random numbers are cheapest.
const drawBytes = philoxSets * 8 * philoxBytes

var hasVectors = cpu.X86.HasAVX2

// useAVX512 is a variable so that tests reach both paths.
var useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW

var spread = [blockLevels]byte{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3}

// philoxFill is philoxFillPlain.
func philoxFill(out []byte, seed uint64, c counter) {
	lanes := 4
	if useAVX512 {
		lanes = 8
	}
	if blocks := len(out) / (philoxSets * lanes * philoxBytes); blocks > 0 && hasVectors {
		keys := [2*philoxRounds + 3]uint64{2 * philoxRounds: philoxM0, philoxM1, uint64(lanes)}
		for round := range uint64(philoxRounds) {
			keys[2*round], keys[2*round+1] = seed+round*philoxW0, seed>>32+round*philoxW1
		}
		var state [4][8]uint64
		for i := range lanes {
			// In this order the outputs, unpacked within pairs of lanes, come out in sequence.
			state[0][i] = uint64(c[0]) + uint64(i/2+i%2*lanes/2)
			state[1][i], state[2][i], state[3][i] = uint64(c[1]), uint64(c[2]), uint64(c[3])
		}
		if useAVX512 {
			philoxAVX512(&out[0], blocks, &state, &keys)
		} else {
			philoxAVX2(&out[0], blocks, &state, &keys)
		}
		done := blocks * philoxSets * lanes
		out, c[0] = out[done*philoxBytes:], c[0]+uint32(done)
	}
	philoxFillPlain(out, seed, c)
}

// A searchTree holds Channel.Steps in buckets, by rounds of a bisection: a vector
// for each of the first six, then two, then four. Three vectors of constants follow.
type searchTree [15 * 32]uint16

func (t *searchTree) fill(steps []uint64) {
	for round, row := range [...]int{0, 1, 2, 3, 4, 5, 6, 8} {
		for i := range max(1<<round, 32) {
			// The last bucket below the step. Bucket 0, a tail, also stands for none.
			last := uint64(Buckets - 1)
			if step := (2*(i%(1<<round))+1)<<(7-round) - 1; step < len(steps) {
				last = (max(steps[step], 1) - 1) >> 32
			}
			t[32*row+i] = uint16(last)
		}
	}
	for row, constant := range [...]int16{TailBuckets, -fixed.Certain, InTail} {
		for i := range 32 {
			t[32*(12+row)+i] = uint16(constant)
		}
	}
}

// search does the work of lookUp for as many levels as it returns.
func (c *Channel) search(levels []int8, buckets []uint16) int {
	blocks := len(levels) / searchBlock
	if blocks == 0 || !useAVX512 || c.Link.Discrete() { // the search knows only Gaussian tails
		return 0
	}
	searchAVX512(&levels[0], &buckets[0], blocks, (*[len(c.tree)]uint16)(&c.tree))
	return blocks * searchBlock
}

func negate(levels *int8, word *byte, blocks int) { negateAVX2(levels, word, blocks, &spread) }

// pickBlocks does the work of pick for as many columns as it returns.
func pickBlocks(to, from []int8, places []int32) int {
	blocks := len(places) / 16
	if blocks > 0 {
		pickBytes(&to[:len(places)][0], &from[0], &places[0], blocks)
	}
	return 16 * blocks
}
