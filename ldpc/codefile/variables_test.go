package codefile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
)

// savedFiles hold the Hamming code as NumPy, SciPy and Octave wrote it.
func savedFiles(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/saved/*")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no samples: %v", err)
	}
	return paths
}

func isHamming(code *ldpc.Code) bool {
	return code.N() == 7 && code.K() == 4 && reflect.DeepEqual(code.Definition().Checks, sampleDefinition.Checks)
}

func TestSavedMatrices(t *testing.T) {
	for _, path := range savedFiles(t) {
		forms := []string{fileText(t, path)}
		if !strings.HasSuffix(path, ".gz") {
			forms = append(forms, zip(forms[0]))
		}
		if strings.HasSuffix(path, ".txt") {
			forms = append(forms, "\uFEFF"+strings.ReplaceAll(forms[0], "\n", "\r\n"))
		}
		for form, data := range forms {
			if code, err := Decode(strings.NewReader(data)); err != nil || !isHamming(code) {
				t.Errorf("%s, form %d: not the Hamming code: %v", path, form, err)
			}
		}
	}
}

func TestCommentsDoNotMakeAnAlistOctaves(t *testing.T) {
	if code, err := Decode(strings.NewReader("# name: Hamming\n# type: parity-check matrix\n" + alistPlain)); err != nil || !isHamming(code) {
		t.Errorf("not the Hamming code: %v", err)
	}
}

// A file may only be cut where that leaves H whole.
func TestCutFilesAreNeverMisread(t *testing.T) {
	for _, path := range savedFiles(t) {
		data := fileText(t, path)
		for size := range len(data) {
			if code, err := Decode(strings.NewReader(data[:size])); err == nil && !isHamming(code) {
				t.Errorf("%s, cut to %d bytes, gives another code", path, size)
			}
		}
	}
}

func TestChecksumsCatchDamage(t *testing.T) {
	for _, name := range []string{"sparse.npz", "bsr.npz", "dense.npz", "logical.mat", "octave-v7.mat"} {
		data := []byte(fileText(t, "testdata/saved/"+name))
		for at := range data {
			data[at] ^= 1
			if code, err := Decode(bytes.NewReader(data)); err == nil && !isHamming(code) {
				t.Errorf("%s, damaged at byte %d, gives another code", name, at)
			}
			data[at] ^= 1
		}
	}
}

func TestChoiceOfVariable(t *testing.T) {
	small, err := Read("testdata/small.qc")
	must(t, err)
	for _, extension := range []string{"npz", "mat", "txt"} {
		path := "testdata/choice/several." + extension
		if _, err := Read(path); !errors.Is(err, ErrSeveralMatrices) || !strings.HasSuffix(err.Error(), `: "G" (4 by 7), "H" (3 by 7)`) {
			t.Errorf("%s: got %v", path, err)
		}
		if code, err := (Options{Variable: "H"}).Read(path); err != nil || !isHamming(code) {
			t.Errorf("%s: H is not the Hamming code: %v", path, err)
		}
		if code, err := (Options{Lifting: 3}).Read(path); err != nil || !reflect.DeepEqual(code.Definition().Checks, small.Definition().Checks) {
			t.Errorf("%s: B is not the table of small.qc: %v", path, err)
		}
		if _, err := (Options{Variable: "B"}).Read(path); !errors.Is(err, ErrNeedsLifting) {
			t.Errorf("%s: B without a lifting size: %v", path, err)
		}
		if _, err := (Options{Variable: "B", Lifting: 2}).Read(path); !errors.Is(err, ErrLargeShift) {
			t.Errorf("%s: B with too small a lifting size: %v", path, err)
		}
	}
}

func TestBadSavedMatrices(t *testing.T) {
	file := func(name string) string { return fileText(t, "testdata/"+name) }
	octave, dense := file("saved/octave-sparse.txt"), file("saved/dense.npy")
	for _, c := range []struct{ data, variable, want string }{
		{file("choice/faulty.mat"), "", "several matrices"},
		{file("choice/faulty.mat"), "H", `variable "H": row 1, column 1: expected 0 or 1, found 2`},
		{file("choice/faulty.mat"), "P", `there is no variable "P"; the file holds "G", "H"`},
		{file("choice/twice.npz"), "", "row 1, column 1: expected 0 or 1, found 2, the sum of 2 entries"},
		{file("choice/pickled.npy"), "", "scipy.sparse.save_npz"},
		{file("saved/workspace.mat"), "z", "it is a complex array"},
		{file("saved/sparse.mat")[:300], "", "byte 128: the data is damaged or cut short"},
		{file("saved/sparse.npz")[:900], "", "byte 900: the data is damaged or cut short"},
		{file("saved/hamming.pchk")[:40], "", "byte 40: the file ends before its end mark"},
		{dense[:140], "", "byte 140: the data is cut short"},
		{dense + dense, "", "byte 149: 149 more bytes follow"},
		{"MATLAB 7.3 MAT-file, Platform: GLNXA64", "", "save('H.mat', 'H', '-v7')"},
		{"Octave-1-L\x00", "", "save -v7"},
		{strings.Replace(octave, "3 7 1", "3 8 1", 1), "", "line 17: expected a column from 1 to 7, found 8"},
		{strings.Replace(octave, "nnz: 12", "nnz: 11", 1), "", `line 17: expected the end of "H"`},
		{strings.Replace(octave, "rows: 3", "rows: 2000000000", 1), "", "the limits are 1 to 1048576 rows"},
	} {
		if _, err := (Options{Variable: c.variable}).Decode(strings.NewReader(c.data)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestWritesNPZAndMAT(t *testing.T) {
	code, err := Read("wifi:n=648,rate=5/6")
	must(t, err)
	for _, name := range []string{"h.npz", "h.mat", "h.mat.gz"} {
		path := filepath.Join(t.TempDir(), name)
		must(t, Write(path, code))
		if back, err := Read(path); err != nil || back.N() != code.N() || !reflect.DeepEqual(back.Definition().Checks, code.Definition().Checks) {
			t.Errorf("%s: another code came back: %v", name, err)
		}
	}
}

// FuzzVariables covers the choice of a variable and its way to a code. The formats'
// own targets are in package matrixfile.
func FuzzVariables(f *testing.F) {
	for _, path := range append(savedFiles(f), "testdata/choice/several.txt") {
		data, err := os.ReadFile(path)
		must(f, err)
		f.Add(data, uint8(0))
		f.Add(data, uint8(3))
	}
	f.Fuzz(func(t *testing.T, data []byte, lifting uint8) {
		format, ok := variableFormat(data)
		if !ok {
			return
		}
		if def, err := (Options{Lifting: int(lifting)}).parseVariables(format, data); err == nil && def.N+len(def.Checks) < 1<<12 {
			checkParsed(t, def)
		}
	})
}
