package channel

import (
	"math"
	"slices"
	"unsafe"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/channel/modem"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/quantize"
)

// A modulator is a Source's memory for sending Symbols.
type modulator struct {
	*Symbols
	cells  []uint64 // the labels of a block of frames, bit-sliced
	labels []byte   // the same, frame by frame

	gains, fades, planes []float32
	noise                [2][]float32
	levels               []int8 // the planes, quantised
	weave                weave
}

func newModulator(s *Symbols) *modulator {
	size := s.Bits() * s.Stride
	m := &modulator{
		Symbols: s, cells: make([]uint64, 8*s.Stride), labels: make([]byte, BlockFrames*s.Stride),
		gains:  slices.Repeat([]float32{float32(math.Sqrt(float64(s.Power)))}, s.Stride),
		noise:  [2][]float32{make([]float32, s.Stride), make([]float32, s.Stride)},
		planes: make([]float32, size+2), levels: make([]int8, size+2), weave: longestWeave(s.Place),
	}
	if s.FadingLength > 1 {
		m.fades = make([]float32, roundUp((s.Count+s.FadingLength-1)/s.FadingLength, modem.Block))
	}
	m.planes[size+1], m.levels[size+1] = ShortenedLLR, fixed.Certain
	return m
}

// labelBlock takes the labels of several frames from their bit-sliced codewords.
func (m *modulator) labelBlock(columns []uint64, frames int) {
	for i, j := range m.labelBits {
		if j >= 0 {
			m.cells[i] = columns[j]
		}
	}
	bitmat.Unslice(m.labels, m.cells, frames)
}

// labelSent takes the labels of frame 0 from its packed transmitted bits.
func (m *modulator) labelSent(sent []byte) {
	clear(m.labels[:m.Stride])
	for i, index := range m.labelSentBits {
		if index >= 0 {
			m.labels[i/8] |= bitmat.Get(sent, int(index)) << (7 - i%8)
		}
	}
}

// demap fills the planes for frame f of the labels, under the noise of the given frame.
func (s *Source) demap(f int, frame int64) {
	m := s.modulator
	modem.Amplitudes(m.noise[0], s.words(m.Stride, RadiusStream, frame), modem.NoisePower)
	modem.Rotate(m.noise[0], m.noise[1], s.words(m.Stride, AngleStream, frame))
	if m.FadingLength == 1 {
		modem.Amplitudes(m.gains, s.words(m.Stride, FadingStream, frame), m.Power)
	} else if m.FadingLength > 1 {
		modem.Amplitudes(m.fades, s.words(len(m.fades), FadingStream, frame), m.Power)
		for first, block := 0, 0; first < m.Count; first, block = first+m.FadingLength, block+1 {
			for i := first; i < min(first+m.FadingLength, m.Count); i++ {
				m.gains[i] = m.fades[block]
			}
		}
	}
	for rail := range m.Rails {
		m.Rail.Demap(m.planes[rail*m.Rail.Bits*m.Stride:], modem.Symbols{
			Labels: m.labels[f*m.Stride:], Shift: 4 - 4*rail, Gains: m.gains, Noise: [2][]float32{m.noise[rail], m.noise[1]},
		})
	}
}

// demapColumns also adds each repeat to its column's LLR.
func (s *Source) demapColumns(f int, frame int64) {
	s.demap(f, frame)
	planes := s.modulator.planes
	for _, r := range s.Symbols.Repeats {
		planes[r.To] += planes[r.From]
	}
}

// words returns random words. Like the rest of the module, it takes the processor to be little-endian.
func (s *Source) words(count int, stream uint32, frame int64) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(&s.draw(4*count, stream, frame)[0])), count)
}

func (s *Source) sendSymbols(llrs []float32, f int, frame int64) {
	s.demapColumns(f, frame)
	pick(llrs, s.modulator.planes, s.Symbols.Place)
}

func (s *Source) sendSymbolsQuantized(levels []int8, f int, frame int64) {
	s.demapColumns(f, frame)
	m := s.modulator
	quantize.Slice(m.levels, m.planes[:len(m.planes)-2], s.Scale) // no LLR is NaN
	m.weave.pick(levels, m.levels, m.Place)
}

func pick[T int8 | float32](to, from []T, places []int32) {
	for j, place := range places {
		to[j] = from[place]
	}
}
