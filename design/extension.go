package design

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/lift"
	"github.com/uepldpc/uepldpc/ldpc"
)

func (s Spec) validateExtension() error {
	switch {
	case !s.extends():
		return nil
	case s.Lifting == 0:
		return invalid("punctured and extension are for the blocks of a quasi-cyclic code; give a lifting, or leave them out")
	case len(s.Lambda) > 0 || s.designsDegrees():
		return invalid("punctured and extension count in the unit of the classes' degrees; give degrees in each [[class]]")
	case s.Separation != nil && *s.Separation != 0 || s.Sigma2 != nil || s.EbN0DB != nil || s.shapesProfile():
		return invalid("no check profile is designed with punctured or extension; leave out separation, sigma2, ebn0_db, max_rho " +
			"and rho, and give row_edges unless the block rows are to be alike")
	}
	names, largest := s.classNames(), cmp.Or(s.MaxDegree, maxVariableDegree)
	for j, class := range s.Classes {
		if err := validateCounts("class "+names[j]+": punctured", class.Punctured, 2, largest); err != nil {
			return err
		}
	}
	if err := validateCounts("extension", s.Parity.Extension, 1, largest); err != nil {
		return err
	}
	switch extension := total(s.Parity.Extension); {
	case extension > 0 && float64(extension) >= s.listedRows():
		return invalid("extension has %d rows, but the classes' %d nodes make only %.4g rows in all at this rate",
			extension, s.listedInfo(), s.listedRows())
	case extension > 0 && len(s.Classes[0].RowEdges) == 1:
		return invalid("row_edges has one number, but needs some for the staircase's rows and some for the extension's")
	}
	return nil
}

// listedRows returns the rows that go with the nodes which the classes list.
func (s Spec) listedRows() float64 {
	punctured := 0
	for _, class := range s.Classes {
		punctured += total(class.Punctured)
	}
	return float64(s.listedInfo())*(1-s.Rate)/s.Rate + float64(punctured)
}

// listedInfo returns the information nodes that the classes list.
func (s Spec) listedInfo() (nodes int) {
	for _, class := range s.Classes {
		nodes += total(class.Degrees) + total(class.Punctured)
	}
	return nodes
}

// extendedLayout scales the punctured nodes and the extension to information classes of the
// given sizes, in columns of which block make a block column. Each punctured column adds a
// check to those of a code without any.
func (s Spec) extendedLayout(sizes []int, checks, block int) layout {
	l := layout{names: s.classNames(), k: sum(sizes[:len(s.Classes)])}
	for j, class := range s.Classes {
		listed := total(class.Punctured)
		l.punctured = append(l.punctured, min(scaled(listed, sizes[j], listed+total(class.Degrees)), sizes[j]-1))
	}
	checks += sum(l.punctured)
	l.n = l.k + checks
	for j, class := range s.Classes {
		l.degrees = append(l.degrees, append(
			clippedDegrees(l.punctured[j], class.Punctured, checks), clippedDegrees(sizes[j]-l.punctured[j], class.Degrees, checks)...))
	}
	l.extension = max(min(scaled(total(s.Parity.Extension), l.k, s.listedInfo()), checks-lift.LeastRows), 0)
	core := checks - l.extension
	stair := map[int]int{3: 1, 2: max(scaled(core, 1, block), lift.LeastRows) - 1}
	l.degrees = append(l.degrees, append(clippedDegrees(core, stair, core), clippedDegrees(l.extension, s.Parity.Extension, core+1)...))
	return l
}

// scaled returns count · to / from, rounded.
func scaled(count, to, from int) int {
	return int((2*int64(count)*int64(to) + int64(from)) / (2 * int64(from)))
}

// clippedDegrees returns size falling degrees in the proportions of counts, none above most.
func clippedDegrees(size int, counts map[int]int, most int) []int {
	if size == 0 {
		return nil
	}
	nodes := map[int]int{}
	for degree, count := range counts {
		nodes[min(degree, most)] += count
	}
	return columnDegrees(size, nodes, func(_, count int) float64 { return float64(count) })
}

// unsent returns the degrees of a class's punctured columns, and sent those of the others.
func (l layout) unsent(class int) []int {
	if class >= len(l.punctured) {
		return nil
	}
	return l.degrees[class][:l.punctured[class]]
}

func (l layout) sent(class int) []int { return l.degrees[class][len(l.unsent(class)):] }

func (l layout) extensionDegrees() []int { return l.degrees[l.parity()][l.m()-l.extension:] }

func (b blocks) sentBits() int { return (b.n - sum(b.punctured)) * b.z }

// listedRow returns the place in row_edges of a block row. The core and the extension each
// repeat their own part of the list.
func (b blocks) listedRow(s Spec, row int) int {
	listed, core := len(s.Classes[0].RowEdges), b.m()-b.extension
	extension := total(s.Parity.Extension)
	if extension > 0 {
		extension = min(max(int(math.Round(float64(listed*extension)/s.listedRows())), 1), listed-1)
	}
	if row < core {
		return row % (listed - extension)
	}
	return listed - extension + (row-core)%extension
}

// checkRecovery refuses a matrix whose decoder could never learn some punctured column.
// That takes a block row in which it is the only one still unknown.
func (b blocks) checkRecovery(base ldpc.BaseMatrix) error {
	unknown := map[int]bool{}
	for j, count := range b.punctured {
		for _, column := range columnRange(b.first(j), count) {
			unknown[column] = true
		}
	}
	for before := -1; len(unknown) != before; {
		before = len(unknown)
		for _, row := range base.Rows {
			if open := slices.DeleteFunc(slices.Clone(row), func(c ldpc.Circulant) bool { return !unknown[c.Column] }); len(open) == 1 {
				delete(unknown, open[0].Column)
			}
		}
	}
	if len(unknown) > 0 {
		return infeasible("too much puncturing: %d block columns share all their rows with other punctured ones, so decoding "+
			"cannot start; puncture fewer, or lower their degrees", len(unknown))
	}
	return nil
}

func addCounts(a, b map[int]int) map[int]int {
	both := maps.Clone(b)
	for degree, count := range a {
		both[degree] += count
	}
	return both
}

func total(counts map[int]int) int { return sum(slices.Collect(maps.Values(counts))) }

func sum(counts []int) (all int) {
	for _, count := range counts {
		all += count
	}
	return all
}
