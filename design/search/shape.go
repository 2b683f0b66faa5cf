package search

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/design/internal/exit"
)

// rhoUnits is the resolution of a check profile, so that a file states it exactly.
const rhoUnits = 1000

// A shape is what the search varies, for each class with parity last.
type shape struct {
	nodes []map[int]int // columns by degree
	rho   []map[int]int // the check profile in rhoUnits; nil for the first and the last class

	// A base matrix has its nodes in block columns, and rows in place of rho.
	lifting int
	rows    [][]int // the circulants of each information class's nodes in each block row
	// These are not among the nodes.
	punctured []map[int]int // for each information class
	extension map[int]int

	mapping mapping
}

// unit returns the bits that a node stands for.
func (s shape) unit() int { return max(s.lifting, 1) }

func (s shape) edges() int { return s.unit() * (edgesOf(s.nodes...) + s.otherEdges()) }

func (s shape) otherEdges() int { return edgesOf(s.punctured...) + edgesOf(s.extension) }

func shapeOf(e design.Ensemble) (s shape) {
	ensemble := exitEnsemble(e)
	for j, class := range e.Classes {
		var rho map[int]int
		if j > 0 && j < len(e.Classes)-1 {
			rho = map[int]int{}
			sum, given := 0.0, 0
			for degree, fraction := range exit.Rho(ensemble.Checks, j) {
				sum += fraction
				if units := int(math.Round(sum*rhoUnits)) - given; units > 0 {
					rho[degree], given = units, given+units
				}
			}
		}
		s.nodes, s.rho = append(s.nodes, class.Nodes), append(s.rho, rho)
	}
	return s
}

// spec returns a plain specification of the shape, with the names and sizes of start.
func (s shape) spec(request design.Spec, start design.Ensemble) design.Spec {
	spec := design.Spec{Version: 1, Name: request.Name, N: request.N, Rate: request.Rate, Seed: request.Seed}
	last := len(s.nodes) - 1
	for j, nodes := range s.nodes[:last] {
		class := design.ClassSpec{Name: start.Classes[j].Name, Degrees: nodes}
		if s.rows != nil {
			class.RowEdges, class.Punctured = s.rows[j], nilIfEmpty(s.punctured[j])
		}
		for degree, units := range s.rho[j] {
			if class.Rho == nil {
				class.Rho = map[int]float64{}
			}
			class.Rho[degree] = float64(units) / rhoUnits
		}
		spec.Classes = append(spec.Classes, class)
	}
	spec.Parity = design.ParitySpec{Name: start.Classes[last].Name, Degrees: s.nodes[last], Extension: nilIfEmpty(s.extension)}
	if s.lifting != 0 {
		spec.Version, spec.Lifting = 2, s.lifting
	}
	return spec
}

func nilIfEmpty(counts map[int]int) map[int]int {
	if len(counts) == 0 {
		return nil
	}
	return counts
}

func edgesOf(nodes ...map[int]int) (edges int) {
	for _, counts := range nodes {
		for degree, count := range counts {
			edges += degree * count
		}
	}
	return edges
}

func total(counts map[int]int) (sum int) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

func sortedKeys(counts map[int]int) []int { return slices.Sorted(maps.Keys(counts)) }

func shift(counts map[int]int, from, to, amount int) {
	counts[to] += amount
	if counts[from] -= amount; counts[from] == 0 {
		delete(counts, from)
	}
}

// limits bound the shapes.
type limits struct {
	degree, edges int
	// These count block columns and block rows.
	punctured, extension int
	puncturedDegree      int
}

// An information bit of degree 2 would close a light codeword with the staircase.
const leastInfoDegree, mostParityDegree = 3, 4

// mutated returns a copy with one or two random changes.
func (s shape) mutated(rng *rand.Rand, most limits) shape {
	s = s.clone()
	for range 1 + rng.IntN(2) {
		switch j, last := rng.IntN(len(s.nodes)), len(s.nodes)-1; {
		case most.punctured+most.extension > 0 && rng.IntN(4) == 0:
			s.changeExtent(rng, most)
		case s.lifting != 0:
			s.changeBase(rng, most)
		case j == last:
			move(rng, s.nodes[j], 2, min(mostParityDegree, most.degree))
		case s.rho[j] != nil && rng.IntN(2) == 0:
			move(rng, s.rho[j], 1, edgesOf(s.nodes...)/total(s.nodes[last]))
		default:
			move(rng, s.nodes[j], leastInfoDegree, most.degree)
		}
	}
	s.trim(most.edges)
	s.balanceRows(rng)
	return s
}

