package design

import (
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
	quotas [][]int // for each information class, the circulants of its sent columns in each block row
	// designed is the check profile before rounding, or nil if there was none to design.
	designed     []exit.Check
	designedRows int // the checks that it was designed for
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
	b = blocks{layout: d.blockLayout(), z: d.spec.Lifting, designedRows: d.m()}
	if err := b.inBits().checkCounts(0); err != nil {
		return b, err
	}
	if !d.spec.Plain && !d.spec.hasRowEdges() && !d.spec.extends() {
		if b.designed, err = d.sketchProfile(ctx); err != nil {
			return b, err
		}
	}
	if separation := d.spec.Separation; separation != nil && *separation == 0 {
		b.designed = nil // given or chosen, it means even shares
	}
	wishes := b.wishes(d.spec)
	if b.designed != nil {
		b.keepRowsFull(wishes)
	}
	b.fitQuotas(wishes)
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
	if d.spec.extends() {
		return d.spec.extendedLayout(sizes, columns-info, 1)
	}
	for j, size := range sizes {
		l.degrees = append(l.degrees, clippedDegrees(size, d.nodes(j), l.m()))
	}
	l.degrees = append(l.degrees, lift.ParityDegrees(l.m()))
	return l
}

// plan takes missing quotas to be 0.
func (b blocks) plan() lift.Plan {
	p := lift.Plan{Z: b.z, Extension: b.extensionDegrees()}
	for j := range b.parity() {
		class := lift.Class{Degrees: b.sent(j), Punctured: b.unsent(j), Quotas: make([]int, b.m())}
		if b.quotas != nil {
			class.Quotas = b.quotas[j]
		}
		p.Classes = append(p.Classes, class)
	}
	return p
}

// inBits returns the layout of the lifted code.
func (b blocks) inBits() layout {
	l := layout{n: b.n * b.z, k: b.k * b.z, names: b.names, extension: b.extension * b.z}
	for _, count := range b.punctured {
		l.punctured = append(l.punctured, count*b.z)
	}
	for _, degrees := range b.degrees {
		var bits []int
		for _, degree := range degrees {
			bits = append(bits, slices.Repeat([]int{degree}, b.z)...)
		}
		l.degrees = append(l.degrees, bits)
	}
	return l
}
