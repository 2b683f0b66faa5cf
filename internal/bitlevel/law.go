package bitlevel

import "math"

const (
	// pointsPerLLR makes the grid's effect on a capacity about 1e-5 bits.
	pointsPerLLR = 48
	// certain stands for every magnitude from 24 up, which is wrong less than once in 1e10.
	certain = 24 * pointsPerLLR
)

// A Law is the distribution of an exact LLR's magnitude, on a grid. That describes the
// channel whole: an LLR of magnitude x has the wrong sign with probability 1/(1+exp(x)).
type Law [certain + 1]float64

// Magnitude returns the LLR for which an index of a [Law] stands. The last is infinite.
func Magnitude(i int) float64 {
	if i == certain {
		return math.Inf(1)
	}
	return float64(i) / pointsPerLLR
}

// BSC returns the law of a binary symmetric channel.
func BSC(probability float64) *Law {
	l := new(Law)
	l.add(math.Log((1-probability)/probability), 1)
	return l
}

// BEC returns the law of a binary erasure channel.
func BEC(probability float64) *Law { return &Law{0: probability, certain: 1 - probability} }

// add shares a mass between two points so that the mean square stays the same, and with
// it the information of a weak LLR.
func (l *Law) add(llr, mass float64) {
	x := math.Abs(llr) * pointsPerLLR
	if x >= certain-1 {
		l[certain] += mass
		return
	}
	below := math.Floor(x)
	above := mass * (x*x - below*below) / (2*below + 1)
	l[int(below)] += mass - above
	l[int(below)+1] += above
}

// mean averages a function, 0 at infinity, of the probability of a wrong sign.
func (l *Law) mean(f func(wrong float64) float64) (sum float64) {
	for i, mass := range l[:certain] {
		if mass > 0 {
			sum += mass * f(1/(1+math.Exp(Magnitude(i))))
		}
	}
	return sum
}

// Loss returns 1 minus the capacity in bits.
func (l *Law) Loss() float64 {
	return l.mean(func(p float64) float64 { return -(p*math.Log(p) + (1-p)*math.Log1p(-p)) / math.Ln2 })
}

// Bhattacharyya returns the mean of exp(-LLR/2).
func (l *Law) Bhattacharyya() float64 {
	return l.mean(func(p float64) float64 { return 2 * math.Sqrt(p*(1-p)) })
}
