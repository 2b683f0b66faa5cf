package paper

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestARunWithoutHooksWritesTheFilesThatItNames(t *testing.T) {
	e, err := New(Plan{Effort: 1e-4, Settings: ldpc.Settings{Layers: ldpc.BlockRows}})
	if err != nil {
		t.Fatal(err)
	}
	e.Codes[4].Spec = e.Codes[3].Spec
	for _, c := range e.Codes {
		c.Spec.N = 512 // the full length takes seconds to design
	}
	e.Codes[4].Spec.N, e.Codes[4].Spec.Lifting = 1024, 16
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

func TestACurveEndsWhereNoErrorsCanBeExpected(t *testing.T) {
	point := func(ebn0 float64, errors int64) errorrate.Point {
		class := func(n int64) errorrate.ClassErrors {
			return errorrate.ClassErrors{Errors: errorrate.Errors{FrameErrors: n, FER: float64(n) / 1e5}}
		}
		return errorrate.Point{EbN0: ebn0, Classes: []errorrate.ClassErrors{class(10 * errors), class(errors)}}
	}
	// A fall of 25 in 0.2 dB leaves 8 errors in 100,000 frames after another 0.1 dB.
	a, b := point(1.0, 1000), point(1.2, 40)
	if promising(a, b, 1.3, 120_000) || !promising(a, b, 1.3, 130_000) || promising(a, point(1.2, 9), 1.3, 1e9) {
		t.Error("the outlook is wrong")
	}
}

func TestTheClaimNeedsTheCounts(t *testing.T) {
	gaps := func(errors int64, ratios ...float64) (points []errorrate.Point) {
		for _, ratio := range ratios {
			class := func(ber float64) errorrate.ClassErrors {
				return errorrate.ClassErrors{Errors: errorrate.Errors{FrameErrors: errors, BER: ber, BERLow: ber / 1.1, BERHigh: ber * 1.1}}
			}
			points = append(points, errorrate.Point{Classes: []errorrate.ClassErrors{class(1e-3), class(ratio * 1e-3)}})
		}
		return points
	}
	for want, points := range map[string][]errorrate.Point{
		"0.35 and 0.55 it holds; between 0.55 and 0.75 it holds.":                           gaps(400, 8, 2, 1.6),
		"0.35 and 0.55 the opposite holds; between 0.55 and 0.75 the counts do not decide.": gaps(400, 1.6, 2, 1.7),
		"too few errors": gaps(9, 8, 2, 1),
	} {
		if got := trend(points); !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
}
