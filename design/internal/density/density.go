// Package density runs discretised density evolution: sum-product decoding with the
// flooding schedule on an infinitely long multi-edge LDPC code, over symmetric binary channels.
//
// An LLR's density is symmetric, p(-x) = exp(-x) p(x), so only that of its magnitude is
// kept, on a uniform grid. Variable nodes are exact on the grid. A magnitude that falls
// between two points is shared between them so that its mutual information stays the
// same. That keeps the symmetry, and allows a far coarser grid than rounding does.
package density

import (
	"slices"

	"github.com/uepldpc/uepldpc/internal/bitlevel"
)

// An Ensemble is a multi-edge ensemble. Every edge type must occur at some variable
// node and at some check. Only the proportions of the counts on each side matter.
type Ensemble struct {
	EdgeTypes int
	Variables []Variable
	Checks    []Node
}

// A Node is a type of variable node or check.
type Node struct {
	Sockets []Sockets // at most one for each edge type
	Count   float64
}

// Sockets are a node's edges of one type, at least one.
type Sockets struct{ Type, Degree int }

// A Variable is a type of variable node.
type Variable struct {
	Node
	Punctured bool
	// Levels is the share of the nodes on each bit level. Nil puts all on the first.
	Levels []float64
	// Repeats is how many more times than once each node is sent. Each copy draws its own level.
	Repeats int
}

// Edges returns the number of edges of each type, as each side counts them.
func (e Ensemble) Edges() (atVariables, atChecks []float64) {
	atVariables, atChecks = make([]float64, e.EdgeTypes), make([]float64, e.EdgeTypes)
	for _, variable := range e.Variables {
		variable.addEdges(atVariables)
	}
	for _, check := range e.Checks {
		check.addEdges(atChecks)
	}
	return atVariables, atChecks
}

func (n Node) addEdges(edges []float64) {
	for _, s := range n.Sockets {
		edges[s.Type] += n.Count * float64(s.Degree)
	}
}

// Degree returns the number of the node's edges.
func (n Node) Degree() (degree int) {
	for _, s := range n.Sockets {
		degree += s.Degree
	}
	return degree
}

// Cost estimates the time of an iteration, in units of one product of two densities at a check.
func (e Ensemble) Cost() int {
	const perTransform = 2
	sockets := 0
	for _, variable := range e.Variables {
		sockets += 1 + len(variable.Sockets)
	}
	return newCheckTree(e).products() + 2*perTransform*e.EdgeTypes + sockets/2
}

// An Evolution iterates one ensemble. It is not safe for concurrent use.
type Evolution struct {
	variables *variableSide
	checks    *checkTree
	toChecks  []density
}

// New prepares the evolution of e. Set its channel next.
func New(e Ensemble) *Evolution {
	checks := newCheckTree(e)
	checks.allocate()
	return &Evolution{variables: newVariableSide(e), checks: checks, toChecks: make([]density, e.EdgeTypes)}
}

// SetNoise sets the channel to BPSK in Gaussian noise of this variance.
func (ev *Evolution) SetNoise(sigma2 float64) {
	v := ev.variables
	v.setChannel([]density{*channel(sigma2)})
	// Many weak copies would add up the grid's rounding, and their sum is known exactly.
	for i, variable := range v.types {
		if variable.Repeats > 0 {
			v.toSpectrum(&v.channel[i], channel(sigma2/float64(1+variable.Repeats)))
		}
	}
}

// SetLevels sets the channel of each bit level.
func (ev *Evolution) SetLevels(laws []bitlevel.Law) {
	levels := make([]density, len(laws))
	for level := range laws {
		for i, mass := range &laws[level] {
			levels[level].add(bitlevel.Magnitude(i), mass)
		}
	}
	ev.variables.setChannel(levels)
}

// Start returns the state before the first iteration, when the checks have sent nothing.
func (ev *Evolution) Start() []float64 {
	nothing := density{0: 1}
	return slices.Repeat(nothing[:], len(ev.toChecks))
}

// Step stores the bit error rate of each variable type in a state, and then advances
// the state by one iteration.
func (ev *Evolution) Step(state, errorRates []float64) {
	ev.variables.update(state, ev.toChecks, errorRates)
	ev.checks.update(ev.toChecks, state)
}

// message returns the density that the checks send along one type of edge.
func message(state []float64, edgeType int) *density {
	return (*density)(state[edgeType*len(density{}):])
}
