package lift

// A bit charges bitToll for itself, and edgeToll for each edge that leaves the cycle.
// Beyond mostToll a bit is safe whatever its degree, and only the girth counts.
const bitToll, edgeToll, mostToll = 2, 3, 14

const (
	// maxReach bounds the toll of the cycles that are counted.
	maxReach = 48
	// fourCycle is the weight of a 4-cycle, above any sum of other weights.
	fourCycle = 1 << 48
)

// toll takes a bit's edges in the core and in the extension. One of the latter is met by
// one more wrong bit, and is worth no more.
func toll(core, extension int) int {
	return min(max(bitToll+edgeToll*(core-2)+bitToll*extension, bitToll), mostToll)
}

// weights holds the weight of a cycle by its toll. Each unit takes off a third.
var weights = func() (w [maxReach + 1]int64) {
	w[0] = 1 << 34
	for toll := 1; toll < len(w); toll++ {
		w[toll] = w[toll-1] * 2 / 3
	}
	return w
}()

// A walker weighs the cycles through one edge, for all its shifts at once.
type walker struct {
	reach   int // cycles of a higher toll are ignored, unless they are 4-cycles
	steps   int // the work done so far
	subject *edge
	costs   []int64
	own     []*edge // scratch: the edge of the subject's column in each row
}

func newWalker(z, rows int) walker { return walker{costs: make([]int64, z), own: make([]*edge, rows)} }

// A walk starts at bit 0 of the subject's column. It stands at offset + turns·s in its
// block, if s is the subject's shift, having passed copies of the subject uses times.
type walk struct{ offset, turns, uses, toll, bits int32 }

// weigh returns, for each shift of a placed edge, the weight of the cycles through its
// copies, over Z. The next call overwrites the result.
func (g *graph) weigh(e *edge) []int64 {
	clear(g.costs)
	g.subject = e
	if e.column.toll+2*bitToll > g.reach {
		g.weighFourCycles(e)
	} else {
		g.leaveBit(e, walk{toll: int32(e.column.toll), bits: 1})
	}
	return g.costs
}

// weighFourCycles is the short way when no longer cycle is within reach. It meets the
// subject's column from the subject's row, where a walk would try every row.
func (g *graph) weighFourCycles(subject *edge) {
	for _, e := range subject.column.placed {
		g.own[e.row] = e
	}
	for _, last := range g.rows[subject.row] {
		if last == subject {
			continue
		}
		g.steps += len(last.column.placed)
		for _, f := range last.column.placed {
			if e := g.own[f.row]; e != nil && f != last {
				g.costs[(g.z+e.shift-f.shift+last.shift)%g.z] += fourCycle
			}
		}
	}
	for _, e := range subject.column.placed {
		g.own[e.row] = nil
	}
}

// leaveBit continues a walk that came to a bit by the given edge.
func (g *graph) leaveBit(by *edge, w walk) {
	goesOn := w.bits == 1 || int(w.toll)+bitToll <= g.reach
	g.steps += len(by.column.placed)
	for _, e := range by.column.placed {
		closes := e.row == g.subject.row && e != g.subject
		if e == by || !closes && !goesOn {
			continue
		}
		next := g.along(e, w, -1)
		if closes {
			g.count(next)
		}
		if !goesOn {
			continue
		}
		for _, f := range g.rows[e.row] {
			toll := w.toll + int32(f.column.toll)
			if w.bits > 1 && int(toll) > g.reach {
				break
			}
			if f != e {
				onward := g.along(f, next, +1)
				onward.toll, onward.bits = toll, w.bits+1
				g.leaveBit(f, onward)
			}
		}
	}
}

// along moves a walk over an edge: towards its bit (+1) or its check (-1).
func (g *graph) along(e *edge, w walk, direction int32) walk {
	if e == g.subject {
		w.turns, w.uses = w.turns+direction, w.uses+1
	} else {
		w.offset += direction * int32(e.shift)
	}
	return w
}

// count charges the shifts at which the subject closes a walk that has reached its row.
func (g *graph) count(w walk) {
	weight := int64(fourCycle)
	if w.bits > 2 {
		// A cycle is found once for each copy of the subject on it.
		weight = weights[w.toll] / int64(w.uses+1)
	}
	offset, turns := int(w.offset), int(w.turns)+1
	if turns == 1 {
		g.costs[(g.z-offset%g.z)%g.z] += weight
		return
	}
	// offset + turns·s is a multiple of Z, of which few are in range.
	if turns < 0 {
		offset, turns = -offset, -turns
	}
	first := (g.z - offset%g.z) % g.z
	if turns == 0 && first == 0 {
		for s := range g.costs {
			g.costs[s] += weight
		}
	}
	for product := first; product < turns*g.z; product += g.z {
		if product%turns == 0 {
			g.costs[product/turns] += weight
		}
	}
}
