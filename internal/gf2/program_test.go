package gf2

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

// denseRank is the rank of the rows without the given columns, by plain elimination.
func denseRank(rows [][]int, without []int) int {
	var dropped big.Int
	for _, j := range without {
		dropped.SetBit(&dropped, j, 1)
	}
	byLead := map[int]*big.Int{}
	for _, row := range rows {
		v := new(big.Int)
		for _, j := range row {
			v.SetBit(v, j, 1)
		}
		v.AndNot(v, &dropped)
		for byLead[v.BitLen()] != nil {
			v.Xor(v, byLead[v.BitLen()])
		}
		if v.Sign() != 0 {
			byLead[v.BitLen()] = v
		}
	}
	return len(byLead)
}

type matrix struct {
	n      int
	rows   [][]int
	zero   []int
	others []int // the columns not in zero, shuffled
}

// drawMatrix gives sparse and dense matrices, with empty, repeated and dependent rows.
func drawMatrix(t *rapid.T) matrix {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	n := 1 + random.IntN(rapid.SampledFrom([]int{8, 40, 300}).Draw(t, "longest"))
	maxDegree := min(n, rapid.SampledFrom([]int{2, 6, 40}).Draw(t, "degree"))
	rows := make([][]int, 1+random.IntN(n+2))
	for i := range rows {
		if rows[i] = random.Perm(n)[:random.IntN(maxDegree+1)]; i > 0 && random.IntN(8) == 0 {
			rows[i] = sum(rows[random.IntN(i)], rows[random.IntN(i)], rows[random.IntN(i)])
		}
		slices.Sort(rows[i])
	}
	order, held := random.Perm(n), random.IntN(2)*random.IntN(n/3+1)
	return matrix{n: n, rows: rows, zero: order[:held], others: order[held:]}
}

func sum(rows ...[]int) (result []int) {
	for _, j := range slices.Concat(rows...) {
		if at := slices.Index(result, j); at >= 0 {
			result = slices.Delete(result, at, at+1)
		} else {
			result = append(result, j)
		}
	}
	return result
}

func (m matrix) program(info []int) (*Program, error) {
	return NewProgram(m.rows, Transpose(m.rows, m.n), info, m.zero)
}

// checkEncodes runs p on cells whose parity and scratch hold garbage.
func (m matrix) checkEncodes(t interface{ Fatalf(string, ...any) }, p *Program) {
	if want := m.n - len(m.zero) - denseRank(m.rows, m.zero); len(p.Info) != want {
		t.Fatalf("k is %d, want %d", len(p.Info), want)
	}
	random, cells := rand.New(rand.NewPCG(1, 2)), make([]uint64, p.Cells())
	for j := range cells {
		if !slices.Contains(m.zero, j) {
			cells[j] = random.Uint64()
		}
	}
	before := slices.Clone(cells)
	p.Run(cells)
	for _, j := range slices.Concat(p.Info, m.zero) {
		if cells[j] != before[j] {
			t.Fatalf("column %d changed", j)
		}
	}
	for i, row := range m.rows {
		var syndrome uint64
		for _, j := range row {
			syndrome ^= cells[j]
		}
		if syndrome != 0 {
			t.Fatalf("row %d fails", i)
		}
	}
}

func TestChosenPositions(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		p, err := m.program(nil)
		if err != nil {
			t.Fatal(err)
		}
		m.checkEncodes(t, p)
		first := slices.Sorted(slices.Values(m.others))[:len(p.Info)]
		if denseRank(m.rows, slices.Concat(first, m.zero)) == denseRank(m.rows, m.zero) && !slices.Equal(p.Info, first) {
			t.Fatalf("chose %v although the first columns would do", p.Info)
		}
	})
}

