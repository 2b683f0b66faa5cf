package search

import (
	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/design"
)

// A Rate holds the bit and block error rates of one class at one Eb/N0, with their 95% intervals.
type Rate struct {
	Class   string  `json:"class"`
	EbN0    float64 `json:"ebn0"`
	Frames  int64   `json:"frames"`
	BER     float64 `json:"ber"`
	BERLow  float64 `json:"ber_low"`
	BERHigh float64 `json:"ber_high"`
	// Bound is the target's on BER, or 0.
	Bound float64 `json:"bound,omitempty"`
	// Blocks is the share of frames with a wrong bit in the class.
	Blocks Estimate `json:"blocks"`
}

// Of returns the class's [design.BLER], or for any other measure its BER.
func (r Rate) Of(measure design.Measure) Estimate {
	if measure == design.BLER {
		return r.Blocks
	}
	return Estimate{r.BER, r.BERLow, r.BERHigh, r.Bound}
}

// A FrameRate is the share of frames with a wrong information bit, at one Eb/N0.
type FrameRate struct {
	EbN0   float64 `json:"ebn0"`
	Frames int64   `json:"frames"`
	Estimate
}

// An Estimate is an error rate with its 95% interval.
type Estimate struct {
	Rate float64 `json:"rate"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Bound is the target's, or 0.
	Bound float64 `json:"bound,omitempty"`
}

// Of returns a measure for Rates[i]. [design.FER] is that at the same Eb/N0.
func (c Candidate) Of(measure design.Measure, i int) Estimate {
	if measure == design.FER {
		return c.FrameRates[i/c.classes()].Estimate
	}
	return c.Rates[i].Of(measure)
}

func (c Candidate) classes() int { return len(c.Rates) / len(c.FrameRates) }

// A ledger numbers all that is measured: at each point in turn, every class's BER, every
// class's block error rate, and the FER. Its value is the number of classes.
type ledger int

func (l ledger) perPoint() int { return 2*int(l) + 1 }

func (l ledger) index(point int, measure design.Measure, class int) int {
	switch measure {
	case design.BLER:
		class += int(l)
	case design.FER:
		class = 2 * int(l)
	}
	return point*l.perPoint() + class
}

// entry returns the arguments of [Candidate.Of] for an index.
func (l ledger) entry(index int) (measure design.Measure, rate int) {
	point, within := index/l.perPoint(), index%l.perPoint()
	return [...]design.Measure{design.BER, design.BLER, design.FER}[within/int(l)], point*int(l) + within%int(l)
}

// at returns an entry of the ledger.
func (c Candidate) at(index int) Estimate { return c.Of(ledger(c.classes()).entry(index)) }

// record appends a point, with its part of the ledger's bounds.
func (c *Candidate) record(point errorrate.Point, bounds []float64) {
	blocks := func(e errorrate.Errors, bound float64) Estimate { return Estimate{e.FER, e.FERLow, e.FERHigh, bound} }
	for j, class := range point.Classes {
		c.Rates = append(c.Rates, Rate{
			class.Name, point.EbN0, point.Frames, class.BER, class.BERLow, class.BERHigh, bounds[j],
			blocks(class.Errors, bounds[len(point.Classes)+j]),
		})
	}
	c.FrameRates = append(c.FrameRates, FrameRate{point.EbN0, point.Frames, blocks(point.Errors, bounds[2*len(point.Classes)])})
}

// add takes in the measurement of one more matrix.
func (c *Candidate) add(other Candidate) {
	if c.Rates == nil {
		c.Rates, c.FrameRates = other.Rates, other.FrameRates
		return
	}
	for i, rate := range other.Rates {
		all := &c.Rates[i]
		all.Frames += rate.Frames
		bits := all.Of(design.BER).with(rate.Of(design.BER), rate.Frames, all.Frames)
		all.BER, all.BERLow, all.BERHigh, all.Blocks = bits.Rate, bits.Low, bits.High, all.Blocks.with(rate.Blocks, rate.Frames, all.Frames)
	}
	for i, rate := range other.FrameRates {
		all := &c.FrameRates[i]
		all.Frames += rate.Frames
		all.Estimate = all.with(rate.Estimate, rate.Frames, all.Frames)
	}
}

// with pools two rates, the other being of some of all frames. The interval spans both.
func (e Estimate) with(other Estimate, frames, all int64) Estimate {
	return Estimate{e.Rate + (other.Rate-e.Rate)*float64(frames)/float64(all), min(e.Low, other.Low), max(e.High, other.High), e.Bound}
}
