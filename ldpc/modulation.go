package ldpc

import (
	"math"
	"slices"
)

// A Modulation is a Gray-labelled constellation of unit mean energy.
type Modulation string

// The modulations. QPSK and QAM are those of 3GPP TS 38.211, clause 5.1.
const (
	BPSK Modulation = "bpsk"
	QPSK Modulation = "qpsk"
	// PSK8 has its points at odd multiples of π/8. Bits 0 and 1 are the signs of the real
	// and the imaginary part, and bit 2 is 1 next to the imaginary axis.
	PSK8   Modulation = "8psk"
	QAM16  Modulation = "16qam"
	QAM64  Modulation = "64qam"
	QAM256 Modulation = "256qam"
)

// Modulations lists the modulations by rising size.
func Modulations() []Modulation { return []Modulation{BPSK, QPSK, PSK8, QAM16, QAM64, QAM256} }

// Bits returns the number of bits in a symbol: 1 for the empty name, 0 for an unknown one.
func (m Modulation) Bits() int {
	if m == "" {
		return 1
	}
	return [...]int{0, 1, 2, 3, 4, 6, 8}[slices.Index(Modulations(), m)+1]
}

// Levels returns the number of bit levels. Bit i of a symbol is on level i/2, and level 0
// is the strongest.
func (m Modulation) Levels() int { return (m.Bits() + 1) / 2 }

// Points returns the point of each label. A symbol's first bit is its label's highest.
func (m Modulation) Points() []complex128 {
	bits := m.Bits()
	points := make([]complex128, 1<<bits)
	for label := range points {
		sign := func(i int) float64 { return float64(1 - 2*(label>>(bits-1-i)&1)) }
		switch bits {
		case 0:
			return nil
		case 1:
			points[label] = complex(sign(0), 0)
		case 3:
			sine, cosine := math.Sincos((2 - sign(2)) * math.Pi / 8)
			points[label] = complex(sign(0)*cosine, sign(1)*sine)
		default:
			amplitude := func(first int) float64 {
				a := 1.0
				for i, half := bits-2+first, 2.0; i > first; i, half = i-2, 2*half {
					a = half - sign(i)*a
				}
				return sign(first) * a / math.Sqrt(2*float64(len(points)-1)/3)
			}
			points[label] = complex(amplitude(0), amplitude(1))
		}
	}
	return points
}
