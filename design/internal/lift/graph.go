package lift

import (
	"math/rand/v2"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// An edge is a circulant. It joins check t of its block row to bit t + shift of its column.
type edge struct {
	column     *column
	row, shift int
}

type column struct {
	index, class, toll int
	edges              []*edge // all of them, placed or not
	placed             []*edge
}

func (c *column) degree() int { return len(c.edges) }

func (c *column) touches(row int) bool {
	return slices.ContainsFunc(c.edges, func(e *edge) bool { return e.row == row })
}

// A graph is a base matrix under way.
type graph struct {
	z       int
	core    int // the rows before the extension
	columns []*column
	rows    [][]*edge // the placed edges, by rising toll
	rng     *rand.Rand
	walker
}

func newGraph(z, rows, extension int, rng *rand.Rand) *graph {
	return &graph{z: z, core: rows - extension, rows: make([][]*edge, rows), rng: rng, walker: newWalker(z, rows)}
}

// addColumn returns the column's edges, which are not yet placed.
func (g *graph) addColumn(class int, rows []int) []*edge {
	c := &column{index: len(g.columns), class: class}
	core := 0
	for _, row := range rows {
		if c.edges = append(c.edges, &edge{column: c, row: row}); row < g.core {
			core++
		}
	}
	c.toll = toll(core, len(rows)-core)
	g.columns = append(g.columns, c)
	return c.edges
}

// addParity places the parity part of IEEE 802.11. Its block rows add up to one identity
// matrix, so it has full rank and encodes in linear time.
func (g *graph) addParity(class int) {
	m := g.core
	for i, e := range g.addColumn(class, []int{0, m / 2, m - 1}) {
		e.shift = 1 - i%2
		g.place(e)
	}
	for i := 1; i < m; i++ {
		for _, e := range g.addColumn(class, []int{i - 1, i}) {
			g.place(e)
		}
	}
}

func (g *graph) place(e *edge) {
	at, _ := slices.BinarySearchFunc(g.rows[e.row], e.column.toll, func(f *edge, toll int) int { return f.column.toll - toll })
	g.rows[e.row] = slices.Insert(g.rows[e.row], at, e)
	e.column.placed = append(e.column.placed, e)
}

func (g *graph) remove(e *edge) {
	same := func(f *edge) bool { return f == e }
	g.rows[e.row] = slices.DeleteFunc(g.rows[e.row], same)
	e.column.placed = slices.DeleteFunc(e.column.placed, same)
}

func (g *graph) base() ldpc.BaseMatrix {
	base := ldpc.BaseMatrix{Lifting: g.z, Columns: len(g.columns), Rows: make([][]ldpc.Circulant, len(g.rows))}
	for _, c := range g.columns {
		for _, e := range c.edges {
			base.Rows[e.row] = append(base.Rows[e.row], ldpc.Circulant{Column: c.index, Shift: e.shift})
		}
	}
	return base
}
