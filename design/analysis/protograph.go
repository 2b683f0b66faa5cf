package analysis

import (
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/density"
	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/ldpc"
)

// mostCirculants keeps a threshold by protograph EXIT within seconds.
const mostCirculants = 5000

// baseModel models a quasi-cyclic code with an edge type for each circulant, and a
// variable type for each class, sent or punctured, of each block column. It returns nil
// if the code has no base matrix, or a huge one.
func baseModel(code *ldpc.Code, classes []Class) *Model {
	base := code.Base()
	if base == nil || code.Edges()/base.Lifting > mostCirculants {
		return nil
	}
	z := float64(base.Lifting)
	p := &exit.Protograph{Columns: base.Columns, Rows: make([][]int, len(base.Rows))}
	m := &Model{classes: classes, rate: code.Rate(), protograph: p}
	ofColumn := make([][]int, base.Columns)
	for i, row := range base.Rows {
		var edges []int
		for _, circulant := range row {
			p.Rows[i] = append(p.Rows[i], circulant.Column)
			edges, ofColumn[circulant.Column] = append(edges, m.graph.EdgeTypes), append(ofColumn[circulant.Column], m.graph.EdgeTypes)
			m.graph.EdgeTypes++
		}
		m.graph.Checks = append(m.graph.Checks, density.Node{Sockets: nodeWith(edges).Sockets, Count: z})
	}
	type kind struct {
		block int
		column
	}
	kinds, places := map[kind]int{}, placesOf(code)
	for j, c := range describeColumns(code) {
		if _, shortened := slices.BinarySearch(code.Definition().Shortened, j); shortened {
			continue
		}
		block := j / base.Lifting
		t := number(kinds, kind{block, c})
		if t == len(p.Parts) {
			m.addVariable(c.variable(ofColumn[block]), members{class: c.class})
			if p.Parts = append(p.Parts, exit.Part{Column: block}); !c.punctured {
				p.Parts[t].Gain = float64(1 + c.repeats)
			}
		}
		m.members[t].add(places[j])
		m.graph.Variables[t].Count++
		p.Parts[t].Share = m.graph.Variables[t].Count / z
	}
	return m
}

// seenBy returns the model on which a method works.
func (m *Model) seenBy(method Method) *Model {
	if method == EXIT && m.base != nil {
		return m.base
	}
	return m
}

// edges is [density.Ensemble.Edges]. A base matrix keeps the edges of its shortened bits,
// which only the checks count.
func (m *Model) edges() (atVariables, atChecks []float64) {
	if atVariables, atChecks = m.graph.Edges(); m.protograph != nil {
		return atChecks, atChecks
	}
	return atVariables, atChecks
}
