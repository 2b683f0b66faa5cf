package analysis

import (
	"encoding/binary"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/density"
	"github.com/uepldpc/uepldpc/internal/gf2"
	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	// quickCost keeps a threshold within seconds; see [density.Ensemble.Cost].
	quickCost = 700
	// A protograph is exact, and the classes are the point of the analysis: both are worth a wait.
	patientCost = 4 * quickCost
	// mostColours and mostRounds end the search for a protograph in a matrix that has none.
	mostColours, mostRounds = 256, 16
)

// A column is what is known of a bit without a look at its neighbours.
type column struct {
	class, degree int
	punctured     bool
	repeats       int
}

func (c column) variable(edges []int) density.Variable {
	return density.Variable{Node: nodeWith(edges), Punctured: c.punctured, Repeats: c.repeats}
}

// groupings go from fine to coarse. All keep punctured columns and those of degree 1 apart.
var groupings = []struct {
	name       string
	byClass    bool
	mostDegree int // higher degrees share with this one
	mostCost   int
}{
	{"class and degree", true, ldpc.MaxChecks, quickCost},
	{"class and low degree", true, 3, quickCost},
	{"class", true, 2, patientCost},
	{"low degree", false, 3, patientCost},
	{"none", false, 2, mostCost},
}

// A tanner is a code's graph without its shortened columns, which the decoder knows.
type tanner struct {
	columns           []column
	ofColumn, ofCheck [][]int
	places            [][]int // of each column, in the order of transmission
}

// OfCode models a matrix with the finest edge types that keep density evolution within
// seconds. Those are the edges of its protograph if it is the lifting of a small one.
// Otherwise they follow the class and degree of an edge's column, or less than that.
// For a quasi-cyclic code, [EXIT] is protograph EXIT on its base matrix.
func OfCode(code *ldpc.Code) (*Model, error) {
	if code.Rate() >= 1 {
		return nil, invalid("the code sends no more bits than its %d information bits", code.K())
	}
	g := newTanner(code)
	m := g.finestModel()
	if m == nil {
		return nil, invalid("the matrix has too many different degrees for density evolution")
	}
	m.rate = code.Rate()
	for _, class := range code.Classes() {
		m.classes = append(m.classes, Class{Name: class.Name})
	}
	for _, c := range g.columns {
		m.classes[c.class].Size++
	}
	m.lifting, m.base = code.Lifting(), baseModel(code, m.classes)
	return m, nil
}

func describeColumns(code *ldpc.Code) []column {
	all := make([]column, code.N())
	for c, class := range code.Classes() {
		for _, j := range class.Columns {
			all[j] = column{class: c, degree: len(code.Column(j)), punctured: true}
		}
	}
	for _, j := range code.Sent() {
		if !all[j].punctured {
			all[j].repeats++
		}
		all[j].punctured = false
	}
	return all
}

func newTanner(code *ldpc.Code) tanner {
	all, shortened := describeColumns(code), make([]bool, code.N())
	for _, j := range code.Definition().Shortened {
		shortened[j] = true
	}
	var g tanner
	leaves, places := 0, placesOf(code)
	for j, c := range all {
		if !shortened[j] {
			g.columns, g.ofColumn = append(g.columns, c), append(g.ofColumn, code.Column(j))
			g.places = append(g.places, places[j])
			if c.degree == 1 {
				leaves++
			}
		}
	}
	for j, c := range g.columns {
		if c.degree == 1 && areStray(leaves, float64(code.M())) {
			g.columns[j].degree = 2
		}
	}
	g.ofCheck = gf2.Transpose(g.ofColumn, code.M())
	return g
}

func (g tanner) finestModel() *Model {
	if columns, checks, found := g.protograph(); found {
		if m := g.model("protograph", columns, checks); m.graph.Cost() <= patientCost {
			return m
		}
	}
	checks := g.checkKinds()
	for _, grouping := range groupings {
		m := g.model(grouping.name, g.colour(grouping.byClass, grouping.mostDegree), checks)
		if m.graph.Cost() <= grouping.mostCost {
			return m
		}
	}
	return nil
}

