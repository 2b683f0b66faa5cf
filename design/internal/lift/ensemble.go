package lift

import (
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/exit"
)

// Ensemble returns the plan as EXIT analysis sees it. Punctured columns, and edges in the
// extension, carry messages unlike the others of their class, so they have types of their own.
func (p Plan) Ensemble() exit.Typed {
	core := p.core()
	stair := part{Class: Class{Degrees: ParityDegrees(core), Quotas: stairEdges(core, p.rows())}, class: len(p.Classes)}
	e, rows := exit.Typed{Classes: len(p.Classes) + 1}, make([][]int, p.rows())
	addType := func(quotas []int, first int) int {
		if sum(quotas) == 0 {
			return 0 // with no sockets, any type will do
		}
		for i := range rows {
			if rows[i] = append(rows[i], 0); i >= first && i < first+len(quotas) {
				rows[i][len(rows[i])-1] = quotas[i-first]
			}
		}
		return len(rows[0]) - 1
	}
	parts := append([]part{stair}, p.parts()...)
	for i := 0; i < len(parts); i++ {
		part := parts[i]
		inCore, beyond := part.split(core)
		if part.own > 0 {
			beyond.Degrees[0], beyond.Quotas[part.own-core] = 1, 1
			// Neighbours of degree 1 share a type, which keeps a long extension quick.
			for ; inCore.Degrees[0] == 0 && i+1 < len(parts) && parts[i+1].Degrees[0] == 0; i++ {
				inCore.Degrees, beyond.Degrees = append(inCore.Degrees, 0), append(beyond.Degrees, 1)
				beyond.Quotas[parts[i+1].own-core] = 1
			}
		}
		types := [2]int{addType(inCore.Quotas, 0), addType(beyond.Quotas, core)}
		for j, degree := range inCore.Degrees {
			e.Add(exit.Variable{Class: part.class, Punctured: part.punctured, Types: types, Degrees: [2]int{degree, beyond.Degrees[j]}})
		}
	}
	for _, row := range rows {
		at := slices.IndexFunc(e.Checks, func(c exit.Check) bool { return slices.Equal(c.Degrees, row) })
		if at < 0 {
			at, e.Checks = len(e.Checks), append(e.Checks, exit.Check{Degrees: row})
		}
		e.Checks[at].Count++
	}
	return e
}
