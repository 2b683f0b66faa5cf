package ldpc_test

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func expand(t testcode.TB, base ldpc.BaseMatrix) ldpc.Definition {
	def, err := base.Definition()
	if err != nil {
		t.Fatal(err)
	}
	return def
}

// drawBase may put several shifts in a block, and leave block rows empty but the first.
func drawBase(t *rapid.T, leastZ, mostZ int) ldpc.BaseMatrix {
	rows := rapid.IntRange(1, 4).Draw(t, "rows")
	base := ldpc.BaseMatrix{Lifting: rapid.IntRange(leastZ, mostZ).Draw(t, "z"), Columns: rows + rapid.IntRange(1, 4).Draw(t, "info")}
	for i := range rows {
		row := []ldpc.Circulant{}
		for _, j := range rapid.SliceOfNDistinct(rapid.IntRange(0, base.Columns*base.Lifting-1), max(1-i, 0), 7, rapid.ID).Draw(t, "row") {
			row = append(row, ldpc.Circulant{Column: j / base.Lifting, Shift: j % base.Lifting})
		}
		slices.SortFunc(row, func(a, b ldpc.Circulant) int { return cmp.Or(a.Column-b.Column, a.Shift-b.Shift) })
		base.Rows = append(base.Rows, row)
	}
	return base
}

func TestAnyBaseMatrixIsRecognised(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		base := drawBase(t, 2, 130)
		def := expand(t, base)
		hinted := mustCode(t, def)
		if !reflect.DeepEqual(*hinted.Base(), base) || hinted.Lifting() != base.Lifting {
			t.Fatal("got", hinted.Base())
		}
		def.Lifting = rapid.SampledFrom([]int{0, -3, 1, def.N + 1}).Draw(t, "useless hint")
		found := mustCode(t, def)
		if found.Lifting() < base.Lifting || found.Hash() != hinted.Hash() || mustCode(t, expand(t, *found.Base())).Hash() != hinted.Hash() {
			t.Fatal("without the hint, got", found.Base())
		}
	})
}

func TestOneMovedOneSpoilsTheLifting(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		base := drawBase(t, 8, 130)
		def := expand(t, base)
		row := def.Checks[rapid.IntRange(0, base.Lifting-1).Draw(t, "check")]
		row[0] = rapid.IntRange(0, def.N-1).Filter(func(j int) bool { return !slices.Contains(row, j) }).Draw(t, "column")
		if code := mustCode(t, def); code.Lifting() != 0 || code.Base() != nil {
			t.Fatal("got", code.Base())
		}
	})
}

func TestInvalidBaseMatrices(t *testing.T) {
	one := func(column, shift int) [][]ldpc.Circulant {
		return [][]ldpc.Circulant{{{Column: column, Shift: shift}}}
	}
	for _, base := range []ldpc.BaseMatrix{
		{}, {Lifting: 4}, {Lifting: ldpc.MaxLength, Columns: 2, Rows: one(0, 0)},
		{Lifting: 4, Columns: 2, Rows: one(2, 0)}, {Lifting: 4, Columns: 2, Rows: one(-1, 0)},
		{Lifting: 4, Columns: 2, Rows: one(0, 4)}, {Lifting: 4, Columns: 2, Rows: one(0, -1)},
		{Lifting: ldpc.MaxLength, Columns: 1, Rows: [][]ldpc.Circulant{make([]ldpc.Circulant, 17)}},
	} {
		if _, err := base.Definition(); !errors.Is(err, ldpc.ErrInvalidCode) {
			t.Errorf("%v: got %v", base, err)
		}
	}
}

func TestLayersStayWithinBlockRows(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		code := mustCode(t, expand(t, drawBase(t, 2, 40)))
		checkLayers(t, code)
		previous := 0
		for _, layer := range code.Layers() {
			block := slices.Min(layer) / code.Lifting()
			if block < previous || slices.Max(layer)/code.Lifting() != block {
				t.Fatal("the layer", layer, "follows block row", previous)
			}
			previous = block
		}
	})
	if layers := testcode.QuasiCyclic(t, 1, 12, 6, 27).Layers(); len(layers) != 6 {
		t.Errorf("%d layers for 6 block rows", len(layers))
	}
}

// Stored results depend on these values, which are those of release d6eeca6.
func TestHashAndColouredLayersAreAsReleased(t *testing.T) {
	code := mustCode(t, expand(t, testcode.Extended(1, 6, 4, 3, 27)))
	layers := fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, code.LayersIn(ldpc.Coloured))))
	if code.Hash() != "ec07b5b8c680db295f2ada318a808292e5fbf385518a540c4ece9f7bd15e608d" ||
		layers != "d6a881b663965f07a89734003fc298131f99e254bb2756d7932219de61a86b83" {
		t.Errorf("the hash is %s, and that of the layers %s", code.Hash(), layers)
	}
}

func TestGirthOfQuasiCyclicCodes(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		if code := mustCode(t, expand(t, drawBase(t, 2, 20))); code.Girth() != plainGirth(code) {
			t.Fatal("got", code.Girth(), "want", plainGirth(code))
		}
	})
}
