package chart

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
)

var peer = Reference{Name: "peer", Points: []ReferencePoint{{EbN0: 2, Frames: 1000}, {EbN0: 1, Frames: 100, FrameErrors: 10, BER: 0.01, FER: 0.1}}}

func TestReferencesStandBesideOurInformationBits(t *testing.T) {
	results := sample(t)
	fig, err := errorRateFigure([]*errorrate.Results{results}, Options{FER: true, References: []Reference{peer}})
	if err != nil {
		t.Fatal(err)
	}
	ours, theirs := fig.curves[2:4], fig.curves[4:]
	for i, want := range [][2]float64{{results.Points[0].BER, 0.01}, {results.Points[0].FER, 0.1}} {
		if ours[i].data[0].y != want[0] || theirs[i].data[0].y != want[1] || !slices.Equal(ours[i].style.marker, theirs[i].style.marker) {
			t.Errorf("curve %d: ours is %+v and theirs %+v", i, ours[i], theirs[i])
		}
		if bound := theirs[i].data[1]; !fig.isBound(bound) || math.Abs(bound.high-3.682e-3) > 1e-6 {
			t.Errorf("no errors in 1000 frames gave %+v", bound)
		}
	}
	render(t, "svg", Options{References: []Reference{peer}})
}

func TestBadReferencesAreRefused(t *testing.T) {
	for i, references := range [][]Reference{{{}}, {{Points: []ReferencePoint{{Frames: 1, BER: math.NaN()}}}}, slices.Repeat([]Reference{peer}, MaxResults)} {
		if err := ErrorRates(io.Discard, "svg", []*errorrate.Results{sample(t)}, Options{References: references}); !errors.Is(err, ErrInvalidPlot) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
	render(t, "svg", Options{References: slices.Repeat([]Reference{peer}, MaxResults)})
}

func TestProgressLinesAreOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.txt")
	const printed = "# Eb/N0 | FRA | BE | FE | BER | FER\n1 | 50 | 5 | 5 | 0.01 | 0.1  *\r1 | 100 | 10 | 10 | 0.01 | 0.1\n"
	if err := os.WriteFile(path, []byte(printed), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadAFF3CT(path); err != nil || got.Name != "AFF3CT run" || !slices.Equal(got.Points, peer.Points[1:]) {
		t.Errorf("got %+v, %v", got, err)
	}
}
