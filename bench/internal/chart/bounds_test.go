package chart

import (
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
)

func TestFewErrorsAreABoundThatNoLineJoins(t *testing.T) {
	rate := func(frameErrors int64) errorrate.Errors {
		return errorrate.Errors{FrameErrors: frameErrors, BER: 2e-4, BERLow: 1e-4, BERHigh: 5e-4, FER: 0.02, FERLow: 0.01, FERHigh: 0.05}
	}
	for name, test := range map[string]struct {
		datum func(frameErrors int64) datum
		high  float64
	}{
		"bits":   {func(n int64) datum { return berDatum(rate(n)) }, 5e-4},
		"blocks": {func(n int64) datum { return ferDatum(rate(n)) }, 0.05},
		// The exact upper end for 9 of 1000 is 0.01702.
		"peer": {func(n int64) datum { return ReferencePoint{Frames: 1000, FrameErrors: n}.datum(float64(n) / 1000) }, 0.01702},
	} {
		var line curve
		for x, frameErrors := range []int64{50, 10, 9, 10, 1} {
			d := test.datum(frameErrors)
			d.x = float64(x)
			line.data = append(line.data, d)
		}
		l := (&figure{logY: true, curves: []curve{line}}).layout()
		drawn := l.traces[0]
		if len(drawn.bounds) != 2 || len(drawn.lines) != 2 || len(slices.Concat(drawn.lines...)) != 3 {
			t.Errorf("%s: bounds %v, lines %v", name, drawn.bounds, drawn.lines)
		} else if off := drawn.bounds[0].Y - l.at(2, test.high).Y; off < -0.1 || off > 0.1 {
			t.Errorf("%s: the bound is %v off the interval's upper end", name, off)
		}
	}
}

func TestBoundsCoverNothing(t *testing.T) {
	fig := &figure{logY: true}
	for _, d := range []datum{{1, 1e-5, 1e-6, 1e-1}, {x: 1, high: 1.1e-5}, {x: 1, high: 1.3e-5}, {x: 1, high: 1.5e-5}} {
		fig.curves = append(fig.curves, curve{data: []datum{d}})
	}
	var places []float64
	for _, drawn := range fig.layout().traces {
		places = append(places, slices.Concat(drawn.markers, drawn.bounds)[0].X.Points())
	}
	slices.Sort(places)
	for i := range places[1:] {
		if places[i+1]-places[i] < 4 {
			t.Fatalf("the marks are at %v", places)
		}
	}
}
