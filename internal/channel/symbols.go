package channel

import (
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/internal/channel/modem"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Symbols describes a frame that is sent through package modem. Its LLRs first lie in
// planes: all symbols' first bit of the first rail, then their second, and so on.
type Symbols struct {
	Rail  modem.Rail
	Rails int
	// Count is the number of symbols, and Stride that of the LLRs in a plane.
	Count, Stride int
	// Power is the mean of a symbol's squared gain.
	Power float32
	// FadingLength is 0 without fading.
	FadingLength int
	// Columns has the column of each bit of each symbol, or ldpc.Padding.
	Columns []int
	// Place has each column's index in the planes. They are followed by two LLRs: that of
	// a punctured column and that of a shortened one.
	Place []int32
	// Repeats are the further copies of columns, in rising order. Each LLR at From is
	// added to the one at To.
	Repeats []Repeat

	// The labels' bits, as columns and as indices in the code's Sent, and the latter's places.
	labelBits, labelSentBits, sentPlace []int32
}

// A Repeat holds two indices in the planes.
type Repeat struct{ From, To int32 }

// Bits returns the number of bits in a symbol.
func (s *Symbols) Bits() int { return s.Rails * s.Rail.Bits }

func newSymbols(code *ldpc.Code, link ldpc.Channel, seed uint64, ebn0 float64) (*Symbols, error) {
	columns, err := link.Places(code, seed)
	if err != nil {
		return nil, err
	}
	bits := link.Modulation.Bits()
	s := &Symbols{Count: len(columns) / bits, FadingLength: link.FadingLength, Columns: columns}
	s.Rail, s.Rails = modem.RailsOf(link.Modulation, link.MaxLog)
	s.Stride = roundUp(s.Count, modem.Block)
	s.Power = float32(modem.NoisePower * math.Pow(10, link.EsN0(ebn0, code.Rate())/10))

	punctured := int32(bits * s.Stride)
	s.Place = make([]int32, code.N())
	for j := range s.Place {
		s.Place[j] = punctured
	}
	for _, j := range code.Definition().Shortened {
		s.Place[j] = punctured + 1
	}
	s.labelSentBits, s.sentPlace = s.findLabelBits(), make([]int32, code.Transmitted())
	for i, sent := range columns {
		if sent == ldpc.Padding {
			continue
		}
		j, bit := code.Sent()[sent], i%bits
		place := int32((bit%s.Rails*s.Rail.Bits+bit/s.Rails)*s.Stride + i/bits)
		columns[i], s.sentPlace[sent] = j, place
		if s.Place[j] == punctured {
			s.Place[j] = place
		} else {
			s.Repeats = append(s.Repeats, Repeat{place, s.Place[j]})
		}
	}
	s.labelBits = s.findLabelBits()
	return s, nil
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// findLabelBits returns the entry of Columns for each bit of the labels, packed as a frame is. A
// symbol's label is a byte, in which each rail has the low bits of one half.
func (s *Symbols) findLabelBits() []int32 {
	bits := slices.Repeat([]int32{ldpc.Padding}, 8*s.Count)
	for i, j := range s.Columns {
		symbol, bit := i/s.Bits(), i%s.Bits()
		bits[8*symbol+4*(bit%s.Rails+1)-s.Rail.Bits+bit/s.Rails] = int32(j)
	}
	return bits
}
