package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/exp/apidiff"
)

const declarations = `
type Point struct{ Frames int64 }
type Results struct{ Points []Point }
type Source interface{ Next() Point }
func (Results) Sum() Point { return Point{} }
`

const rest = `
const Limit = 3
func Read(string) *Results { return nil }
`

const aliases = `import "example.com/m/internal/moved"
type (Point = moved.Point; Results = moved.Results; Source = moved.Source)
`

func moduleOf(t *testing.T, bench, moved string) *apidiff.Module {
	t.Helper()
	folder := t.TempDir()
	err := os.CopyFS(folder, fstest.MapFS{
		"go.mod":              {Data: []byte("module example.com/m\ngo 1.26\n")},
		"bench/a.go":          {Data: []byte("package bench\n" + bench)},
		"internal/moved/a.go": {Data: []byte("package moved\n" + moved)},
		"plot/a.go":           {Data: []byte("package plot\nimport \"example.com/m/bench\"\nfunc Draw(bench.Results) {}")},
	})
	if err != nil {
		t.Fatal(err)
	}
	module, err := load(folder)
	if err != nil {
		t.Fatal(err)
	}
	return module
}

func TestBreaksAreFoundBehindAliases(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{"Frames int64", "Frames, Added int64", ""},
		{"func Read", "func read", "bench.Read: removed"},
		{"; Source = moved.Source", "", "bench.Source: removed"},
		{"Read(string)", "Read(string, int)", "bench.Read: changed"},
		{"Limit = 3", "Limit = 4", "bench.Limit: value changed"},
		{"Frames int64", "Count int64", "bench.Point.Frames: removed"},
		{"Frames int64", "Frames int32", "bench.Point.Frames: changed from int64 to int32"},
		{"Frames int64", "Frames int64; Added []int", "bench.Point: old is comparable, new is not"},
		{"Sum()", "Total()", "Results.Sum: removed"},
		{"Next() Point", "Next() Point; Close()", "Source.Close: added"},
	} {
		edit := strings.NewReplacer(c.old, c.changed).Replace
		released := moduleOf(t, declarations+rest, "func Unreachable() {}")
		got := strings.Join(breaks(released, moduleOf(t, edit(aliases+rest), edit(declarations))), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q for %q gave %q, want %q", c.changed, c.old, got, c.want)
		}
	}
}

func TestTheReleaseIsReadWhole(t *testing.T) {
	released, err := readExport("testdata/d6eeca6.api")
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Join(breaks(released, &apidiff.Module{Path: released.Path}), "\n")
	for _, name := range []string{"ldpc.Code", "ldpc/codefile.Read", "bench.Results", "bench/plot.Options", "cpu.New", "gpu.New", "design/analysis.Class"} {
		if !strings.Contains(got, name+": removed") {
			t.Errorf("an empty module is not told that it lacks %s", name)
		}
	}
}
