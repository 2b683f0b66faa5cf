package density

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// Variable nodes convolve the densities of signed LLRs. Weighted by exp(-x/2), such a
// density is even and falls off on both sides, and convolution keeps that form. So its
// Fourier transform is a cosine transform, one short period serves every degree, and
// small error rates keep their relative precision. Certain messages have weight 0.
const halfPeriod = 32 * pointsPerLLR

type spectrum [halfPeriod + 1]float64

// times sets s to the product of a and b.
func (s *spectrum) times(a, b *spectrum) {
	for i := range s {
		s[i] = a[i] * b[i]
	}
}

// raise sets s to a power of base.
func (s *spectrum) raise(base spectrum, exponent int) {
	for i := range s {
		s[i] = 1
	}
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			s.times(s, &base)
		}
		base.times(&base, &base)
	}
}

type variableSide struct {
	types     []Variable
	transform *fourier.DCT
	weight    [certain]float64 // takes a magnitude's mass to the even form
	errorRate spectrum         // its dot product with a spectrum is the error rate
	edges     []float64

	erased             spectrum
	channel            []spectrum // by variable type
	incoming, outgoing []spectrum // by edge type
	before             []spectrum // by a node's sockets
}

func newVariableSide(e Ensemble) *variableSide {
	v := &variableSide{
		types: e.Variables, transform: fourier.NewDCT(halfPeriod + 1),
		incoming: make([]spectrum, e.EdgeTypes), outgoing: make([]spectrum, e.EdgeTypes),
		before: make([]spectrum, e.EdgeTypes), channel: make([]spectrum, len(e.Variables)),
	}
	v.edges, _ = e.Edges()
	v.weight[0] = 1
	for i := 1; i < certain; i++ {
		v.weight[i] = 0.5 / math.Cosh(float64(i)*step/2)
	}
	v.toSpectrum(&v.erased, &density{0: 1})

	// The error rate is the sum of the even form times exp(-|x|/2)/2. Parseval's theorem
	// moves that sum to the spectrum, whose inner points each stand for two.
	for i := range v.errorRate {
		v.errorRate[i] = math.Exp(-float64(i)*step/2) / 2 / halfPeriod
	}
	v.transform.Transform(v.errorRate[:], v.errorRate[:])
	v.errorRate[0] /= 2
	v.errorRate[halfPeriod] /= 2
	return v
}

func (v *variableSide) setChannel(levels []density) {
	spectra := make([]spectrum, len(levels))
	for level := range levels {
		v.toSpectrum(&spectra[level], &levels[level])
	}
	clear(v.channel)
	for i, variable := range v.types {
		switch {
		case variable.Punctured:
			v.channel[i] = v.erased
		case variable.Levels == nil:
			v.channel[i] = spectra[0]
		default:
			for level, share := range variable.Levels {
				floats.AddScaled(v.channel[i][:], share, spectra[level][:])
			}
		}
		if variable.Repeats > 0 {
			v.channel[i].raise(v.channel[i], 1+variable.Repeats)
		}
	}
}

func (v *variableSide) toSpectrum(s *spectrum, d *density) {
	floats.MulTo(s[:certain], d[:certain], v.weight[:])
	clear(s[certain:])
	v.transform.Transform(s[:], s[:])
}

// toDensity overwrites s.
func (v *variableSide) toDensity(d *density, s *spectrum) {
	v.transform.Transform(s[:], s[:])
	for i, weight := range v.weight {
		d[i] = max(s[i], 0) / (2 * halfPeriod * weight)
	}
	d[certain] = max(1-floats.Sum(d[:certain]), 0)
}

func (v *variableSide) update(state []float64, toChecks []density, errorRates []float64) {
	for t := range v.incoming {
		v.toSpectrum(&v.incoming[t], message(state, t))
	}
	clear(v.outgoing)
	for i, variable := range v.types {
		errorRates[i] = v.updateType(variable, v.channel[i])
	}
	for t := range v.outgoing {
		v.toDensity(&toChecks[t], &v.outgoing[t])
	}
}

// updateType adds one type's messages to outgoing, and returns its error rate.
func (v *variableSide) updateType(variable Variable, channel spectrum) float64 {
	product := channel
	// The product leaves out one edge of each type. The ones left out then join it from
	// the front and from the back.
	for _, s := range variable.Sockets {
		if s.Degree > 1 {
			var power spectrum
			power.raise(v.incoming[s.Type], s.Degree-1)
			product.times(&product, &power)
		}
	}
	for i, s := range variable.Sockets {
		v.before[i] = product
		product.times(&product, &v.incoming[s.Type])
	}
	after := v.erased
	for i := len(variable.Sockets) - 1; i >= 0; i-- {
		s, sent := variable.Sockets[i], &v.before[i]
		sent.times(sent, &after)
		floats.AddScaled(v.outgoing[s.Type][:], variable.Count*float64(s.Degree)/v.edges[s.Type], sent[:])
		after.times(&after, &v.incoming[s.Type])
	}
	return max(floats.Dot(product[:], v.errorRate[:]), 0)
}
