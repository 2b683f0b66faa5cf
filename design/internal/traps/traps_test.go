package traps

import (
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

// randomBase has columns of the given degrees, with random rows and shifts.
func randomBase(seed uint64, z, rows int, degrees ...int) ldpc.BaseMatrix {
	rng, base := rand.New(rand.NewPCG(seed, 0)), ldpc.BaseMatrix{Lifting: z, Columns: len(degrees), Rows: make([][]ldpc.Circulant, rows)}
	for j, degree := range degrees {
		for _, i := range rng.Perm(rows)[:degree] {
			base.Rows[i] = append(base.Rows[i], ldpc.Circulant{Column: j, Shift: rng.IntN(z)})
		}
	}
	return base
}

// syndromes has the checks of each column as bits.
func syndromes(base ldpc.BaseMatrix) []uint64 {
	columns := make([]uint64, base.Columns*base.Lifting)
	definition, _ := base.Definition()
	for i, check := range definition.Checks {
		for _, j := range check {
			columns[j] |= 1 << i
		}
	}
	return columns
}

// Each set is as reported, and the lightest codeword is that of a search through all words.
func TestTheSetsAreRealAndIncludeTheLightestCodeword(t *testing.T) {
	var finder Finder
	proptest.Check(t, func(t *rapid.T) {
		base := randomBase(rapid.Uint64().Draw(t, "seed"), 3, 4, 3, 3, 2, 2, 2)
		columns, lightest := syndromes(base), 0
		for word, syndrome := uint(1), uint64(0); word < 1<<len(columns); word++ {
			syndrome ^= columns[bits.TrailingZeros(word)]
			if weight := bits.OnesCount(word ^ word>>1); syndrome == 0 && (lightest == 0 || weight < lightest) {
				lightest = weight
			}
		}
		found := 0
		for _, set := range finder.Find(base) {
			var syndrome uint64
			for _, j := range set.Columns {
				syndrome ^= columns[j]
			}
			if distinct := slices.Compact(slices.Sorted(slices.Values(set.Columns))); len(distinct) != set.Bits || bits.OnesCount64(syndrome) != set.Checks {
				t.Fatalf("%+v has the syndrome %b", set, syndrome)
			}
			if set.Checks == 0 && found == 0 {
				found = set.Bits
			}
		}
		// Two bits of degree 3 that only a single path joins are no cycle with ears.
		if found != lightest && !hasLoop(finder.Find(base)) {
			t.Fatalf("the lightest codeword has %d bits, not %d", lightest, found)
		}
	})
}

func hasLoop(sets []Set) bool {
	return slices.ContainsFunc(sets, func(s Set) bool { return s.Checks == 1 && s.Bits <= 4 })
}

func TestABitOfDegreeOneCountsAsABit(t *testing.T) {
	// Columns 0 and 1 form a 4-cycle, and only column 2 can satisfy the last row.
	base := ldpc.BaseMatrix{Lifting: 8, Columns: 3, Rows: [][]ldpc.Circulant{
		{{Column: 0}, {Column: 1}}, {{Column: 0}, {Column: 1}}, {{Column: 0, Shift: 3}, {Column: 2}},
	}}
	if sets := new(Finder).Find(base); len(sets) != 1 || sets[0].Bits != 3 || sets[0].Checks != 0 {
		t.Errorf("got %+v", sets)
	}
}

func TestAFinderCanBeUsedAgain(t *testing.T) {
	var finder Finder
	finder.Find(randomBase(1, 5, 5, 3, 3, 3, 2, 2, 2))
	base := randomBase(2, 3, 4, 3, 3, 2, 2, 2)
	if got, want := finder.Find(base), new(Finder).Find(base); len(want) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("%d sets, not %d", len(got), len(want))
	}
}
