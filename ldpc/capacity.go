package ldpc

import (
	"math"

	"github.com/uepldpc/uepldpc/internal/bitlevel"
)

// Limit returns the noise at which the channel's capacity equals a [Code.Rate]: a probability
// if the channel is [Channel.Discrete], and otherwise Eb/N0 in dB.
//
// The capacity is that of this constellation with exact LLRs for each bit on its own
// (bit-interleaved coded modulation), averaged over any fading. So the mapping, the fading
// length and MaxLog do not change it. The result is NaN if the channel is invalid or the
// rate is not between 0 and 1.
func (c Channel) Limit(rate float64) float64 {
	c, err := c.Resolve()
	switch {
	case err != nil || !(rate > 0 && rate < 1):
		return math.NaN()
	case c.Kind == BEC:
		return 1 - rate
	case c.Kind == BSC:
		return bisect(0, 0.5, 1e-12, func(p float64) bool { return -p*math.Log2(p)-(1-p)*math.Log2(1-p) > 1-rate })
	}
	const leastDB, stepDB = -1.6, 1e-4 // no channel does better than 10·log10(ln 2)
	levels := bitlevel.New(c.Modulation.Points(), c.Kind == Rayleigh)
	return bisect(leastDB, maxEbN0, stepDB, func(ebn0 float64) bool { return levels.Loss(c.EsN0(ebn0, rate)) < 1-rate })
}

// bisect finds to within step where a condition starts to hold.
func bisect(low, high, step float64, holds func(float64) bool) float64 {
	for high-low > step {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return (low + high) / 2
}