func (g tanner) colour(byClass bool, mostDegree int) []int {
	colours, numbers := make([]int, len(g.columns)), map[column]int{}
	for j, c := range g.columns {
		if c.degree = min(c.degree, mostDegree); !byClass {
			c.class = 0
		}
		colours[j] = number(numbers, c)
	}
	return colours
}

// checkKinds tells apart the checks whose messages are weak for a reason that codes are
// built around: a column of degree 1, or one or more punctured ones.
func (g tanner) checkKinds() []int {
	kinds := make([]int, len(g.ofCheck))
	for i, columns := range g.ofCheck {
		leaf, punctured := 0, 0
		for _, j := range columns {
			if g.columns[j].degree == 1 {
				leaf = 1
			}
			if g.columns[j].punctured {
				punctured++
			}
		}
		kinds[i] = 2*min(punctured, 2) + leaf
	}
	return kinds
}

// protograph splits the nodes until those of a colour have neighbours of the same colours.
func (g tanner) protograph() (columns, checks []int, found bool) {
	columns, checks = g.colour(true, ldpc.MaxChecks), make([]int, len(g.ofCheck))
	before := 0
	for range mostRounds {
		colours := refine(checks, g.ofCheck, columns) + refine(columns, g.ofColumn, checks)
		if colours == before || colours > mostColours {
			return columns, checks, colours == before
		}
		before = colours
	}
	return nil, nil, false
}

// refine splits the colours of one side by those of the neighbours, and counts them.
func refine(colours []int, neighbours [][]int, theirs []int) int {
	numbers := map[string]int{}
	var around []int
	for i := range colours {
		around = around[:0]
		for _, j := range neighbours[i] {
			around = append(around, theirs[j])
		}
		colours[i] = number(numbers, signature(colours[i], around))
	}
	return len(numbers)
}

// signature sorts a multiset, and returns a key for it and a label.
func signature(label int, multiset []int) string {
	slices.Sort(multiset)
	key := binary.AppendUvarint(nil, uint64(label))
	for _, value := range multiset {
		key = binary.AppendUvarint(key, uint64(value))
	}
	return string(key)
}

// model gives an edge type to each pair of a column's colour and a check's.
func (g tanner) model(structure string, columns, checks []int) *Model {
	m := &Model{structure: structure}
	edgeTypes, labels := map[[2]int]int{}, map[column]int{}
	variableTypes, checkTypes := map[string]int{}, map[string]int{}
	typeOf := func(c column, edges []int) int {
		t := number(variableTypes, signature(number(labels, c), edges))
		if t == len(m.members) {
			m.addVariable(c.variable(edges), members{class: c.class})
		}
		return t
	}
	var edges []int
	for j, c := range g.columns {
		edges = edges[:0]
		for _, i := range g.ofColumn[j] {
			edges = append(edges, number(edgeTypes, [2]int{columns[j], checks[i]}))
		}
		t := typeOf(c, edges)
		m.members[t].add(g.places[j])
		if len(edges) < c.degree { // a stray column of degree 1
			t = typeOf(c, append(edges, edges[0]))
		}
		m.graph.Variables[t].Count++
	}
	for i, neighbours := range g.ofCheck {
		if len(neighbours) == 0 {
			continue
		}
		edges = edges[:0]
		for _, j := range neighbours {
			edges = append(edges, edgeTypes[[2]int{columns[j], checks[i]}])
		}
		t := number(checkTypes, signature(0, edges))
		if t == len(m.graph.Checks) {
			m.graph.Checks = append(m.graph.Checks, nodeWith(edges))
		}
		m.graph.Checks[t].Count++
	}
	m.graph.EdgeTypes = len(edgeTypes)
	return m
}

func nodeWith(sortedEdges []int) (node density.Node) {
	for i, t := range sortedEdges {
		if i == 0 || t != sortedEdges[i-1] {
			node.Sockets = append(node.Sockets, density.Sockets{Type: t})
		}
		node.Sockets[len(node.Sockets)-1].Degree++
	}
	return node
}
