package design

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

const extendedFile = "testdata/spec-v2-extended.toml"

// A change of this hash means that published seeds no longer give their matrices.
func TestPuncturedColumnsAndAnExtensionAreBuiltAsStated(t *testing.T) {
	const want = "6b45f351671e77298f2230bd951a63d6c2c9547b2478d22924461db6d6e01f6c"
	spec := must(ReadSpec(extendedFile))
	code, report, err := Build(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	if code.Hash() != want || code.Transmitted() != 768 || code.K() != 384 || report.Rounding != nil || report.Extension != 2 ||
		!slices.Equal(code.Definition().Punctured, columnRange(0, 32)) || len(code.Column(0)) != 13 || len(report.Traps) == 0 {
		t.Errorf("hash %s, report %+v", code.Hash(), report)
	}
	if got := blockRowEdges(code, 1); !slices.Equal(got, spec.Classes[1].RowEdges) {
		t.Errorf("C2 has %v in the block rows", got)
	}
	if heavy, leaf := code.Column(code.N()-64), code.Column(code.N()-32); len(heavy) != 5 || heavy[4] != 11*32 || !slices.Equal(leaf, []int{12 * 32}) {
		t.Errorf("the extension's columns have the rows %v and %v", heavy, leaf)
	}
	if !reflect.DeepEqual(recordedSpec(t, code), spec) {
		t.Errorf("recorded %+v", recordedSpec(t, code))
	}
	inBits := strings.NewReplacer("7 = 2", "7 = 64", "13 = 1", "13 = 32", "3 = 7, 4 = 2", "3 = 224, 4 = 64", "1 = 1, 5 = 1", "1 = 32, 5 = 32")
	other := must(ParseSpec([]byte(inBits.Replace(readText(t, extendedFile)))))
	if got := must(other.Rounded(t.Context())); !reflect.DeepEqual(got, must(spec.Rounded(t.Context()))) {
		t.Errorf("counts in bits give %+v", got)
	}
}

func TestRandomExtensionsGiveACodeOrAReason(t *testing.T) {
	proptest.Check(t, func(rt *rapid.T) {
		counts := func(name string, low, high, least int) map[int]int {
			return rapid.MapOfN(rapid.IntRange(low, high), rapid.IntRange(1, 3), least, 2).Draw(rt, name)
		}
		spec := Spec{N: rapid.IntRange(60, 200).Draw(rt, "n"), Rate: rapid.Float64Range(0.3, 0.7).Draw(rt, "rate"), Lifting: 12}
		spec.Classes = []ClassSpec{{Degrees: counts("first", 2, 9, 1), Punctured: counts("punctured", 2, 6, 0)}, {Degrees: counts("second", 2, 4, 1)}}
		spec.Parity.Extension = counts("extension", 1, 4, 0)
		code, report, err := Build(t.Context(), spec)
		if errors.Is(err, ErrInfeasible) || err != nil && strings.Contains(err.Error(), "rows in all") {
			return
		}
		if err != nil || code.Rank() != code.M() || 2*max(code.Transmitted()-spec.N, spec.N-code.Transmitted()) > 12 {
			rt.Fatalf("%+v: %v", report, err)
		}
		for j, class := range code.Classes() {
			if !maps.Equal(histogram(columnWeights(code, class)), report.Classes[j].Degrees) {
				rt.Fatalf("class %s is not as reported", class.Name)
			}
		}
		rounded := must(spec.Rounded(t.Context()))
		if again, err := rounded.Rounded(t.Context()); err != nil || !reflect.DeepEqual(again, rounded) {
			rt.Fatalf("%+v became %+v; %v", rounded, again, err)
		}
	})
}

func TestBadExtensionsSayWhatWouldWork(t *testing.T) {
	text := readText(t, extendedFile)
	for _, c := range [][3]string{
		{"lifting = 32", "", "give a lifting"},
		{"lifting = 32", "lifting = 32\nebn0_db = 1", "no check profile is designed"},
		{"trap_rounds = 2", "trap_rounds = -1", "from 0 to 1000"},
		{"{ 13 = 1 }", "{ 1 = 1 }", "punctured: degrees must be from 2"},
		{"{ 13 = 1 }", "{ 013 = 1 }", "plain whole number"},
		{"{ 7 = 2 }\npunctured = { 13 = 1 }", "{ 7 = 1 }\npunctured = { 14 = 2 }", "too much puncturing"},
		{"{ 1 = 1, 5 = 1 }", "{ 1 = 13 }", "only 13 rows in all"},
		{"{ 1 = 1, 5 = 1 }", "{ 1 = 0 }", "the count of degree 1"},
	} {
		spec, err := ParseSpec([]byte(strings.Replace(text, c[0], c[1], 1)))
		if spec.TrapRounds = 0; err == nil {
			_, _, err = Build(t.Context(), spec)
		}
		if !errors.Is(err, ErrInvalidSpec) && !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
}
