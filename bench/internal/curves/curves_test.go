package curves

import (
	"math"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// point has intervals of a factor 1.1 each way.
func point(ebn0 float64, rates ...float64) errorrate.Point {
	p := errorrate.Point{EbN0: ebn0}
	for _, ber := range rates {
		e := errorrate.Errors{BER: ber, BERLow: ber / 1.1, BERHigh: max(ber*1.1, 1e-9)}
		if ber > 0 {
			e.FrameErrors = 400
		}
		p.Classes = append(p.Classes, errorrate.ClassErrors{Errors: e})
	}
	return p
}

var firstTwo = Pair{First: 0, Second: 1}

func TestShiftsOfParallelCurves(t *testing.T) {
	// Both fall by 4 decades a dB, and the second lies 0.3 dB to the right.
	var points []errorrate.Point
	for _, db := range []float64{2, 1, 1.5} {
		points = append(points, point(db, 0.03*math.Pow(10, -4*(db-0.7)), 0.03*math.Pow(10, -4*(db-1))))
	}
	shifts, reach := firstTwo.Shifts(append(points, point(3, 0, 0))), math.Sqrt2*math.Log10(1.1)/4
	if len(shifts) != 3 {
		t.Fatalf("got %+v, want shifts at 1e-3, 1e-4 and 1e-5", shifts)
	}
	for _, s := range shifts {
		if math.Abs(s.Gap.Value-0.3)+math.Abs(s.Gap.Low-(0.3-reach))+math.Abs(s.Gap.High-(0.3+reach)) > 1e-9 {
			t.Errorf("got %+v", s)
		}
	}
	if shifts := firstTwo.Shifts([]errorrate.Point{point(1, 0.0105, 0.0105), point(2, 0.0095, 0.0095)}); shifts != nil {
		t.Errorf("a slope within the noise gave %+v", shifts)
	}
	scarce := point(2, 0.001, 0.002)
	scarce.Classes[0].FrameErrors = 9
	if shifts := firstTwo.Shifts([]errorrate.Point{point(1, 0.06, 0.09), scarce}); shifts != nil {
		t.Errorf("a line to a point of 9 errors gave %+v", shifts)
	}
	if shifts := firstTwo.Shifts([]errorrate.Point{point(1, 0.06, 0.09), point(2, 0.03, 0.04)}); len(shifts) != 1 || shifts[0].BER != 0.05 {
		t.Errorf("curves within one decade gave %+v", shifts)
	}
}

func TestRatioWithoutErrorsIsOneSided(t *testing.T) {
	if r := firstTwo.Ratio(point(1, 0, 1.1e-6)); r.Known() || math.Abs(r.Low-1000) > 1e-6 {
		t.Errorf("got %+v", r)
	}
	if r := firstTwo.Ratio(point(1, 0, 0)); r.Low != 0 || !math.IsInf(r.High, 1) {
		t.Errorf("got %+v", r)
	}
}

func TestRatioIntervalsCover(t *testing.T) {
	decoder, err := cpu.New(testcode.Staircase(t, 1, 256, 128), ldpc.Settings{Iterations: 5}, cpu.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = decoder.Close() }() // holds nothing to lose
	const trials = 200
	var ratios []Estimate
	var first, second float64
	for seed := range uint64(trials) {
		r, err := errorrate.Run(t.Context(), decoder, errorrate.Plan{EbN0: []float64{1.5}, Frames: 128, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		p := r.Points[0]
		ratios, first, second = append(ratios, firstTwo.Ratio(p)), first+p.Classes[0].BER, second+p.Classes[1].BER
	}
	covered := len(slices.DeleteFunc(ratios, func(r Estimate) bool { return !r.Known() || r.Low > second/first || r.High < second/first }))
	t.Logf("%d of %d intervals cover %.3f", covered, trials, second/first)
	if float64(covered) < 0.95*trials-3*math.Sqrt(trials*0.95*0.05) {
		t.Error("too few")
	}
}

func run(seed uint64, iterations int, frames int64, ebn0s ...float64) *errorrate.Results {
	r := &errorrate.Results{Seed: seed, Settings: ldpc.Settings{Iterations: iterations}}
	for _, ebn0 := range ebn0s {
		r.Points = append(r.Points, errorrate.Point{EbN0: ebn0, Frames: frames})
	}
	return r
}

func TestJoinAndLadders(t *testing.T) {
	first := run(1, 50, 10, 3, 2)
	joined := Join([]*errorrate.Results{first, run(1, 50, 20, 2, 1), run(1, 50, 5, 3), run(2, 50, 30, 4), run(2, 50, 40, 1), run(1, 5, 50, 1), run(1, 9, 0)})
	frames := func(points []errorrate.Point) (all []int64) {
		for _, p := range points {
			all = append(all, p.Frames)
		}
		return all
	}
	if want := [][]int64{{20, 20, 10, 30}, {40}, {50}}; !slices.EqualFunc(joined, want, func(r *errorrate.Results, w []int64) bool { return slices.Equal(frames(r.Points), w) }) {
		t.Fatalf("got %+v", joined)
	}
	if !slices.Equal(frames(first.Points), []int64{10, 10}) {
		t.Error("the input was changed")
	}
	if ladders := Ladders(joined, 1); len(ladders) != 1 || !slices.Equal(frames(ladders[0].Points), []int64{50, 40}) || len(Ladders(joined, 2)) != 0 {
		t.Errorf("got %+v", ladders)
	}
}
