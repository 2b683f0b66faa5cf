package paper

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestARunWithoutHooksWritesTheFilesThatItNames(t *testing.T) {
	e, err := New(Plan{Effort: 1e-4, Settings: ldpc.Settings{Layers: ldpc.BlockRows}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range e.Codes[:4] {
		c.Spec.N = 512 // the full length takes seconds to design
	}
	folder, want := filepath.Join(t.TempDir(), "out"), e.Files()
	if e.Save(folder) == nil {
		t.Error("saved before the run")
	}
	if err := errors.Join(e.Run(t.Context()), e.Save(folder)); err != nil {
		t.Fatal(err)
	}
	if plain, qc := e.Codes[3].Curve, e.Codes[4].Curve; plain.Settings.Layers != "" || qc.Settings.Layers != ldpc.BlockRows {
		t.Errorf("the decoders are %v and %v", plain.Settings, qc.Settings)
	}
	entries, err := os.ReadDir(folder)
	if err != nil || !slices.EqualFunc(entries, want, func(entry os.DirEntry, name string) bool { return entry.Name() == name }) {
		t.Errorf("got %v, %v; want %q", entries, err, want)
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for _, plan := range []Plan{{Effort: -1}, {Effort: math.NaN()}, {Effort: 2 * MaxEffort}, {Settings: ldpc.Settings{Iterations: 20000}}} {
		if _, err := New(plan); !errors.Is(err, errorrate.ErrInvalidPlan) {
			t.Errorf("%+v: got %v", plan, err)
		}
	}
}
