package codefile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestLiftingSamples(t *testing.T) {
	sample := fileText(t, "testdata/v2.json")
	released := strings.NewReplacer(`"version": 2`, `"version": 1`, `"lifting": 3,`, "").Replace(sample)
	qc := fileText(t, "testdata/small.qc")
	for _, text := range []string{sample, released, qc} {
		code, err := readString(t, text)
		must(t, err)
		for name, want := range map[string]string{"a.json": sample, "a.qc": "4 2 3\n\n0 1 2 -1\n2 -1 0 0\n\n1 1 0 1\n"} {
			path := filepath.Join(t.TempDir(), name)
			if must(t, Write(path, code)); fileText(t, path) != want {
				t.Errorf("%s:\n%s", name, fileText(t, path))
			}
		}
	}
}

func TestBadLifting(t *testing.T) {
	sample := fileText(t, "testdata/v2.json")
	for _, c := range []struct{ old, new, want string }{
		{`"lifting": 3`, `"lifting": 4`, "line 6, column 14: lifting: 4 does not divide both n = 12 and m = 6"},
		{`"lifting": 3`, `"lifting": 2`, "line 6, column 14: lifting: it is 2, but checks[1] is not checks[0] shifted"},
		{"[1,8,11]", "[1,8,10]", "line 6, column 14: lifting: it is 3, but checks[5] is not checks[4] shifted"},
		{`"lifting": 3`, `"lifting": 0`, "lifting: expected a whole number from 2"},
		{`"version": 2`, `"version": 1`, `lifting: the field needs "version": 2`},
	} {
		if _, err := readString(t, strings.Replace(sample, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}

// H is two identity matrices, so it is also quasi-cyclic with Z = 4.
func TestAFilesOwnLiftingWins(t *testing.T) {
	code, err := readString(t, "4 2 2\n0 -1 0 -1\n-1 0 -1 0\n")
	must(t, err)
	stored, err := readString(t, string(roundTrip(t, code)))
	must(t, err)
	bare, err := ldpc.NewCode(ldpc.Definition{N: code.N(), Checks: code.Definition().Checks})
	must(t, err)
	if code.Lifting() != 2 || stored.Lifting() != 2 || bare.Lifting() != 4 {
		t.Errorf("Z is %d from qc, %d from JSON and %d from H alone", code.Lifting(), stored.Lifting(), bare.Lifting())
	}
}

func TestQCKeepsTheHashOrSaysWhatIsLost(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.qc")
	proptest.Check(t, func(t *rapid.T) {
		z := rapid.IntRange(2, 40).Draw(t, "z")
		def, err := testcode.Extended(rapid.Uint64().Draw(t, "seed"), 3, 4, 2, z).Definition()
		must(t, err)
		first, count := rapid.IntRange(1, 6).Draw(t, "first")*z, rapid.IntRange(0, 2).Draw(t, "blocks")*z
		var want []string
		if rapid.Bool().Draw(t, "part of a block") {
			want, first, count = []string{"punctured columns"}, first-1, count+1
			if count > 1 {
				want[0] += " outside whole blocks"
			}
		}
		for j := range count {
			def.Punctured = append(def.Punctured, first+j)
		}
		code, err := ldpc.NewCode(def)
		must(t, err)
		must(t, Write(path, code))
		again, err := Read(path)
		must(t, err)
		omitted, err := Omitted(path, code)
		must(t, err)
		if !slices.Equal(omitted, want) || (again.Hash() == code.Hash()) != (want == nil) || len(again.Definition().Punctured) != count/z*z {
			t.Fatal("omitted:", omitted, "punctured:", again.Definition().Punctured)
		}
	})
}

func TestQCRefusesOtherMatrices(t *testing.T) {
	for want, def := range map[string]ldpc.Definition{"not quasi-cyclic": sampleDefinition} {
		code, err := ldpc.NewCode(def)
		must(t, err)
		path := filepath.Join(t.TempDir(), "a.qc.gz")
		if err := Write(path, code); !errors.Is(err, ErrUnfit) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if _, err := os.Stat(path); err == nil {
			t.Error("a file was left")
		}
	}
}
