// Package exit analyses multi-edge LDPC ensembles on the BPSK AWGN channel by
// extrinsic information transfer.
//
// Every message is taken to be a Gaussian LLR, described by its mutual
// information I with the bit. Each class j has its own pair of informations:
//
//	Iv(j) = Σ_i λ(j)_i J(√(4/σ² + (i-1) J⁻¹(Ic(j))²))
//	Ic(j) = 1 - Σ_d ρ(j)_d J(√(Σ_l (d_l - [l=j]) J⁻¹(1-Iv(l))²))
//
// where a check of type d has d_l edges into class l. Decoding converges if the
// recursion takes every class from Ic = 0 to 1. The code tracks the losses 1-I,
// which keep their precision near convergence.
//
// On other channels, each bit level has a variance of its own in place of 4/σ², and
// Iv(j) is the mean over the levels of class j.
package exit

import (
	"iter"
	"math"
	"slices"
)

const (
	// maxIterations puts thresholds within about 0.001 dB of their limit.
	maxIterations = 3000
	// convergedLoss is low enough that only stability decides what follows.
	convergedLoss = 1e-7
	// stalledProgress is the relative step that counts as a fixed point.
	stalledProgress = 1e-6
	// Every ensemble converges at leastNoise, and none of rate 0.05 or more at
	// mostNoise.
	leastNoise, mostNoise = 1e-3, 100.0
	// thresholdRatio ends the bisection at 0.0004 dB.
	thresholdRatio = 1.0001
)

// Check is a type of check node.
type Check struct {
	Degrees []int   // the number of edges into each class
	Count   float64 // how many checks are of this type; only proportions matter
}

// Ensemble is a multi-edge ensemble with an edge type for each class. A class
// that no check touches is ignored.
type Ensemble struct {
	Lambda [][]float64 // Lambda[j][i] is the fraction of class j's edges on nodes of degree i >= 2
	Checks []Check
	// Levels[j], if there are any, is the share of class j on each bit level.
	Levels [][]float64
}

// OnLevels yields the bit levels that have a share, with that share. Nil puts all on the first.
func OnLevels(shares []float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if shares == nil {
			yield(0, 1)
		}
		for level, share := range shares {
			if share > 0 && !yield(level, share) {
				return
			}
		}
	}
}

func (e Ensemble) levelsOf(class int) []float64 {
	if e.Levels == nil {
		return nil
	}
	return e.Levels[class]
}

// Sigma2 converts Eb/N0 in dB to a noise variance.
func Sigma2(ebn0DB, rate float64) float64 { return 1 / (2 * rate * math.Pow(10, ebn0DB/10)) }

// EbN0DB converts a noise variance to Eb/N0 in dB.
func EbN0DB(sigma2, rate float64) float64 { return -10 * math.Log10(2*rate*sigma2) }

// Rho returns for each s the fraction of a class's edges that lie on checks
// with s edges into the class.
func Rho(checks []Check, class int) []float64 {
	var rho []float64
	total := sockets(checks, class)
	for _, check := range checks {
		s := check.Degrees[class]
		for len(rho) <= s {
			rho = append(rho, 0)
		}
		rho[s] += float64(s) * check.Count / total
	}
	return rho
}

func sockets(checks []Check, class int) float64 {
	sum := 0.0
	for _, check := range checks {
		sum += float64(check.Degrees[class]) * check.Count
	}
	return sum
}

// recursion is an ensemble at one noise level.
type recursion struct {
	Ensemble
	channel []float64 // the variance of the channel's LLR on each level
	sockets []float64 // the edges of each class
	dual    []float64 // J⁻¹(1-Iv)² of each class
}

func (e Ensemble) at(sigma2 float64) *recursion { return e.on([]float64{4 / sigma2}) }

func (e Ensemble) on(variances []float64) *recursion {
	r := &recursion{Ensemble: e, channel: variances, dual: make([]float64, len(e.Lambda))}
	for j := range e.Lambda {
		r.sockets = append(r.sockets, sockets(e.Checks, j))
	}
	return r
}

// updateVariables sets dual from the losses of the checks' messages.
func (r *recursion) updateVariables(losses []float64) {
	for j, lambda := range r.Lambda {
		incoming, sum := varianceOf(-logOdds(losses[j])), 0.0
		for level, share := range OnLevels(r.levelsOf(j)) {
			for degree, fraction := range lambda {
				if fraction > 0 {
					sum += share * fraction * loss(r.channel[level]+float64(degree-1)*incoming)
				}
			}
		}
		r.dual[j] = varianceOf(logOdds(sum))
	}
}

// checkLoss returns what one check adds to the mean loss of class j.
func (r *recursion) checkLoss(degrees []int, j int) float64 {
	if degrees[j] == 0 || r.sockets[j] == 0 {
		return 0
	}
	variance := 0.0
	for l, degree := range degrees {
		if l == j {
			degree--
		}
		variance += float64(degree) * r.dual[l]
	}
	return float64(degrees[j]) / r.sockets[j] * information(variance)
}

// step runs one iteration from the check losses in from.
func (r *recursion) step(to, from []float64) {
	r.updateVariables(from)
	for j := range to {
		to[j] = 0
		for _, check := range r.Checks {
			to[j] += check.Count * r.checkLoss(check.Degrees, j)
		}
	}
}

// run returns the check losses at which the recursion ends.
func (e Ensemble) run(sigma2 float64) (losses []float64, converged bool) {
	r := e.at(sigma2)
	losses, next := slices.Repeat([]float64{1}, len(e.Lambda)), make([]float64, len(e.Lambda))
	for range maxIterations {
		r.step(next, losses)
		moving := false
		for j := range next {
			moving = moving || losses[j]-next[j] > stalledProgress*losses[j]
		}
		losses, next = next, losses
		if converged = slices.Max(losses) < convergedLoss; converged || !moving {
			break
		}
	}
	return losses, converged
}

// Converges reports whether the recursion reaches 1 at noise variance sigma2.
func (e Ensemble) Converges(sigma2 float64) bool {
	_, converged := e.run(sigma2)
	return converged
}

// Threshold returns the largest noise variance at which the recursion converges.
func (e Ensemble) Threshold() float64 {
	good, _ := e.bracket(mostNoise, thresholdRatio)
	return good
}

// bracket narrows the threshold to within ratio, from a noise that is too high.
func (e Ensemble) bracket(tooHigh, ratio float64) (good, bad float64) {
	return bisect(tooHigh, ratio, e.Converges)
}

func bisect(tooHigh, ratio float64, converges func(sigma2 float64) bool) (good, bad float64) {
	good, bad = leastNoise, tooHigh
	for bad > good*ratio {
		if middle := math.Sqrt(good * bad); converges(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good, bad
}
