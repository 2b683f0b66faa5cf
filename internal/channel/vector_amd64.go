//go:build !purego

package channel

import (
	"bytes"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/uepldpc/uepldpc/internal/fixed"
)

const (
	blockLevels = 32
	// drawBytes is the multiple in which random numbers are cheapest.
	drawBytes = philoxSets * 8 * philoxBytes
)

// useAVX512 is a variable so that tests reach both paths.
var useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW

var spread = [blockLevels]byte{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3}

// philoxFill is philoxFillPlain.
func philoxFill(out []byte, seed uint64, c counter) {
	lanes := 4
	if useAVX512 {
		lanes = 8
	}
	if blocks := len(out) / (philoxSets * lanes * philoxBytes); blocks > 0 && cpu.X86.HasAVX2 {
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

// vectorLevels does the work of plainLevels for as many columns as it returns.
func (c *Channel) vectorLevels(levels []int8, word, random []byte, frame int64) int {
	done := len(levels) / blockLevels * blockLevels
	if done == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	buckets := unsafe.Slice((*uint16)(unsafe.Pointer(&random[0])), done)
	searched := 0
	if blocks := done / searchBlock; blocks > 0 && useAVX512 && !c.Link.Discrete() { // the search knows only Gaussian tails
		searchAVX512(&levels[0], &buckets[0], blocks, (*[len(c.tree)]uint16)(&c.tree))
		searched = blocks * searchBlock
	}
	lookUp(levels[searched:done], buckets[searched:], &c.Levels)
	marks := unsafe.Slice((*byte)(unsafe.Pointer(&levels[0])), done)
	for j := 0; ; j++ {
		ahead := bytes.IndexByte(marks[j:], InTail&0xFF)
		if ahead < 0 {
			break
		}
		j += ahead
		levels[j] = c.level(c.tail(frame, j, buckets[j]))
	}
	negateAVX2(&levels[0], &word[0], done/blockLevels, &spread)
	return done
}

// lookUp uses scalar loads, which are as fast as a gather at best and several times
// faster on processors where microcode has slowed that.
func lookUp(levels []int8, buckets []uint16, table *[Buckets]int8) {
	for at := 0; at < len(levels); at += 16 {
		l, b := (*[16]int8)(levels[at:]), (*[16]uint16)(buckets[at:])
		l[0], l[1], l[2], l[3] = table[b[0]], table[b[1]], table[b[2]], table[b[3]]
		l[4], l[5], l[6], l[7] = table[b[4]], table[b[5]], table[b[6]], table[b[7]]
		l[8], l[9], l[10], l[11] = table[b[8]], table[b[9]], table[b[10]], table[b[11]]
		l[12], l[13], l[14], l[15] = table[b[12]], table[b[13]], table[b[14]], table[b[15]]
	}
}

// pickBlocks does the work of pick for as many columns as it returns.
func pickBlocks(to, from []int8, places []int32) int {
	blocks := len(places) / 16
	if blocks > 0 {
		pickBytes(&to[:len(places)][0], &from[0], &places[0], blocks)
	}
	return 16 * blocks
}

// weaveBlocks is pickBlocks for the places of a weave.
func weaveBlocks(to, from []int8, places []int32, blocks int) int {
	if blocks > 0 {
		weaveBytes(&to[:blocks*weaveBlock][0], &from[0], (*[weavePlanes]int32)(places), blocks)
	}
	return blocks * weaveBlock
}
