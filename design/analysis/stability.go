package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/uepldpc/uepldpc/design/internal/density"
	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/link"
)

// stable reports whether the last errors die out among the bits of degree 2, when all
// other bits are known. For one edge type that is λ'(0) ρ'(1) B < 1, where B is the
// channel's Bhattacharyya parameter. Just beyond this bound the errors that remain are too few
// for a recursion to show them.
func (m *Model) stable(noise link.Noise) bool {
	const powerIterations = 1000
	e := m.graph
	atVariables, atChecks := m.edges()
	// These are the messages' Bhattacharyya parameters, which add up at a check while they are small.
	toVariables, toChecks := slices.Repeat([]float64{1}, e.EdgeTypes), make([]float64, e.EdgeTypes)
	levels, channel, growth := noise.Bhattacharyya(), make([]float64, len(e.Variables)), 0.0
	for i, variable := range e.Variables {
		for level, share := range exit.OnLevels(variable.Levels) {
			channel[i] += share * levels[level]
		}
		channel[i] = math.Pow(channel[i], float64(1+variable.Repeats))
	}
	for range powerIterations {
		clear(toChecks)
		for i, variable := range e.Variables {
			if variable.Degree() != 2 {
				continue
			}
			weight := variable.Count
			if !variable.Punctured {
				weight *= channel[i]
			}
			sendOthers(toChecks, variable.Node, toVariables, weight, atVariables)
		}
		// The old values stay in the sum, which adds 1 to the eigenvalue and damps oscillation.
		for _, check := range e.Checks {
			sendOthers(toVariables, check, toChecks, check.Count, atChecks)
		}
		total := floats.Sum(toVariables)
		floats.Scale(1/total, toVariables)
		growth = total - 1
	}
	return growth < 1
}

// sendOthers adds to each of a node's edges the weighted sum of what its other edges
// bring, as a share of all edges of the type.
func sendOthers(out []float64, node density.Node, in []float64, weight float64, edges []float64) {
	sum := sumOver(node, in)
	for _, s := range node.Sockets {
		out[s.Type] += (sum - in[s.Type]) * weight * float64(s.Degree) / edges[s.Type]
	}
}
