package codefile

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/jsondepth"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// labelled adds the header and index of pandas' to_csv.
func labelled(csv string) string {
	text := ""
	for i, line := range strings.Fields(csv) {
		for j := 0; i == 0 && j <= strings.Count(line, ","); j++ {
			text += fmt.Sprint(",", j)
		}
		text += fmt.Sprintf("\n%d,%s", i, line)
	}
	return text
}

func tableForms(t testing.TB) map[string]string {
	table := fileText(t, "testdata/base-table.txt")
	csv, blanks := swap(table, " ", ","), swap(table, " ", "\t", "-1", "")
	return map[string]string{
		"bare":          table,
		"with sizes":    fileText(t, "testdata/table.qc"),
		"dashes":        fileText(t, "testdata/dash-table.qc"),
		"rows first":    fileText(t, "testdata/rows-first.qc"),
		"typeset":       "Table F-1 — rate 1/2, Z = 12 [3]\n" + swap(table, "-1 -1", "– —", "-", "−", " ", "\u00a0"),
		"Windows-1252":  swap(table, "-1", "\x96", " ", "\xa0"),
		"semicolons":    "\uFEFFZ = 12;;;\r\n;;;\r\n" + swap(table, " ", ";", "\n", ";\r\n"),
		"decimal comma": swap(table, " ", ",00;", "\n", ",00\n"),
		"empty cells":   swap(csv, "-1", ""),
		"sizes, empty":  "4,8,12,,,,,\n" + swap(csv, "-1", ""),
		"fenced":        "```text\n" + table + "```\n",
		"named":         swap(labelled(csv), ",0,1,2,3,4,5,6,7", ",a,b,c,d,e,f,g,h"),
		"stripped tabs": swap(blanks, "\t\t\n", "\n", "\t\n", "\n"),
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(blanks, ""), "\x00") + "\x00",
		"pandas":        labelled(csv),
		"MATLAB":        "P = [ ...\n" + swap(table, "\n", "; % row\n") + "];\n",
		"Markdown":      "|a|b|c|d|e|f|g|h|\n|---|---|\n" + swap(table, " ", " | "),
	}
}

func denseForms(t testing.TB) map[string]string {
	csv := fileText(t, "testdata/dense.csv")
	return map[string]string{
		"CSV":               csv,
		"empty last column": swap(csv, "\n", ",\n"),
		"quoted":            `"` + swap(strings.TrimSpace(csv), ",", `","`, "\n", "\"\n\"") + `"`,
		"run together":      "H (7,4)\n" + swap(csv, ",", ""),
		"save -ascii":       swap(csv, "1", "   1.0000000e+00", "0", "   0.0000000e+00", ",", ""),
		"truth values":      swap(csv, "1", "True", "0", "False"),
		"blank zeros":       swap(csv, "0", ""),
		"pandas":            labelled(csv),
		"header":            "0,1,2,3,4,5,6\n" + csv,
		"named header":      "c0,c1,c2,c3,c4,c5,c6\n" + csv,
		"named rows":        ",a,b,c,d,e,f,g\nrow," + swap(strings.TrimSpace(csv), "\n", "\nrow,"),
		"index":             strings.SplitN(labelled(csv), "\n", 2)[1],
		"MATLAB":            "H = [1 1 0 1 1 0 0; 1 0 1 1 0 1 0\n0 1 1 ...\n1 0 0 1];",
		"print":             "[[1. 1. 0. 1.\n  1. 0. 0.]\n [1 0 1 1 0 1 0]\n [0 1 1 1 0 0 1]]",
		"repr":              "array([[" + swap(strings.TrimSpace(csv), "\n", "],\n [") + "]],\n dtype=uint8)",
		"C":                 "int H[3][7] = {\n{" + swap(strings.TrimSpace(csv), "\n", "},\n{") + "}\n};",
		"Sage":              "[" + swap(strings.TrimSpace(csv), "\n", "]\n[") + "]",
		"alist":             "Hamming code\n" + swap(alistPlain, " ", "\u202f", "\n", ";\n"),
		"MatrixMarket":      swap(fileText(t, "testdata/v1.mtx"), " ", "\u00a0", "\n", ",\n"),
	}
}

func TestFormsOfATable(t *testing.T) {
	for _, c := range []struct {
		reference string
		lifting   int
		forms     map[string]string
	}{{"testdata/table.qc", 12, tableForms(t)}, {"testdata/v1.alist", 0, denseForms(t)}} {
		want, err := Read(c.reference)
		must(t, err)
		for name, text := range c.forms {
			if code, err := (Options{Lifting: c.lifting}).Decode(strings.NewReader(text)); err != nil || code.Hash() != want.Hash() {
				t.Errorf("%s, as %s: error %v, or another code", c.reference, name, err)
			}
		}
	}
}

func TestSeveralShiftsInABlock(t *testing.T) {
	text := fileText(t, "testdata/double-shift.qc")
	for _, form := range []string{text, swap(text, "+", " + "), swap(text, "+", "⊕")} {
		code, err := readString(t, form)
		must(t, err)
		if got := [][]int{code.Check(0), code.Check(6)}; !reflect.DeepEqual(got, [][]int{{0, 2, 6, 10}, {4, 5, 7, 16}}) {
			t.Errorf("%q: got %v", form, got)
		}
		path := filepath.Join(t.TempDir(), "a.qc")
		if must(t, Write(path, code)); swap(fileText(t, path), "\n\n", "\n") != text {
			t.Errorf("wrote %q", fileText(t, path))
		}
	}
}

