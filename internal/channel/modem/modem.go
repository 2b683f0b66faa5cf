// Package modem turns random words into noise and fading, and noisy symbols into LLRs. It
// works in float32, in steps that every instruction set and the GPU reproduce exactly.
//
// Amplitudes are scaled so that a point at distance d has the likelihood 2^−d². The noise
// then has the power log2 e, and a symbol of unit energy the gain √(log2 e · Es/N0).
package modem

import (
	"math"

	"github.com/uepldpc/uepldpc/internal/fmath"
	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	// Block is the multiple in which the functions take their elements.
	Block = 64
	// NoisePower is the mean of |noise|².
	NoisePower = math.Log2E
	// MaxPoints bounds the points of a rail.
	MaxPoints = 16

	// Likelihoods run from 2^topExponent for the nearest point down by at most
	// exponentRange, which is all that a float32 holds. So exact LLRs are right up to 150,
	// and level off near 168.
	topExponent   = 120
	exponentRange = 245
)

// Taylor series of sin(πt/2)/t and cos(πt/2) in t², with the highest power first.
var sineSeries, cosineSeries = quarterTurnSeries(1), quarterTurnSeries(0)

func quarterTurnSeries(parity int) (series [6]float32) {
	term := math.Pow(math.Pi/2, float64(parity))
	for i := range series {
		power := float64(2*i + parity)
		series[len(series)-1-i] = float32(term)
		term *= -math.Pi * math.Pi / 4 / ((power + 1) * (power + 2))
	}
	return series
}

// A Rail is a constellation that is demapped by itself: the real or the imaginary part of
// QAM, or all of BPSK or 8-PSK.
type Rail struct {
	// Bits is the length of a label, whose highest bit is sent first.
	Bits   int
	Planar bool // the points have imaginary parts
	MaxLog bool
	// Points holds the real parts by label, and then the imaginary parts.
	Points [2][MaxPoints]float32
}

// RailsOf returns a modulation's rail and their number. Bit i of a symbol is bit
// i/count of rail i%count.
func RailsOf(modulation ldpc.Modulation, maxLog bool) (rail Rail, count int) {
	bits, points := modulation.Bits(), modulation.Points()
	count = 2 - bits%2
	// With two points max-log is exact.
	rail = Rail{Bits: bits / count, Planar: modulation == ldpc.PSK8, MaxLog: maxLog || bits == count}
	for label := range 1 << rail.Bits {
		whole := 0
		for b := range rail.Bits {
			whole |= label >> b & 1 << (count*b + count - 1)
		}
		if rail.Points[0][label] = float32(real(points[whole])); rail.Planar {
			rail.Points[1][label] = float32(imag(points[whole]))
		}
	}
	return rail, count
}

// amplitudesPlain sets Rayleigh amplitudes of a mean power, from the top 31 bits of each
// word. That carries Gaussian noise to 6.6 sigma.
func amplitudesPlain(amplitudes []float32, words []uint32, power float32) {
	for i := range amplitudes {
		exponential := fmath.LogRatio(1<<31, float32(int32(words[i]>>1))+0.5)
		amplitudes[i] = float32(math.Sqrt(float64(exponential * power)))
	}
}

// rotatePlain turns the amplitudes in re by uniform angles, which is Box and Muller's method.
func rotatePlain(re, im []float32, words []uint32) {
	for i, word := range words[:len(re)] {
		amplitude := math.Float32frombits(math.Float32bits(re[i]) ^ word&(1<<31))
		t := float32(int32(word<<1)) * (1.0 / (1 << 31))
		re[i] = amplitude * fmath.Horner(cosineSeries[:], t*t)
		im[i] = amplitude * t * fmath.Horner(sineSeries[:], t*t)
	}
}

// Symbols are the input of [Rail.Demap]. All slices have one length.
type Symbols struct {
	// Labels hold the rail's label in the 4 bits from Shift up.
	Labels []byte
	Shift  int
	Gains  []float32
	// Noise holds the parts along the rail and, for a planar one, across it.
	Noise [2][]float32
}

// demapPlain writes the LLRs of all first bits, then of all second bits, and so on.
func (r *Rail) demapPlain(llrs []float32, in Symbols) {
	for i, gain := range in.Gains {
		label := in.Labels[i] >> in.Shift % MaxPoints
		var room [MaxPoints]float32
		metrics, least := room[:1<<r.Bits], float32(math.Inf(1))
		distance := func(part, to int) float32 {
			return fmath.FMA(-gain, r.Points[part][to], fmath.FMA(gain, r.Points[part][label], in.Noise[part][i]))
		}
		for to := range metrics {
			d := distance(0, to)
			if metrics[to] = float32(d * d); r.Planar {
				d = distance(1, to)
				metrics[to] = fmath.FMA(d, d, metrics[to])
			}
			least = min(least, metrics[to])
		}
		for to := 0; to < len(metrics) && !r.MaxLog; to++ {
			metrics[to] = likelihood(least - metrics[to])
		}
		for bit := r.Bits - 1; bit >= 0; bit-- {
			llrs[bit*len(in.Gains)+i], metrics = r.lastBit(metrics), metrics[:len(metrics)/2]
		}
	}
}

func likelihood(exponent float32) float32 {
	const shift = fmath.RoundingShift + topExponent
	exponent = max(exponent, -exponentRange)
	shifted := exponent + shift
	return fmath.Exp2(exponent-(shifted-shift), shifted)
}

// lastBit returns the LLR of the labels' lowest bit, and leaves in the first half of the
// metrics those of the labels without it.
func (r *Rail) lastBit(metrics []float32) float32 {
	join := func(a, b float32) float32 {
		if r.MaxLog {
			return min(a, b)
		}
		return a + b
	}
	zero, one := metrics[0], metrics[1]
	for pair := range len(metrics) / 2 {
		if pair > 0 {
			zero, one = join(zero, metrics[2*pair]), join(one, metrics[2*pair+1])
		}
		metrics[pair] = join(metrics[2*pair], metrics[2*pair+1])
	}
	if r.MaxLog {
		return float32((one - zero) * math.Ln2)
	}
	return fmath.LogRatio(zero, one)
}
