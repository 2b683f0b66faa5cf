package exit

import (
	"math"
	"slices"
)

// A Protograph is a base matrix without its shifts, for protograph EXIT (PEXIT). Each
// circulant has its own pair of informations, so nothing is averaged over the graph.
type Protograph struct {
	// Columns is the number of block columns.
	Columns int
	// Rows lists, for each block row, the block column of each of its circulants.
	Rows [][]int
	// Parts say what the bits see. Bits that are in no part are shortened.
	Parts []Part
}

// A Part is those bits of a block column that see one channel.
type Part struct {
	Column int
	// Share is the part's fraction of the block column.
	Share float64
	// Gain scales the variance of the channel's LLR: the number of times that a bit is sent.
	Gain float64
	// Levels is the share of the part on each bit level; see [OnLevels].
	Levels []float64
}

// A Flow iterates one protograph. Its state is the variance of the check's LLR on each
// circulant, row by row. It is not safe for concurrent use.
type Flow struct {
	Protograph
	channel    []float64 // the variance of the LLR on each level
	circulants [][]int   // of each block column, as indices of the state
	dual       []float64
}

// NewFlow prepares the recursion. Set the channel next.
func (p Protograph) NewFlow() *Flow {
	f := &Flow{Protograph: p, circulants: make([][]int, p.Columns)}
	for e, j := range slices.Concat(p.Rows...) {
		f.circulants[j], f.dual = append(f.circulants[j], e), append(f.dual, 0)
	}
	return f
}

// SetLevels sets the variance of the channel's LLR on each bit level.
func (f *Flow) SetLevels(variances []float64) { f.channel = variances }

// Start returns the state before the first iteration, when the checks have sent nothing.
func (f *Flow) Start() []float64 { return make([]float64, len(f.dual)) }

// Step stores the bit error rate of each part in a state, and then advances the state by
// one flooding iteration.
func (f *Flow) Step(state, errorRates []float64) {
	clear(f.dual)
	for i, part := range f.Parts {
		errorRates[i] = 0
		for level, share := range OnLevels(part.Levels) {
			variance := part.Gain * f.channel[level]
			for _, e := range f.circulants[part.Column] {
				variance += state[e]
			}
			errorRates[i] += share * math.Erfc(math.Sqrt(variance/8)) / 2
			for _, e := range f.circulants[part.Column] {
				f.dual[e] += share * part.Share * loss(max(variance-state[e], 0))
			}
		}
	}
	first := 0
	for _, row := range f.Rows {
		dual, sum := f.dual[first:][:len(row)], 0.0
		for e, lost := range dual {
			dual[e] = VarianceOfInformation(lost)
			sum += dual[e]
		}
		for e, own := range dual {
			state[first+e] = varianceOf(-logit(max(sum-own, 0)))
		}
		first += len(row)
	}
}