func TestBadTables(t *testing.T) {
	for _, c := range []struct {
		text    string
		lifting int
		want    string
	}{
		{"1 4 -1 7\n5 2 9 3\n", 0, "line 1: cell 2: expected 0 or 1, found \"4\"; a table of shifts needs"},
		{"1 4 -1 7\n5 2 9 3\n", 9, "line 2: block column 3 has shift 9, and Z is 9"},
		{"1 4 -1 7\n5 2 9", 12, "line 2: the row has 3 columns, but another has 4"},
		{"1,4,,7,1\n5,2,9", 12, "line 2: the row has 3 columns"},
		{"1,4,-1,7\n5,,9,3\n", 12, "line 2: a cell is empty"},
		{"1 4 x 7\n5 2 9 3\n", 12, "line 1: it looks like a row"},
		{"1 4+4 0 7\n5 2 9 3\n", 12, "line 1: block column 2 has shift 4 twice"},
		{"0,2 1 0 -1\n3 1,4 -1 0\n", 5, "line 1: cell 2: expected a shift"},
		{"0 1 2 3\n5 2 9 3\n", 12, "line 1: the row counts up"},
		{"1 5 5 5 5\n2 0 1 0 0\n3 4 4 0 0\n4 0 0 0 3\n", 12, "the first column counts up"},
		{"1 1 0 1\n0 1 1 1\n", 12, "may be H itself"},
		{"4 1 5\n0 1 3 2\n", 6, "line 1: the file's block size is 5"},
		{alistPlain, 3, "not quasi-cyclic with lifting size 3"},
		{"0 2 4 1\n", 1 << 20, "H must have 1 to 1048576 columns"},
		{strings.Repeat("0 ", 17), 1 << 20, "line 1: the matrix has more than the limit"},
		{strings.Repeat("0", 1<<21), 0, "line 1: the row has more than the limit"},
		{"11x1100\n1011010\n", 0, "line 1: it looks like a row"},
		{"1,1,0,1\n#N/A,1,1,0\n", 0, "line 2: a cell holds the spreadsheet's error #N/A"},
		{"1,1,,0,1\n0,1,,1,0\n", 0, "line 1: cell 3 is empty in every row"},
		{"1101100\n101101", 0, "line 2: the row has 6 columns"},
		{"0,1,2,3,4\n1,1,0,1\n", 0, "line 1: the header numbers 5 columns"},
		{"[[1 1 0 1]\n [0 1 1 1]", 0, "line 2: the file ends before the closing bracket"},
		{"[[1 1 ... 0 1]]", 0, "numpy.savetxt"},
		{"H = [1 1 0 1]\nG = [1 1 0 0]", 0, "line 2: expected the end of the file"},
	} {
		if _, err := (Options{Lifting: c.lifting}).Decode(strings.NewReader(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestDenseTextRoundTrips(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		n := rapid.IntRange(4, 30).Draw(r, "n")
		want := testcode.Irregular(r, rapid.Uint64().Draw(r, "seed"), n, rapid.IntRange(2, n-1).Draw(r, "m"), 6).Definition()
		separator, text := rapid.SampledFrom([]string{"", " ", ",", ";", "\t"}).Draw(r, "separator"), ""
		for _, check := range want.Checks {
			cells := strings.Split(strings.Repeat("0", n), "")
			for _, j := range check {
				cells[j] = "1"
			}
			text += strings.Join(cells, separator) + "\n"
		}
		if separator == "," && rapid.Bool().Draw(r, "labelled") {
			text = labelled(text)
		}
		code, err := Decode(strings.NewReader(text))
		must(r, err)
		if code.N() != n || !reflect.DeepEqual(code.Definition().Checks, want.Checks) {
			r.Fatalf("%s gave %v", text, code.Definition().Checks)
		}
	})
}

func TestNestingIsLimited(t *testing.T) {
	if _, err := Read("testdata/deep-design.json"); !errors.Is(err, jsondepth.ErrTooDeep) || !strings.Contains(err.Error(), "line 1, column 139") {
		t.Errorf("got %v", err)
	}
	def := sampleDefinition
	def.Design = []byte(strings.Repeat("[", 500) + strings.Repeat("]", 500))
	code, err := ldpc.NewCode(def)
	must(t, err)
	roundTrip(t, code)
	_, err = readString(t, `{"format":"uepldpc-code","version":1,"n":2,"m":1,"checks":[[0,1]],"name":"\"`+strings.Repeat("[", 99)+`"}`)
	must(t, err)
}

func fuzzTable(f *testing.F, forms map[string]string, o Options) {
	for _, text := range forms {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if def, err := o.parse(text); err == nil {
			checkParsed(t, def)
		}
	})
}

func FuzzDense(f *testing.F) { fuzzTable(f, denseForms(f), Options{}) }

func FuzzTable(f *testing.F) { fuzzTable(f, tableForms(f), Options{Lifting: 12}) }
