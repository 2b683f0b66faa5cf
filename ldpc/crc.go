package ldpc

import (
	"encoding/binary"
	"fmt"
	"sync"
)

// A CRC is the number of check bits that end a [Block]. Each is computed as in 3GPP TS 38.212,
// clause 5.1: from a register of zeros, the first bit highest, with nothing inverted.
type CRC int

// The CRCs.
const (
	NoCRC CRC = 0
	CRC16 CRC = 16 // TS 38.212's, 0x1021
	CRC24 CRC = 24 // TS 38.212's 24A, 0x864CFB
	CRC32 CRC = 32 // Ethernet's polynomial, 0x04C11DB7
)

// A crcTable has in row i the remainder of each byte followed by i zero bytes. Remainders
// stand in the top bits of a word, so that one routine serves every length.
type crcTable [8][256]uint32

var crcTables = map[CRC]func() *crcTable{
	CRC16: lazyCRCTable(0x1021 << 16), CRC24: lazyCRCTable(0x864CFB << 8), CRC32: lazyCRCTable(0x04C11DB7),
}

func (c CRC) check() error {
	if c != NoCRC && crcTables[c] == nil {
		return fmt.Errorf("a CRC of %d bits; use 16, 24 or 32", c)
	}
	return nil
}

func lazyCRCTable(polynomial uint32) func() *crcTable {
	return sync.OnceValue(func() *crcTable {
		var t crcTable
		for b := range 256 {
			r := uint32(b) << 24
			for i := range t {
				for range 8 {
					r = r<<1 ^ polynomial&-(r>>31)
				}
				t[i][b] = r
			}
		}
		return &t
	})
}

// remainder returns the check bits for the first bits of data, at the top of a word.
func (t *crcTable) remainder(data []byte, bits int) (r uint32) {
	for ; bits >= 64; data, bits = data[8:], bits-64 {
		x := binary.BigEndian.Uint64(data) ^ uint64(r)<<32
		r = t[7][x>>56] ^ t[6][byte(x>>48)] ^ t[5][byte(x>>40)] ^ t[4][byte(x>>32)] ^
			t[3][byte(x>>24)] ^ t[2][byte(x>>16)] ^ t[1][byte(x>>8)] ^ t[0][byte(x)]
	}
	for ; bits > 0; data, bits = data[1:], bits-8 {
		take := min(bits, 8)
		r = r<<take ^ t[0][(byte(r>>24)^data[0])>>(8-take)]
	}
	return r
}
