package ldpc

import (
	"container/heap"
	"math/bits"
	"slices"
)

// DSATUR visits every pair of rows that share a column. Beyond this many pairs
// the rows are coloured in their own order, which costs a few more layers.
const maxConflictPairs = 1 << 26

// colourLayers colours the conflict graph of the rows. Within a layer the rows
// are sorted by degree, so that vector decoders see long runs of one degree.
func colourLayers(rows, columns [][]int) [][]int {
	pairs := 0
	for _, column := range columns {
		pairs = min(pairs+len(column)*min(len(column), 1<<10), maxConflictPairs)
	}
	return colourRows(rows, columns, pairs < maxConflictPairs)
}

func colourRows(rows, columns [][]int, bySaturation bool) [][]int {
	p := palette{rows: rows, used: make([]colourSet, len(columns))}
	if bySaturation {
		p.paintBySaturation(columns)
	} else {
		for i, row := range rows {
			if len(row) > 0 {
				p.paint(i)
			}
		}
	}
	for _, layer := range p.layers {
		slices.SortFunc(layer, func(a, b int) int {
			if d := len(rows[a]) - len(rows[b]); d != 0 {
				return d
			}
			return a - b
		})
	}
	return p.layers
}

type colourSet []uint64

// add reports whether the colour is new to the set.
func (s *colourSet) add(colour int) bool {
	for len(*s) <= colour/64 {
		*s = append(*s, 0)
	}
	word, bit := &(*s)[colour/64], uint64(1)<<(colour%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

type palette struct {
	rows   [][]int
	used   []colourSet // by column
	layers [][]int
}

// paint gives a row the lowest colour that none of its columns has seen.
func (p *palette) paint(row int) int {
	var colour int
	for word := 0; ; word++ {
		var taken uint64
		for _, j := range p.rows[row] {
			if word < len(p.used[j]) {
				taken |= p.used[j][word]
			}
		}
		if ^taken != 0 {
			colour = 64*word + bits.TrailingZeros64(^taken)
			break
		}
	}
	for _, j := range p.rows[row] {
		p.used[j].add(colour)
	}
	if colour == len(p.layers) {
		p.layers = append(p.layers, nil)
	}
	p.layers[colour] = append(p.layers[colour], row)
	return colour
}

// paintBySaturation is DSATUR: next comes the row that sees the most colours.
func (p *palette) paintBySaturation(columns [][]int) {
	q := &rowQueue{state: make([]rowState, len(p.rows))}
	for i, row := range p.rows {
		for _, j := range row {
			q.state[i].conflicts += len(columns[j]) - 1
		}
		if len(row) > 0 {
			heap.Push(q, i)
		}
	}
	for q.Len() > 0 {
		row := q.order[0]
		heap.Pop(q)
		colour := p.paint(row)
		for _, j := range p.rows[row] {
			for _, other := range columns[j] {
				if s := &q.state[other]; s.place >= 0 && s.seen.add(colour) {
					s.saturation++
					heap.Fix(q, s.place)
				}
			}
		}
	}
}

type rowState struct {
	seen                  colourSet
	saturation, conflicts int
	place                 int // in rowQueue.order, or -1 once painted
}

type rowQueue struct {
	order []int
	state []rowState
}

func (q *rowQueue) Len() int { return len(q.order) }

func (q *rowQueue) Less(i, j int) bool {
	a, b := &q.state[q.order[i]], &q.state[q.order[j]]
	if a.saturation != b.saturation {
		return a.saturation > b.saturation
	}
	if a.conflicts != b.conflicts {
		return a.conflicts > b.conflicts
	}
	return q.order[i] < q.order[j]
}

func (q *rowQueue) Swap(i, j int) {
	q.order[i], q.order[j] = q.order[j], q.order[i]
	q.state[q.order[i]].place, q.state[q.order[j]].place = i, j
}

func (q *rowQueue) Push(row any) {
	q.state[row.(int)].place = len(q.order)
	q.order = append(q.order, row.(int))
}

func (q *rowQueue) Pop() any {
	row := q.order[len(q.order)-1]
	q.order = q.order[:len(q.order)-1]
	q.state[row].place, q.state[row].seen = -1, nil
	return row
}
