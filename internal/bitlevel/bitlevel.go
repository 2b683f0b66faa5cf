// Package bitlevel treats each bit level of a constellation as a binary channel of its own,
// and finds the distribution of its exact LLR by the trapezoidal rule.
//
// The sent bits are uniform and independent, which makes each such channel symmetric. The
// sum of their capacities is that of bit-interleaved coded modulation.
package bitlevel

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// The noise is followed this many standard deviations out, in steps that depend on its
	// number of dimensions.
	noiseReach          = 7.0
	lineStep, planeStep = 0.05, 0.25
	// Fading mixes the laws at ln(Es/N0) = i·fadeStep. Below the weakest nothing arrives, and
	// above the strongest all of 256-QAM is certain.
	fadeStep                   = 0.5
	weakestFade, strongestFade = -30, 20
)

// Levels are the bit levels of one constellation. They are immutable.
type Levels struct {
	points []complex128 // of one rail, unless planar
	sent   []complex128 // the first points, which stand for all by symmetry
	planar bool
	rails  float64
	shares []float64
	faded  [][]Law // nil without fading
}

// New takes the points of ldpc.Modulation, and whether they pass Rayleigh fading that the
// receiver knows.
func New(points []complex128, fading bool) *Levels {
	width := bits.Len(uint(len(points))) - 1
	l := &Levels{planar: width == 3, rails: float64(2 - width%2), shares: make([]float64, (width+1)/2)}
	for bit := range width {
		l.shares[bit/2] += 1 / float64(width)
	}
	if l.planar {
		l.points, l.sent = points, points[:1]
	} else {
		l.points = rail(points, width)
		l.sent = l.points[:len(l.points)/2]
	}
	for i := weakestFade; fading && i <= strongestFade; i++ {
		l.faded = append(l.faded, l.unfaded(math.Exp(float64(i)*fadeStep)))
	}
	return l
}

// rail returns the real parts, which the even bits choose.
func rail(points []complex128, width int) []complex128 {
	amplitudes := make([]complex128, 1<<((width+1)/2))
	for label, point := range points {
		even := 0
		for bit := 0; bit < width; bit += 2 {
			even = even<<1 | label>>(width-1-bit)&1
		}
		amplitudes[even] = complex(real(point), 0)
	}
	return amplitudes
}

// Shares returns each level's fraction of a symbol's bits, from the strongest down.
func (l *Levels) Shares() []float64 { return slices.Clone(l.shares) }

// Laws returns the law of each level at Es/N0 in dB.
func (l *Levels) Laws(esn0DB float64) []Law {
	logSNR := esn0DB / 10 * math.Ln10
	if l.faded == nil {
		return l.unfaded(math.Exp(logSNR))
	}
	laws := make([]Law, len(l.shares))
	for i, weight := range fades(logSNR) {
		for level := range laws {
			floats.AddScaled(laws[level][:], weight, l.faded[i-weakestFade][level][:])
		}
	}
	return normalized(laws)
}

// fades yields the values of Es/N0 that fading makes of a mean, in steps, with their weights.
func fades(logSNR float64) iter.Seq2[int, float64] {
	// The logarithm u of the power gain has the density exp(u - exp(u)).
	const lowest, highest = -30, 4
	return func(yield func(int, float64) bool) {
		for i := int((logSNR + lowest) / fadeStep); float64(i)*fadeStep < logSNR+highest; i++ {
			u := float64(i)*fadeStep - logSNR
			if !yield(min(max(i, weakestFade), strongestFade), fadeStep*math.Exp(u-math.Exp(u))) {
				return
			}
		}
	}
}

// Loss returns 1 minus the capacity for each sent bit, at Es/N0 in dB.
func (l *Levels) Loss(esn0DB float64) (loss float64) {
	laws := l.Laws(esn0DB)
	for level, share := range l.shares {
		loss += share * laws[level].Loss()
	}
	return loss
}

// Dispersion returns the variance of the information that a symbol brings, in bits squared,
// at Es/N0 in dB. A symbol's bits share its noise and its gain, so theirs do not add up.
func (l *Levels) Dispersion(esn0DB float64) float64 {
	logSNR := esn0DB / 10 * math.Ln10
	if l.faded == nil {
		_, variance := l.symbolLoss(math.Exp(logSNR))
		return variance
	}
	var mean, square float64
	for i, weight := range fades(logSNR) {
		loss, variance := l.symbolLoss(math.Exp(float64(i) * fadeStep))
		mean, square = mean+weight*loss, square+weight*(variance+loss*loss)
	}
	return square - mean*mean
}

func (l *Levels) symbolLoss(snr float64) (mean, variance float64) {
	var total, square float64
	l.receive(snr, func(llrs []float64, mass float64) {
		loss := 0.0
		for _, llr := range llrs {
			loss += math.Log1p(math.Exp(-llr)) / math.Ln2
		}
		total, mean, square = total+mass, mean+mass*loss, square+mass*loss*loss
	})
	mean /= total
	return l.rails * mean, l.rails * (square/total - mean*mean)
}

func (l *Levels) unfaded(snr float64) []Law {
	laws := make([]Law, len(l.shares))
	l.receive(snr, func(llrs []float64, mass float64) {
		for level, llr := range llrs {
			if l.planar {
				level /= 2
			}
			laws[level].add(llr, mass)
		}
	})
	return normalized(laws)
}

// receive visits a grid of received values, each with its LLRs in favour of the sent bits
// and a mass in proportion to its probability.
func (l *Levels) receive(snr float64, visit func(llrs []float64, mass float64)) {
	step, height := lineStep, 0.0
	if l.planar {
		step, height = planeStep, noiseReach
	}
	// Distances are in standard deviations of the noise.
	scale := complex(math.Sqrt(2*snr), 0)
	likelihoods, llrs := make([]float64, len(l.points)), make([]float64, bits.Len(uint(len(l.points)))-1)
	for sent, sentPoint := range l.sent {
		for x := -noiseReach; x <= noiseReach; x += step {
			for y := -height; y <= height; y += step {
				for label, point := range l.points {
					d := (sentPoint-point)*scale + complex(x, y)
					likelihoods[label] = math.Exp(-(real(d)*real(d) + imag(d)*imag(d)) / 2)
				}
				demap(llrs, likelihoods, sent)
				visit(llrs, math.Exp(-(x*x+y*y)/2))
			}
		}
	}
}

func demap(llrs, likelihoods []float64, sent int) {
	for bit := range llrs {
		var sums [2]float64 // for the sent value and the other
		for label, likelihood := range likelihoods {
			sums[(label^sent)>>(len(llrs)-1-bit)&1] += likelihood
		}
		llrs[bit] = math.Log(sums[0] / sums[1])
	}
}

func normalized(laws []Law) []Law {
	for level := range laws {
		floats.Scale(1/floats.Sum(laws[level][:]), laws[level][:])
	}
	return laws
}
