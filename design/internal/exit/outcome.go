package exit

import (
	"math"
	"slices"
)

// BitErrors returns each class's bit error rate after some iterations, or once the
// recursion has converged or all but stalled. It takes the variance of the channel's LLR
// on each bit level.
func (e Ensemble) BitErrors(variances []float64, iterations int) []float64 {
	const slowProgress = 1e-4
	r := e.on(variances)
	losses, next := slices.Repeat([]float64{1}, len(e.Lambda)), make([]float64, len(e.Lambda))
	for moving := true; moving && iterations > 0 && slices.Max(losses) > convergedLoss; iterations-- {
		r.step(next, losses)
		moving = false
		for j := range next {
			moving = moving || losses[j]-next[j] > slowProgress*losses[j]
		}
		losses, next = next, losses
	}
	for j, lambda := range e.Lambda {
		incoming, wrong, nodes := varianceOf(-logOdds(losses[j])), 0.0, 0.0
		for degree, fraction := range lambda {
			if fraction > 0 {
				share := fraction / float64(degree)
				for level, part := range OnLevels(e.levelsOf(j)) {
					wrong += part * share * math.Erfc(math.Sqrt((r.channel[level]+float64(degree)*incoming)/8)) / 2
				}
				nodes += share
			}
		}
		next[j] = wrong / nodes
	}
	return next
}
