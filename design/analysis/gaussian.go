package analysis

import (
	"math"

	"github.com/uepldpc/uepldpc/design/internal/density"
	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/link"
)

// A gaussian is the EXIT recursion of package exit, for nodes that may be punctured or
// have edges of several types. Its state is the variance of the checks' LLRs.
type gaussian struct {
	density.Ensemble
	atVariables, atChecks []float64
	channel               []float64 // the variance on each level
	dual                  []float64
}

func newGaussian(e density.Ensemble) *gaussian {
	g := &gaussian{Ensemble: e, dual: make([]float64, e.EdgeTypes)}
	g.atVariables, g.atChecks = e.Edges()
	return g
}

func (g *gaussian) set(noise link.Noise) { g.channel = noise.Variances() }

func (g *gaussian) Start() []float64 { return make([]float64, g.EdgeTypes) }

func (g *gaussian) Step(state, errorRates []float64) {
	clear(g.dual)
	for i, variable := range g.Variables {
		errorRates[i] = 0
		for level, share := range exit.OnLevels(variable.Levels) {
			variance := sumOver(variable.Node, state)
			if !variable.Punctured {
				variance += float64(1+variable.Repeats) * g.channel[level]
			}
			errorRates[i] += share * math.Erfc(math.Sqrt(variance/8)) / 2
			for _, s := range variable.Sockets {
				g.dual[s.Type] += share * variable.Count * float64(s.Degree) * exit.LossAt(max(variance-state[s.Type], 0))
			}
		}
	}
	for t, loss := range g.dual {
		g.dual[t] = exit.VarianceOfInformation(loss / g.atVariables[t])
	}
	clear(state)
	for _, check := range g.Checks {
		variance := sumOver(check, g.dual)
		for _, s := range check.Sockets {
			state[s.Type] += check.Count * float64(s.Degree) * exit.InformationAt(max(variance-g.dual[s.Type], 0))
		}
	}
	for t, loss := range state {
		state[t] = exit.VarianceOfLoss(loss / g.atChecks[t])
	}
}

// sumOver adds up a value of each edge type over a node's edges.
func sumOver(node density.Node, values []float64) (sum float64) {
	for _, s := range node.Sockets {
		sum += float64(s.Degree) * values[s.Type]
	}
	return sum
}
