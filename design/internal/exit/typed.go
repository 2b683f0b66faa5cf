package exit

import (
	"math"
	"slices"
)

// Typed is an ensemble whose edge types need not be its classes. A variable node may have
// edges of two types, may have degree 1, and may be punctured.
type Typed struct {
	Classes int
	// Checks count their edges by type.
	Checks []Check
	// Levels are those of an [Ensemble].
	Levels [][]float64

	variables []Variable
	counts    []float64
}

// A Variable is a node with Degrees[i] edges of type Types[i].
type Variable struct {
	Class          int
	Punctured      bool
	Types, Degrees [2]int
}

// Add adds one variable node, in the unit of the checks' counts.
func (t *Typed) Add(v Variable) {
	at := slices.Index(t.variables, v)
	if at < 0 {
		at, t.variables, t.counts = len(t.counts), append(t.variables, v), append(t.counts, 0)
	}
	t.counts[at]++
}

// BitErrors is [Ensemble.BitErrors].
func (t Typed) BitErrors(variances []float64, iterations int) []float64 {
	const slowProgress = 1e-4
	rates, _ := t.run(variances, iterations, slowProgress)
	return rates
}

// Threshold returns the largest noise variance at which every class's errors vanish.
func (t Typed) Threshold() float64 {
	good, _ := bisect(mostNoise, thresholdRatio, func(sigma2 float64) bool {
		_, converged := t.run([]float64{4 / sigma2}, maxIterations, stalledProgress)
		return converged
	})
	return good
}

// run judges convergence by the bits, as the messages from a node of degree 1 stay uncertain.
func (t Typed) run(variances []float64, iterations int, leastProgress float64) (rates []float64, converged bool) {
	types := len(t.Checks[0].Degrees)
	r := &recursion{dual: make([]float64, types)}
	for e := range types {
		r.sockets = append(r.sockets, sockets(t.Checks, e))
	}
	losses, incoming := slices.Repeat([]float64{1}, types), make([]float64, types)
	for moving := true; moving && !converged && iterations > 0; iterations-- {
		clear(r.dual)
		worst := 0.0
		t.visit(variances, incoming, func(v Variable, count, variance float64) {
			worst = max(worst, loss(variance))
			for i, e := range v.Types {
				if v.Degrees[i] > 0 {
					r.dual[e] += count * float64(v.Degrees[i]) / r.sockets[e] * loss(max(variance-incoming[e], 0))
				}
			}
		})
		for e, lost := range r.dual {
			r.dual[e] = VarianceOfInformation(min(lost, 1))
		}
		moving, converged = false, worst < convergedLoss
		for e, before := range losses {
			losses[e] = 0
			for _, check := range t.Checks {
				losses[e] += check.Count * r.checkLoss(check.Degrees, e)
			}
			moving, incoming[e] = moving || before-losses[e] > leastProgress*before, VarianceOfLoss(min(losses[e], 1))
		}
	}
	rates, nodes := make([]float64, t.Classes), make([]float64, t.Classes)
	t.visit(variances, incoming, func(v Variable, count, variance float64) {
		rates[v.Class] += count * math.Erfc(math.Sqrt(variance/8)) / 2
		nodes[v.Class] += count
	})
	for j := range rates {
		rates[j] /= nodes[j]
	}
	return rates, converged
}

// visit gives the number of each kind of node on each bit level, and the variance of its posterior.
func (t Typed) visit(variances, incoming []float64, yield func(v Variable, count, variance float64)) {
	for i, v := range t.variables {
		heard := float64(v.Degrees[0])*incoming[v.Types[0]] + float64(v.Degrees[1])*incoming[v.Types[1]]
		if v.Punctured {
			yield(v, t.counts[i], heard)
			continue
		}
		for level, share := range OnLevels(Ensemble{Levels: t.Levels}.levelsOf(v.Class)) {
			yield(v, t.counts[i]*share, variances[level]+heard)
		}
	}
}