func (s shape) equals(other shape) bool {
	return slices.EqualFunc(s.nodes, other.nodes, maps.Equal) && slices.EqualFunc(s.rho, other.rho, maps.Equal) &&
		slices.EqualFunc(s.rows, other.rows, slices.Equal) && slices.EqualFunc(s.punctured, other.punctured, maps.Equal) &&
		maps.Equal(s.extension, other.extension) && s.mapping.equals(other.mapping)
}

func (s shape) clone() (c shape) {
	c.lifting, c.mapping, c.extension = s.lifting, s.mapping, maps.Clone(s.extension)
	for j, rows := range s.rows {
		c.rows, c.punctured = append(c.rows, slices.Clone(rows)), append(c.punctured, maps.Clone(s.punctured[j]))
	}
	for j := range s.nodes {
		c.nodes, c.rho = append(c.nodes, maps.Clone(s.nodes[j])), append(c.rho, maps.Clone(s.rho[j]))
	}
	return c
}

// move shifts a share of one degree to another: one that is in use, a neighbour, or any.
func move(rng *rand.Rand, counts map[int]int, low, high int) {
	degrees := sortedKeys(counts)
	from, to := degrees[rng.IntN(len(degrees))], degrees[rng.IntN(len(degrees))]
	switch kind := rng.IntN(3); {
	case kind == 0:
		to = int(float64(low) * math.Pow(float64(high+2)/float64(low), rng.Float64()))
	case kind == 1 || to == from:
		to = from + (1+from/8)*(1-2*rng.IntN(2))
	}
	const leastShare, mostShare = 0.01, 0.6
	least := leastShare * float64(total(counts))
	amount := int(math.Ceil(least * math.Pow(mostShare/leastShare, rng.Float64())))
	if float64(counts[from]-amount) < least {
		amount = counts[from] // leaves no crumbs
	}
	shift(counts, from, min(max(to, low), high), amount)
}

// trim lowers the largest degrees until the edges are within the limit, or none can fall.
// Those of punctured columns and the extension fall last.
func (s shape) trim(limit int) {
	for _, nodes := range [][]map[int]int{s.nodes, append(slices.Clone(s.punctured), s.extension)} {
		nodes = slices.DeleteFunc(slices.Clone(nodes), func(counts map[int]int) bool { return len(counts) == 0 })
		lower(nodes, edgesOf(s.nodes...)+s.otherEdges()-limit/s.unit())
	}
}

func lower(nodes []map[int]int, excess int) {
	for len(nodes) > 0 && excess > 0 {
		heaviest := slices.MaxFunc(nodes, func(a, b map[int]int) int { return slices.Max(sortedKeys(a)) - slices.Max(sortedKeys(b)) })
		degree := slices.Max(sortedKeys(heaviest))
		if degree <= leastInfoDegree {
			return
		}
		amount := min(excess, heaviest[degree])
		shift(heaviest, degree, degree-1, amount)
		excess -= amount
	}
}

// features place a shape in a space where a distance of 1 is a large change.
func (s shape) features() (x []float64) {
	moments := func(counts map[int]int, scale float64) {
		var mean, square float64
		for _, degree := range sortedKeys(counts) {
			share, log := float64(counts[degree])/float64(total(counts)), math.Log(float64(degree))
			mean, square = mean+share*log, square+share*log*log
		}
		x = append(x, mean/scale, math.Sqrt(max(square-mean*mean, 0))/(2*scale))
	}
	for j, nodes := range s.nodes {
		scale := 0.2
		if j == 0 && len(s.nodes) > 2 {
			scale = 0.4 // high degrees matter less
		}
		moments(nodes, scale)
		if s.rho[j] != nil {
			moments(s.rho[j], 0.2)
		}
	}
	return slices.Concat(x, s.rowFeatures(), s.extentFeatures(), s.mapping.features())
}
