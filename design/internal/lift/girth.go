package lift

import (
	"math"
	"slices"
)

// Girth returns the length of the shortest cycle of a quasi-cyclic code, which must have
// one, and the number of its 4-cycles. All bits of a block column are alike, so it
// searches from the first of each.
func Girth(checks [][]int, n, z int) (girth, fourCycles int) {
	girth = math.MaxInt
	neighbours := append(make([][]int, n), checks...) // of each bit, and then of each check
	for i, check := range checks {
		for _, bit := range check {
			neighbours[bit] = append(neighbours[bit], n+i)
		}
	}
	paths := make([]int, len(neighbours))
	for start := 0; start < n; start += z {
		paths[start] = 1
		seen, level := []int{start}, []int{start}
		for depth := 1; len(level) > 0 && (2*depth < girth || depth <= 2); depth++ {
			level = nextLevel(neighbours, level, paths)
			for _, node := range level {
				if paths[node] > 1 {
					girth = min(girth, 2*depth)
				}
				if depth == 2 {
					fourCycles += paths[node] * (paths[node] - 1) / 2
				}
			}
			seen = append(seen, level...)
		}
		for _, node := range seen {
			paths[node] = 0
		}
	}
	return girth, fourCycles * z / 2
}

// nextLevel returns the unseen neighbours of a level, and notes the edges to each in paths.
func nextLevel(neighbours [][]int, level, paths []int) (next []int) {
	for _, node := range level {
		for _, neighbour := range neighbours[node] {
			if paths[neighbour] == 0 {
				next = append(next, neighbour)
			}
		}
	}
	for _, node := range next {
		paths[node]++
	}
	slices.Sort(next)
	return slices.Compact(next)
}
