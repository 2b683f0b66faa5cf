package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/apportion"
	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/lift"
)

// blocks is a design rounded to a base matrix, short of the places and shifts of its circulants.
type blocks struct {
	layout         // in block columns
	z      int     // the lifting size
	quotas [][]int // for each class, parity last, its circulants in each block row
	// designed is the check profile before rounding, or nil if there was none to design.
	designed []exit.Check
}

// blockCounts returns the block columns in all, and those of information bits.
func (s Spec) blockCounts() (columns, info int) {
	columns = min((s.N+s.Lifting/2)/s.Lifting, maxLength/s.Lifting)
	return columns, int(math.Round(float64(columns) * s.Rate))
}

func (s Spec) blockRows() int {
	columns, info := s.blockCounts()
	return columns - info
}

func (s Spec) fitsBlocks() bool {
	columns, info := s.blockCounts()
	return columns-info >= lift.LeastRows && info >= len(s.Classes)
}

// checkBlocks refuses a lifting that leaves too few blocks, and names what would do.
func (s Spec) checkBlocks() error {
	if s.Lifting == 0 || s.fitsBlocks() {
		return nil
	}
	smaller, longer := s, s
	for smaller.Lifting >= minLifting && !smaller.fitsBlocks() {
		smaller.Lifting--
	}
	for longer.N = s.Lifting; !longer.fitsBlocks(); {
		longer.N += s.Lifting // the limits on rate and classes end this below maxLength
	}
	advice := fmt.Sprintf("raise n to %d", longer.N)
	if smaller.Lifting >= minLifting {
		advice += fmt.Sprintf(", or lower lifting to %d", smaller.Lifting)
	}
	columns, info := s.blockCounts()
	return infeasible("too few blocks: lifting = %d leaves %d of information bits and %d of parity bits at n = %d, "+
		"but each information class needs one (%d in all) and the parity bits need %d; %s",
		s.Lifting, info, columns-info, s.N, len(s.Classes), lift.LeastRows, advice)
}

// roundToBlocks rounds the sizes, the degrees and the check profile of a draft.
func (d *draft) roundToBlocks(ctx context.Context) (b blocks, err error) {
	b = blocks{layout: d.blockLayout(), z: d.spec.Lifting}
	if err := b.inBits().checkCounts(0); err != nil {
		return b, err
	}
	s := d.spec
	if !s.Plain && !s.hasRowEdges() && (s.Separation == nil || *s.Separation > 0) {
		if b.designed, err = d.sketchProfile(ctx); err != nil {
			return b, err
		}
	}
	b.fitQuotas(b.wishes(s))
	return b, nil
}

func (d *draft) blockLayout() layout {
	columns, info := d.spec.blockCounts()
	l := layout{n: columns, k: info, names: d.names}
	sizes := apportion.Split(info, classWeights(d.spec))
	for j := range sizes {
		if sizes[j] == 0 {
			sizes[slices.Index(sizes, slices.Max(sizes))]--
			sizes[j]++
		}
	}
	for j, size := range sizes {
		nodes := map[int]int{}
		for degree, count := range d.nodes(j) {
			nodes[min(degree, l.m())] += count
		}
		l.degrees = append(l.degrees, columnDegrees(size, nodes, func(_, count int) float64 { return float64(count) }))
	}
	l.degrees = append(l.degrees, lift.ParityDegrees(l.m()))
	return l
}

// inBits returns the layout of the lifted code.
func (b blocks) inBits() layout {
	l := layout{n: b.n * b.z, k: b.k * b.z, names: b.names}
	for _, degrees := range b.degrees {
		var bits []int
		for _, degree := range degrees {
			bits = append(bits, slices.Repeat([]int{degree}, b.z)...)
		}
		l.degrees = append(l.degrees, bits)
	}
	return l
}

// wishes returns how each information class's edges should be shared among the block rows.
func (b blocks) wishes(s Spec) [][]float64 {
	wishes, types := make([][]float64, b.parity()), rowTypes(b.designed, b.m())
	for j := range wishes {
		wishes[j] = make([]float64, b.m())
		sum := 0.0
		for i := range wishes[j] {
			if listed := s.Classes[j].RowEdges; len(listed) > 0 && !s.Plain {
				wishes[j][i] = float64(listed[i%len(listed)])
			} else if types != nil {
				wishes[j][i] = float64(types[i][j])
			}
			sum += wishes[j][i]
		}
		for i, wish := range wishes[j] {
			wishes[j][i] = float64(b.edges(j)) / float64(b.m())
			if sum > 0 {
				wishes[j][i] = float64(b.edges(j)) * wish / sum
			}
		}
	}
	return wishes
}

// rowTypes samples a profile at m even steps, and interleaves the types: neighbouring
// rows share parity bits, so runs of one type would make another ensemble.
func rowTypes(profile []exit.Check, m int) [][]int {
	if profile == nil {
		return nil
	}
	profile = slices.SortedStableFunc(slices.Values(profile), func(a, b exit.Check) int {
		last := len(a.Degrees) - 1
		return cmp.Or(slices.Compare(a.Degrees[1:last], b.Degrees[1:last]), slices.Compare(a.Degrees, b.Degrees))
	})
	var total, passed float64
	for _, check := range profile {
		total += check.Count
	}
	var sorted [][]int
	for _, check := range profile {
		passed += check.Count
		// The small term keeps exact halves from depending on rounding errors.
		for len(sorted) < int(passed/total*float64(m)+0.5+1e-6) {
			sorted = append(sorted, check.Degrees)
		}
	}
	types := make([][]int, m)
	for row, rank := range lift.Interleaved(m) {
		types[row] = sorted[rank]
	}
	return types
}

// fitQuotas rounds the wishes, from the last class to the first. A row that has had less
// than it wished comes first among equals, which keeps the check degrees even.
func (b *blocks) fitQuotas(wishes [][]float64) {
	const tieBreak = 1.0 / 64
	b.quotas = make([][]int, len(b.degrees))
	b.quotas[b.parity()] = lift.ParityEdges(b.m())
	owed := make([]float64, b.m())
	for i, edges := range b.quotas[b.parity()] {
		owed[i] = float64(2 - edges)
	}
	for j, wished := range slices.Backward(wishes) {
		nudged := slices.Clone(wished)
		for i := range nudged {
			nudged[i] += tieBreak * owed[i]
		}
		b.quotas[j] = lift.Fit(b.degrees[j], nudged)
		for i, quota := range b.quotas[j] {
			owed[i] += wished[i] - float64(quota)
		}
	}
}

// checks returns the check types of the lifted code.
func (b blocks) checks() (types []exit.Check) {
	for i := range b.m() {
		var degrees []int
		for _, quotas := range b.quotas {
			degrees = append(degrees, quotas[i])
		}
		at := slices.IndexFunc(types, func(c exit.Check) bool { return slices.Equal(c.Degrees, degrees) })
		if at < 0 {
			at, types = len(types), append(types, exit.Check{Degrees: degrees})
		}
		types[at].Count += float64(b.z)
	}
	return types
}
