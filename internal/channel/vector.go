//go:build (amd64 || arm64) && !purego

package channel

import (
	"bytes"
	"unsafe"
)

const blockLevels = 32

// vectorLevels does the work of plainLevels for as many columns as it returns.
func (c *Channel) vectorLevels(levels []int8, word, random []byte, frame int64) int {
	done := len(levels) / blockLevels * blockLevels
	if done == 0 || !hasVectors {
		return 0
	}
	buckets := unsafe.Slice((*uint16)(unsafe.Pointer(&random[0])), done)
	searched := c.search(levels[:done], buckets)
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
	negate(&levels[0], &word[0], done/blockLevels)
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

// weaveBlocks is pickBlocks for the places of a weave.
func weaveBlocks(to, from []int8, places []int32, blocks int) int {
	if blocks > 0 {
		weaveBytes(&to[:blocks*weaveBlock][0], &from[0], (*[weavePlanes]int32)(places), blocks)
	}
	return blocks * weaveBlock
}
