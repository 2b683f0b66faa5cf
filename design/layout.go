package design

import (
	"maps"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/apportion"
)

// hopelessPairLoad is the mean number of columns on a pair of checks beyond which
// no code is worth building. Above 1, 4-cycles are certain.
const hopelessPairLoad = 16

// layout is the variable side of a design in whole numbers.
type layout struct {
	n, k  int // n counts punctured columns
	names []string
	// degrees has for each class, parity last, the degree of each column. They fall,
	// apart from the punctured columns that lead a class and the extension that ends the last.
	degrees   [][]int
	punctured []int // the number of such columns in each information class, or nil
	extension int   // the number of such columns
}

func (l layout) m() int        { return l.n - l.k }
func (l layout) rate() float64 { return float64(l.k) / float64(l.n-sum(l.punctured)) }
func (l layout) parity() int   { return len(l.degrees) - 1 }

// newLayout scales a valid specification with degrees to its length.
func newLayout(s Spec) (layout, error) {
	sizes, err := s.classSizes()
	if err != nil {
		return layout{}, err
	}
	l := layout{n: s.N, k: s.N - sizes[len(s.Classes)], names: s.classNames()}
	if s.extends() {
		l = s.extendedLayout(sizes, sizes[len(s.Classes)], s.Lifting)
	} else if len(s.Lambda) > 0 {
		rest := columnDegrees(s.N, s.Lambda, func(degree int, edges float64) float64 { return edges / float64(degree) })
		for _, size := range sizes {
			l.degrees, rest = append(l.degrees, rest[:size]), rest[size:]
		}
	} else {
		for j, counts := range s.listedDegrees() {
			if len(counts) == 0 { // the parity bits of a quasi-cyclic code
				counts = map[int]int{3: 1, 2: s.blockRows() - 1}
			}
			l.degrees = append(l.degrees, columnDegrees(sizes[j], counts, func(_, nodes int) float64 { return float64(nodes) }))
		}
	}
	return l, l.checkCounts(s.CheckDegree)
}

// classSizes returns the bits in each class, parity last.
func (s Spec) classSizes() ([]int, error) {
	k := int(math.Round(float64(s.N) * s.Rate))
	sizes := append(apportion.Split(k, classWeights(s)), s.N-k)
	if j := slices.Index(sizes, 0); j >= 0 {
		return nil, infeasible("class %s has no bits at n = %d; raise n or the class's share", s.classNames()[j], s.N)
	}
	return sizes, nil
}

func classWeights(s Spec) []float64 {
	weights := make([]float64, len(s.Classes))
	for j, class := range s.Classes {
		switch {
		case s.hasShares():
			weights[j] = class.Share
		case len(s.Classes) == 1:
			weights[j] = 1
		default:
			weights[j] = float64(total(class.Degrees) + total(class.Punctured))
		}
	}
	return weights
}

// columnDegrees returns size degrees in falling order, each as often as its
// weight in nodes asks.
func columnDegrees[V any](size int, terms map[int]V, nodes func(degree int, term V) float64) []int {
	degrees := slices.Sorted(maps.Keys(terms))
	slices.Reverse(degrees)
	weights := make([]float64, len(degrees))
	for i, degree := range degrees {
		weights[i] = nodes(degree, terms[degree])
	}
	columns := make([]int, 0, size)
	for i, count := range apportion.Split(size, weights) {
		columns = append(columns, slices.Repeat(degrees[i:i+1], count)...)
	}
	return columns
}

// checkCounts applies the conditions that need only counting.
func (l layout) checkCounts(checkDegree int) error {
	var edges, pairs int64
	largest := 0
	for _, degree := range slices.Concat(l.degrees...) {
		largest = max(largest, degree)
		edges += int64(degree)
		pairs += int64(degree * (degree - 1) / 2)
	}
	m := int64(l.m())
	mean := float64(edges) / float64(m)
	switch {
	case edges > maxEdges:
		return invalid("the code would have %d edges, above the limit of %d; lower n or the degrees", edges, maxEdges)
	case mean > maxCheckDegree:
		return invalid("the checks would have degree %.1f, above the limit of %d; lower the rate or the degrees", mean, maxCheckDegree)
	case checkDegree != 0 && math.Abs(mean-float64(checkDegree)) >= 1:
		return infeasible("socket count: the variable degrees give %d edges, %.2f for each of the %d checks, but check_degree = %d; "+
			"set it to %.0f, leave it out, or change the rate or the degrees", edges, mean, m, checkDegree, mean)
	case largest > l.m():
		return infeasible("too dense: a column of degree %d does not fit on %d checks; raise n or lower the largest degrees", largest, m)
	case pairs > hopelessPairLoad*m*(m-1)/2:
		return infeasible("too dense: the columns join %d pairs of checks, over %d times the %d pairs that %d checks have; "+
			"raise n, or lower the rate or the largest degrees", pairs, hopelessPairLoad, m*(m-1)/2, m)
	}
	return nil
}

func (l layout) edges(class int) int { return sum(l.degrees[class]) }

func (l layout) infoEdges() (edges int) {
	for j := range l.parity() {
		edges += l.edges(j)
	}
	return edges
}

// maxRowDegree returns the larger of the two check degrees.
func (l layout) maxRowDegree() int { return (l.infoEdges() + l.edges(l.parity()) + l.m() - 1) / l.m() }

// nodes returns the number of columns of each degree in a class.
func (l layout) nodes(class int) map[int]int { return countDegrees(l.degrees[class]) }

// countDegrees returns nil for no columns.
func countDegrees(degrees []int) (nodes map[int]int) {
	if len(degrees) > 0 {
		nodes = map[int]int{}
	}
	for first, i := 0, 1; i <= len(degrees); i++ {
		if i == len(degrees) || degrees[i] != degrees[first] {
			nodes[degrees[first]] += i - first
			first = i
		}
	}
	return nodes
}

// lambdas returns for each class the fraction of its edges on each degree.
func (l layout) lambdas() [][]float64 {
	lambdas := make([][]float64, len(l.degrees))
	for j, degrees := range l.degrees {
		lambda := make([]float64, slices.Max(degrees)+1)
		for _, degree := range degrees {
			lambda[degree] += float64(degree)
		}
		edges := float64(l.edges(j))
		for degree := range lambda {
			lambda[degree] /= edges
		}
		lambdas[j] = lambda
	}
	return lambdas
}

// first returns the first column of a class.
func (l layout) first(class int) int {
	column := 0
	for _, degrees := range l.degrees[:class] {
		column += len(degrees)
	}
	return column
}
