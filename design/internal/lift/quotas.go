package lift

import (
	"cmp"
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
)

// resolution is the grid on which wishes are compared, so that rounding errors break no ties.
const resolution = 1 << 12

// Interleaved returns a rank for each of m rows, such that any range of ranks is spread
// evenly along the staircase.
func Interleaved(m int) []int {
	const goldenTurn = 0x9e3779b9 // of 2³²
	order, ranks := make([]int, m), make([]int, m)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(uint32(a)*goldenTurn, uint32(b)*goldenTurn) })
	for rank, row := range order {
		ranks[row] = rank
	}
	return ranks
}

// fit is [Fit] without an extension.
func fit(degrees []int, wishes []float64) []int {
	quotas := make([]int, len(wishes))
	for _, rows := range deal(degrees, wishes) {
		for _, row := range rows {
			quotas[row]++
		}
	}
	return quotas
}

// deal gives each column the rows that still want most, as in Ryser's construction.
func deal(degrees []int, wishes []float64) [][]int {
	var waiting queue
	for row, rank := range Interleaved(len(wishes)) {
		heap.Push(&waiting, want{row, rank, int(math.Round(wishes[row] * resolution))})
	}
	columns := make([][]int, len(degrees))
	for j, degree := range degrees {
		taken := make([]want, degree)
		for i := range taken {
			taken[i], _ = heap.Pop(&waiting).(want)
		}
		for _, w := range taken {
			columns[j], w.amount = append(columns[j], w.row), w.amount-resolution
			heap.Push(&waiting, w)
		}
	}
	return columns
}

// scatter returns the rows of each column of a class, at random within its quotas.
func scatter(class Class, rng *rand.Rand) [][]int {
	const tradesPerEdge = 8
	var wishes []float64
	edges := 0
	for _, quota := range class.Quotas {
		wishes, edges = append(wishes, float64(quota)), edges+quota
	}
	columns := deal(class.Degrees, wishes)
	for range tradesPerEdge * edges {
		a, b := columns[rng.IntN(len(columns))], columns[rng.IntN(len(columns))]
		if len(a) == 0 || len(b) == 0 {
			continue
		}
		if i, j := rng.IntN(len(a)), rng.IntN(len(b)); !slices.Contains(a, b[j]) && !slices.Contains(b, a[i]) {
			a[i], b[j] = b[j], a[i]
		}
	}
	return columns
}

type want struct{ row, rank, amount int }

// A queue is a heap with the greatest want first.
type queue []want

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return cmp.Or(q[j].amount-q[i].amount, q[i].rank-q[j].rank) < 0
}

func (q *queue) Push(x any) {
	w, _ := x.(want)
	*q = append(*q, w)
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