func TestGivenPositions(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		rank := denseRank(m.rows, m.zero)
		leavesFullRank := func(info []int) bool { return denseRank(m.rows, slices.Concat(info, m.zero)) == rank }
		var valid []int
		for _, j := range m.others {
			if with := append(slices.Clone(valid), j); leavesFullRank(with) {
				valid = with
			}
		}
		k := len(valid)
		for _, info := range [][]int{valid, m.others[:k], valid[:k/2], m.others[:min(k+1, len(m.others))]} {
			if len(info) == 0 {
				continue
			}
			p, err := m.program(info)
			if want := len(info) == k && leavesFullRank(info); want != (err == nil) {
				t.Fatalf("positions %v: valid is %v, but got %v", info, want, err)
			}
			if err == nil && !slices.Equal(p.Info, info) {
				t.Fatalf("got positions %v, want %v", p.Info, info)
			} else if err == nil {
				m.checkEncodes(t, p)
			}
		}
	})
}

func TestTriangleNeedsNoGap(t *testing.T) {
	// The triangle is in the first columns, and the last would leave a large gap.
	const size = 2 * tolerableGap
	m := matrix{n: 2 * size}
	for i := range size {
		m.rows = append(m.rows, []int{i, i + 1, 2*size - 1})
	}
	p, err := m.program(nil)
	if err != nil || len(p.Gap) != 0 {
		t.Fatalf("got %v, or a gap", err)
	}
	m.checkEncodes(t, p)
}

func TestGapLimit(t *testing.T) {
	m := matrix{n: 3, rows: slices.Repeat([][]int{{0, 1}}, maxGap+2)}
	if _, err := m.program(nil); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func TestInfoAvoiding(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		p, err := m.program(nil)
		if err != nil {
			t.Fatal(err)
		}
		avoid := m.others[:rapid.IntRange(0, len(m.others)).Draw(t, "avoided")]
		if info := p.InfoAvoiding(avoid); info != nil {
			if p, err = m.program(info); err != nil {
				t.Fatal(err)
			}
		}
		m.checkEncodes(t, p)
		fewest := len(avoid) - denseRank(m.rows, slices.Concat(m.zero, m.others[len(avoid):]))
		if got := slices.DeleteFunc(slices.Clone(p.Info), func(j int) bool { return !slices.Contains(avoid, j) }); len(got) != fewest {
			t.Fatalf("%d avoided columns hold information, but %d would do", len(got), fewest)
		}
	})
}

func TestSieveChangesNoChoice(t *testing.T) {
	// Each new direction comes after enough dependent columns to renew the sieve.
	const rows, every = 100, 70
	random, matrix := rand.New(rand.NewPCG(3, 4)), make([][]uint64, 2)
	var candidates, want []int
	for j := range (rows - 10) * every {
		column := []uint64{random.Uint64(), random.Uint64() >> (128 - rows)}
		for w := range matrix {
			if j%every != 0 {
				column[w] = matrix[w][j-1] ^ matrix[w][j/every/2*every]
			}
			matrix[w] = append(matrix[w], column[w])
		}
		candidates = append(candidates, j)
	}
	plain := basis{words: 2}
	for _, j := range candidates {
		if plain.insert([]uint64{matrix[0][j], matrix[1][j], 0, 0}) {
			want = append(want, j)
		}
	}
	if got, _, err := independentColumns(matrix, rows, candidates); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestFirstColumnsAreWorthALargerGap(t *testing.T) {
	// The first columns would need no gap. Each invertible block of the last ones leaves one row over.
	const blocks = tolerableGap + 1
	m := matrix{n: 6 * blocks}
	for b := range blocks {
		j := 3 * (blocks + b)
		m.rows = append(m.rows, []int{3 * b, j, j + 1}, []int{3*b + 1, j + 1, j + 2}, []int{3*b + 2, j, j + 1, j + 2})
	}
	p, err := m.program(nil)
	if err != nil || len(p.Gap) != blocks || p.Info[len(p.Info)-1] != len(p.Info)-1 {
		t.Fatalf("got %v, another gap or other positions", err)
	}
	m.checkEncodes(t, p)
}
