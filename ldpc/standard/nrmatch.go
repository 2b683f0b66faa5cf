package standard

// selectBits is the bit selection of TS 38.212, clause 5.4.2.1, with a full circular buffer.
// It returns n columns of the whole lifted graph.
func (g nrGraph) selectBits(z, k, n, rv int) []int {
	first, end := nrPuncturedColumns*z, (g.systematic+len(g.rows()))*z
	selected := make([]int, 0, n)
	for j := first + g.starts[rv]*z; len(selected) < n; j++ {
		if j == end {
			j = first
		}
		if filler := j >= k && j < g.systematic*z; !filler {
			selected = append(selected, j)
		}
	}
	return selected
}

// prune returns the block rows that the sent columns need, and renumbers those for a matrix
// of these rows alone. A row whose own parity bits are all unsent tells the decoder nothing.
func (g nrGraph) prune(z int, sent []int) (rows []int) {
	needed := make([]bool, g.systematic+len(g.rows()))
	for _, j := range sent {
		needed[j/z] = true
	}
	dropped := make([]int, len(needed)) // block columns dropped before each
	for row := range g.rows() {
		if column := g.systematic + row; row < nrCoreRows || needed[column] {
			dropped[column] = row - len(rows)
			rows = append(rows, row)
		}
	}
	for i, j := range sent {
		sent[i] = j - dropped[j/z]*z
	}
	return rows
}

// interleaveBits is the bit interleaving of clause 5.4.2.2: it writes qm rows and reads columns.
func interleaveBits(selected []int, qm int) []int {
	symbols := len(selected) / qm
	sent := make([]int, len(selected))
	for i := range qm {
		for j, column := range selected[i*symbols:][:symbols] {
			sent[j*qm+i] = column
		}
	}
	return sent
}
