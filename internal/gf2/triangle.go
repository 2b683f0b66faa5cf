package gf2

import "slices"

type columnRole uint8

const (
	open       columnRole = iota // may be parity or information
	given                        // named by the caller as information
	heldAtZero                   // shortened
)

const (
	// Keeping the parity near the last columns is worth a gap up to this size, whose
	// dense part costs about as much as the sparse part of a long code.
	tolerableGap = 1024
	// Information in exactly the first k columns is worth more: standards such as
	// CCSDS's put it there.
	standardGap = 4096
)

type pivot struct{ row, column int }

// A triangle orders rows so that each pivot column depends only on earlier pivot
// columns and on columns that are no pivots.
type triangle struct {
	rows, columns [][]int
	role          []columnRole
	pivots        []pivot
	leftover      []int
}

// eliminate finds the parity columns: the triangle's pivots and the gap's columns.
func eliminate(rows, columns [][]int, role []columnRole, mayChoose bool) (*triangle, gapSolution, error) {
	t, natural := triangulate(rows, columns, role, mayChoose)
	if t != natural && len(natural.leftover) <= standardGap {
		if gap, err := natural.solveGap(); err == nil && natural.parityIsLast(gap) {
			return natural, gap, nil
		}
	}
	gap, err := t.solveGap()
	rank := len(t.pivots) + len(gap.columns)
	if err != nil || !mayChoose || rank == len(rows) || len(t.leftover) > standardGap || t.parityIsLast(gap) {
		return t, gap, err
	}
	// Redundant rows let pivots stray into the first k columns. Now k is known.
	if narrow := peelLast(rows, columns, role, rank); len(narrow.leftover) <= max(tolerableGap, 2*len(t.leftover)) {
		if narrowGap, err := narrow.solveGap(); err == nil {
			return narrow, narrowGap, nil
		}
	}
	return t, gap, nil
}

// parityIsLast reports whether the information is in the first columns.
func (t *triangle) parityIsLast(gap gapSolution) bool {
	free := t.freeColumns(gap)
	for j, role := range t.role {
		if len(free) > 0 && role != heldAtZero {
			if free[0] != j {
				return false
			}
			free = free[1:]
		}
	}
	return true
}

// triangulate returns as natural the triangle with parity in the last columns. That
// is also the best, unless mayChoose is set and another choice is much sparser.
func triangulate(rows, columns [][]int, role []columnRole, mayChoose bool) (best, natural *triangle) {
	if !mayChoose {
		natural = peelLast(rows, columns, role, len(columns))
		return natural, natural
	}
	natural = peelLast(rows, columns, role, len(rows))
	if len(natural.leftover) <= tolerableGap {
		return natural, natural
	}
	// A small saving does not pay for scattering the information bits.
	free := peelLast(rows, columns, role, len(columns))
	if 2*len(free.leftover) < len(natural.leftover) || len(natural.leftover) > max(natural.gapLimit(), len(free.leftover)) {
		return free, natural
	}
	return natural, natural
}

// peelLast takes its pivots from the given number of last open columns.
func peelLast(rows, columns [][]int, role []columnRole, candidates int) *triangle {
	t := &triangle{rows: rows, columns: columns, role: role}
	t.peel(lastOpen(role, candidates))
	return t
}

// lastOpen marks up to count open columns, from the last.
func lastOpen(role []columnRole, count int) []bool {
	marked := make([]bool, len(role))
	for j := len(role) - 1; j >= 0 && count > 0; j-- {
		if role[j] == open {
			marked[j] = true
			count--
		}
	}
	return marked
}

func (t *triangle) peel(unknown []bool) {
	used := make([]bool, len(t.rows))
	last := t.peelColumns(unknown, used)
	t.peelRows(unknown, used)
	slices.Reverse(last)
	t.pivots = append(t.pivots, last...)
	for i, row := range t.rows {
		if !used[i] && len(row) > 0 {
			t.leftover = append(t.leftover, i)
		}
	}
}

// peelColumns repeatedly takes an unknown column that only one row still has.
// Such pivots can be computed last, in reverse order.
func (t *triangle) peelColumns(unknown, used []bool) (last []pivot) {
	degree := make([]int, len(t.columns))
	var ready []int
	for j, column := range t.columns {
		if degree[j] = len(column); degree[j] == 1 && unknown[j] {
			ready = append(ready, j)
		}
	}
	for len(ready) > 0 {
		j := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		if degree[j] != 1 {
			continue
		}
		row := t.columns[j][slices.IndexFunc(t.columns[j], func(i int) bool { return !used[i] })]
		used[row], unknown[j] = true, false
		last = append(last, pivot{row, j})
		for _, other := range t.rows[row] {
			if degree[other]--; degree[other] == 1 && unknown[other] {
				ready = append(ready, other)
			}
		}
	}
	return last
}

// peelRows repeatedly takes the row with the fewest unknown columns, makes the
// last of them its pivot and sets the others aside.
func (t *triangle) peelRows(unknown, used []bool) {
	count := make([]int, len(t.rows))
	var byCount [][]int // may hold stale entries
	lowest := 1
	enqueue := func(i int) {
		for len(byCount) <= count[i] {
			byCount = append(byCount, nil)
		}
		if count[i] > 0 && !used[i] {
			byCount[count[i]] = append(byCount[count[i]], i)
			lowest = min(lowest, count[i])
		}
	}
	for i, row := range t.rows {
		for _, j := range row {
			if unknown[j] {
				count[i]++
			}
		}
		enqueue(i)
	}
	for lowest < len(byCount) {
		bucket := byCount[lowest]
		if len(bucket) == 0 {
			lowest++
			continue
		}
		row := bucket[len(bucket)-1]
		byCount[lowest] = bucket[:len(bucket)-1]
		if used[row] || count[row] != lowest {
			continue
		}
		used[row] = true
		column := -1
		for _, j := range t.rows[row] {
			if !unknown[j] {
				continue
			}
			unknown[j], column = false, j
			for _, i := range t.columns[j] {
				count[i]--
				enqueue(i)
			}
		}
		t.pivots = append(t.pivots, pivot{row, column})
	}
}
