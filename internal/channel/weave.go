package channel

const (
	weavePlanes = 4
	weaveBlock  = 16 * weavePlanes
)

// A weave is a range of columns that take their LLRs from four planes in turn, as under
// 16-QAM in sequential order. Vectors can interleave those; other columns go one by one.
type weave struct{ first, blocks int }

// longestWeave has 0 blocks if there is none.
func longestWeave(places []int32) (best weave) {
	for first, j := 0, weavePlanes; j < len(places); j++ {
		if places[j] != places[j-weavePlanes]+1 {
			first = j + 1 - weavePlanes
		} else if blocks := (j + 1 - first) / weaveBlock; blocks > best.blocks {
			best = weave{first, blocks}
		}
	}
	return best
}

// pick is the plain pick, for the places that gave the weave.
func (w weave) pick(to, from []int8, places []int32) {
	end := w.first + weaveBlocks(to[w.first:], from, places[w.first:], w.blocks)
	for _, part := range [][2]int{{0, w.first}, {end, len(places)}} {
		to, places := to[part[0]:part[1]], places[part[0]:part[1]]
		done := pickBlocks(to, from, places)
		pick(to[done:], from, places[done:])
	}
}
