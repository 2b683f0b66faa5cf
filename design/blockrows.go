package design

import (
	"cmp"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/lift"
)

// wishes returns how each information class's edges should be shared among the block rows.
func (b blocks) wishes(s Spec) [][]float64 {
	wishes, types := make([][]float64, b.parity()), rowTypes(b.designed, b.m(), b.designedRows)
	for j := range wishes {
		wishes[j] = make([]float64, b.m())
		all, edges := 0.0, float64(sum(b.sent(j)))
		for i := range wishes[j] {
			if listed := s.Classes[j].RowEdges; len(listed) > 0 && !s.Plain {
				wishes[j][i] = float64(listed[b.listedRow(s, i)])
			} else if types != nil {
				wishes[j][i] = float64(types[i][j])
			}
			all += wishes[j][i]
		}
		for i, wish := range wishes[j] {
			wishes[j][i] = edges / float64(b.m())
			if all > 0 {
				wishes[j][i] = edges * wish / all
			}
		}
	}
	return wishes
}

// rowTypes samples a profile for the given checks at m even steps, and interleaves the
// types: neighbouring rows share parity bits, so runs of one type would make another ensemble.
func rowTypes(profile []exit.Check, m, checks int) [][]int {
	if profile == nil {
		return nil
	}
	profile = slices.SortedStableFunc(slices.Values(profile), func(a, b exit.Check) int {
		last := len(a.Degrees) - 1
		return cmp.Or(slices.Compare(a.Degrees[1:last], b.Degrees[1:last]), slices.Compare(a.Degrees, b.Degrees))
	})
	// Checks that the profile leaves over go to its first type, which asks least of the later classes.
	passed := float64(checks)
	for _, check := range profile {
		passed -= check.Count
	}
	var sorted [][]int
	for _, check := range profile {
		passed += check.Count
		// The small term keeps exact halves from depending on rounding errors.
		for len(sorted) < int(passed/float64(checks)*float64(m)+0.5+1e-6) {
			sorted = append(sorted, check.Degrees)
		}
	}
	types := make([][]int, m)
	for row, rank := range lift.Interleaved(m) {
		types[row] = sorted[rank]
	}
	return types
}

// keepRowsFull makes the later classes give way where a profile would leave a check degree
// more than slack from the mean. That happens when a class has too few block columns for
// its rows, and would cost more threshold than the profile gains.
func (b blocks) keepRowsFull(wishes [][]float64) {
	const slack = 1
	left, missing := b.infoEdges(), make([]float64, b.m())
	for i, parity := range b.plan().OtherEdges() {
		missing[i] = float64(left+b.edges(b.parity()))/float64(b.m()) - float64(parity)
		for _, wished := range wishes {
			missing[i] -= wished[i]
		}
	}
	for j, wished := range wishes {
		share := float64(b.edges(j)) / float64(left)
		for i, gap := range missing {
			extra := share * (gap - min(max(gap, -slack), slack))
			wished[i], missing[i] = wished[i]+extra, gap-extra
		}
		for i, quota := range lift.Fit(b.degrees[j], wished, 0) {
			missing[i] += wished[i] - float64(quota)
		}
		left -= b.edges(j)
	}
}

// fitQuotas rounds the wishes, from the last class to the first. A row that has had less
// than it wished comes first among equals, which keeps the check degrees even.
func (b *blocks) fitQuotas(wishes [][]float64) {
	const tieBreak = 1.0 / 64
	others, owed := b.plan().OtherEdges(), make([]float64, b.m())
	for i, edges := range others {
		owed[i] = float64(slices.Min(others) - edges)
	}
	b.quotas = make([][]int, b.parity())
	for j, wished := range slices.Backward(wishes) {
		nudged := slices.Clone(wished)
		for i := range nudged {
			nudged[i] += tieBreak * owed[i]
		}
		b.quotas[j] = lift.Fit(b.sent(j), nudged, b.extension)
		for i, quota := range b.quotas[j] {
			owed[i] += wished[i] - float64(quota)
		}
	}
}

// checks returns the check types of the lifted code.
func (b blocks) checks() (types []exit.Check) {
	rowEdges := b.plan().RowEdges()
	for i := range b.m() {
		var degrees []int
		for _, quotas := range rowEdges {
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
