package analysis

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/uepldpc/uepldpc/design/internal/exit"
)

// ShortCode says where the prediction for an infinite code stops describing this one.
type ShortCode struct {
	// SpreadDB is the standard deviation of the channel that one frame sees, near the
	// threshold: that of its mean mutual information, as a change of Eb/N0. The measured
	// waterfall is the predicted one blurred by at least as much.
	SpreadDB float64 `json:"spread_db"`
	// SpreadProbability takes its place on the BSC and the BEC.
	SpreadProbability float64 `json:"spread_probability,omitempty"`
	// CoverIterations is the number of iterations after which the average bit's decoding
	// tree holds as many bits as the code. From there on, or sooner, messages are not
	// independent as the analysis assumes. It is 0 if the tree never grows that large.
	CoverIterations int `json:"cover_iterations"`
}

func (m *Model) shortCode(noise float64) ShortCode {
	sent := 0.0
	for _, variable := range m.graph.Variables {
		if !variable.Punctured {
			sent += variable.Count * float64(1+variable.Repeats)
		}
	}
	short := ShortCode{CoverIterations: m.coverIterations()}
	switch {
	case m.link.Discrete():
		short.SpreadProbability = math.Sqrt(noise * (1 - noise) / sent)
	case m.link.Plain():
		short.SpreadDB = spreadDB(exit.Sigma2(noise, m.rate), sent)
	default:
		short.SpreadDB = m.link.SpreadDB(noise, m.rate) / math.Sqrt(sent)
	}
	return short
}

// limit returns the noise at which the channel's capacity equals the rate. J gives that of BPSK.
func (m *Model) limit() float64 {
	if m.link.Plain() {
		return exit.EbN0DB(4/exit.VarianceOfInformation(m.rate), m.rate)
	}
	return m.link.Limit(m.rate)
}

func spreadDB(sigma2, bits float64) float64 {
	const deviations, points, halfStepDB = 12, 400, 0.05
	variance := 4 / sigma2
	mean := exit.LossAt(variance)
	dispersion := quad.Fixed(func(z float64) float64 {
		loss := math.Log1p(math.Exp(-variance/2-z*math.Sqrt(variance))) / math.Ln2
		return (loss - mean) * (loss - mean) * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
	}, -deviations, deviations, points, nil, 0)
	ratio := math.Pow(10, halfStepDB/10)
	slope := (exit.LossAt(variance/ratio) - exit.LossAt(variance*ratio)) / (2 * halfStepDB)
	return math.Sqrt(dispersion/bits) / slope
}

func (m *Model) coverIterations() int {
	atVariables, atChecks := m.graph.Edges()
	bits := 0.0
	for _, variable := range m.graph.Variables {
		bits += variable.Count
	}
	// The mean number of bits behind a message along each type of edge.
	toChecks, toVariables := make([]float64, len(atChecks)), make([]float64, len(atChecks))
	for iteration := range mostIterations {
		clear(toChecks)
		tree := 0.0
		for _, variable := range m.graph.Variables {
			size := 1 + sumOver(variable.Node, toVariables)
			tree += size * variable.Count / bits
			for _, s := range variable.Sockets {
				toChecks[s.Type] += (size - toVariables[s.Type]) * variable.Count * float64(s.Degree) / atVariables[s.Type]
			}
		}
		if tree >= bits {
			return iteration
		}
		clear(toVariables)
		for _, check := range m.graph.Checks {
			sendOthers(toVariables, check, toChecks, check.Count, atChecks)
		}
	}
	return 0
}
