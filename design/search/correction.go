package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/uepldpc/uepldpc/design"
)

const (
	// The analysis may be off by a factor that all shapes share, and by one that varies
	// with the shape. These are the variances of their logarithms.
	sharedVariance, localVariance = 1.0, 0.16
	// slopeVariance lets it overstate or understate all differences between shapes.
	slopeVariance = 0.1
	// matrixVariance is that among the matrices of one shape.
	matrixVariance = 0.03 * 0.03
	// mostTrials bounds the cubic cost of a fit.
	mostTrials = 400
)

// A correction is a Gaussian-process regression of log(measured / predicted) on the
// shape. It averages the noise of similar trials, and warns of where the analysis flatters.
type correction struct {
	points  []point
	centre  []float64       // of the predictions at the first point
	weights []*mat.VecDense // for each rate
}

// A point is a proposal as the regression sees it.
type point struct{ features, predicted []float64 }

func (c correction) pointOf(p proposal) point {
	return point{p.shape.features(), floats.SubTo(make([]float64, len(c.centre)), p.predicted[:len(c.centre)], c.centre)}
}

func covariance(a, b point) float64 {
	r := math.Sqrt(3) * floats.Distance(a.features, b.features, 2)
	local := (1 + r) * math.Exp(-r) // Matérn 3/2
	return sharedVariance + localVariance*local + slopeVariance*floats.Dot(a.predicted, b.predicted)
}

func fit(trials []*trial) (c correction) {
	trials = trials[max(0, len(trials)-mostTrials):]
	c.centre = trials[0].predicted[:len(trials[0].shape.nodes)]
	for _, t := range trials {
		c.points = append(c.points, c.pointOf(t.proposal))
	}
	for j := range trials[0].predicted {
		system, misses := mat.NewSymDense(len(trials), nil), mat.NewVecDense(len(trials), nil)
		for a, t := range trials {
			for b := range a + 1 {
				system.SetSym(a, b, covariance(c.points[a], c.points[b]))
			}
			miss, variance := t.miss(j)
			system.SetSym(a, a, system.At(a, a)+variance+matrixVariance)
			misses.SetVec(a, miss)
		}
		var factors mat.Cholesky
		weights := mat.NewVecDense(len(trials), nil)
		// The diagonal makes the system regular; were it not, the analysis would stand uncorrected.
		if !factors.Factorize(system) || factors.SolveVecTo(weights, misses) != nil {
			weights.Zero()
		}
		c.weights = append(c.weights, weights)
	}
	return c
}

// miss returns log(measured / predicted) for one of the rates, and its variance.
func (t *trial) miss(i int) (miss, variance float64) {
	e := t.at(i)
	if e.Rate == 0 {
		// No errors say only that the rate is below about one error in the trial.
		measure, at := ledger(t.classes()).entry(i)
		chances := float64(t.Rates[at].Frames)
		if measure == design.BER {
			chances *= float64(t.shape.unit() * total(t.shape.nodes[at%t.classes()]))
		}
		return min(0, -math.Log(chances)-t.predicted[i]), 4
	}
	deviation := math.Log(e.High/max(e.Low, e.Rate/100)) / 4
	return math.Log(e.Rate) - t.predicted[i], deviation * deviation
}

// apply returns the corrected logarithms of a candidate's rates.
func (c correction) apply(p proposal) []float64 {
	x, similarity := c.pointOf(p), make([]float64, len(c.points))
	for i, other := range c.points {
		similarity[i] = covariance(x, other)
	}
	rates := make([]float64, len(p.predicted))
	for j, weights := range c.weights {
		rates[j] = p.predicted[j] + floats.Dot(similarity, weights.RawVector().Data)
	}
	return rates
}
