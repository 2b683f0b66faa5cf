package search

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/lift"
)

// plan returns a base matrix's shape as the lifting takes it.
func (s shape) plan() lift.Plan {
	p := lift.Plan{Z: s.lifting, Extension: falling(s.extension, s.coreRows()+1)}
	for j, rows := range s.rows {
		p.Classes = append(p.Classes, lift.Class{Degrees: falling(s.nodes[j], len(rows)), Punctured: falling(s.punctured[j], len(rows)), Quotas: rows})
	}
	return p
}

// falling clips the degrees, since a change may have taken rows away.
func falling(counts map[int]int, most int) (degrees []int) {
	for _, degree := range slices.Backward(sortedKeys(counts)) {
		degrees = append(degrees, slices.Repeat([]int{min(degree, most)}, counts[degree])...)
	}
	return degrees
}

func (s shape) puncturedColumns() (columns int) {
	for _, counts := range s.punctured {
		columns += total(counts)
	}
	return columns
}

// extends reports whether a base matrix has punctured columns or an extension.
func (s shape) extends() bool { return s.puncturedColumns() > 0 || len(s.extension) > 0 }

func (s shape) coreRows() int { return len(s.rows[0]) - total(s.extension) }

// changeExtent punctures a column or sends it again, moves a row into the extension or out
// of it, or changes the degree of such a column.
func (s shape) changeExtent(rng *rand.Rand, most limits) {
	j := rng.IntN(len(s.rows))
	punctured, rows := s.punctured[j], len(s.rows[0])
	anyOf := func(counts map[int]int) int { return sortedKeys(counts)[rng.IntN(len(counts))] }
	switch kind := rng.IntN(6); {
	case kind == 0 && s.puncturedColumns() < most.punctured && total(s.nodes[j]) > 1:
		// Decoding starts best if nearly every check has one punctured bit.
		degree := slices.Max(sortedKeys(s.nodes[j]))
		take(s.nodes[j], degree)
		if rng.IntN(2) == 0 {
			degree = max(degree, min(rows+1-edgesOf(s.punctured...), most.puncturedDegree))
		}
		punctured[degree]++
		s.changeRows(rng, +1)
	case kind == 1 && len(punctured) > 0 && s.coreRows() > lift.LeastRows:
		degree := anyOf(punctured)
		take(punctured, degree)
		s.nodes[j][min(degree, slices.Max(sortedKeys(s.nodes[j])))]++
		s.changeRows(rng, -1)
	case kind == 2 && len(punctured) > 0:
		move(rng, punctured, leastInfoDegree, min(rows, most.puncturedDegree))
	case kind == 3 && total(s.extension) < most.extension && s.coreRows() > lift.LeastRows:
		s.extension[1]++
		if rng.IntN(2) == 0 {
			s.reserveRow(j)
		}
	case kind == 4 && len(s.extension) > 0:
		take(s.extension, anyOf(s.extension))
	case kind == 5 && len(s.extension) > 0:
		move(rng, s.extension, 1, min(s.coreRows(), most.degree))
	}
	clear(s.nodes[len(s.rows)])
	maps.Copy(s.nodes[len(s.rows)], staircase(s.coreRows()))
}

func staircase(rows int) map[int]int { return map[int]int{3: 1, 2: rows - 1} }

func take(counts map[int]int, degree int) {
	if counts[degree]--; counts[degree] == 0 {
		delete(counts, degree)
	}
}

// changeRows repeats a row of the core, or removes one.
func (s shape) changeRows(rng *rand.Rand, by int) {
	i := rng.IntN(s.coreRows())
	for j, rows := range s.rows {
		if by > 0 {
			s.rows[j] = slices.Insert(rows, i, rows[i])
		} else {
			s.rows[j] = slices.Delete(rows, i, i+1)
		}
	}
}

// reserveRow gives the first row of the extension to one class, as an outer code.
func (s shape) reserveRow(class int) {
	first := s.coreRows()
	for _, rows := range s.rows {
		rows[first] = 0
	}
	s.rows[class][first] = min(total(s.nodes[class]), edgesOf(s.nodes...)/len(s.rows[0]))
}

// extentFeatures place base matrices about 1 apart if a 32nd of their rows differs in kind.
func (s shape) extentFeatures() []float64 {
	if s.lifting == 0 {
		return nil
	}
	unit := float64(len(s.rows[0])) / 32
	return []float64{
		float64(s.puncturedColumns()) / unit, float64(edgesOf(s.punctured...)) / float64(len(s.rows[0])),
		float64(total(s.extension)) / unit / 2, math.Log1p(float64(edgesOf(s.extension)-total(s.extension))) / 3,
	}
}
