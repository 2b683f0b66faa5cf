package chart

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
)

func samplePrediction(t *testing.T) *Predicted {
	report := &Predicted{Resolution: 1e-12}
	for _, class := range sample(t).Code.Classes {
		report.Classes = append(report.Classes, PredictedClass{Name: class.Name, Size: class.Size})
	}
	for i, rate := range []float64{0.1, 1e-3, 0} {
		rates := slices.Repeat([]float64{rate}, len(report.Classes))
		report.Points = append(report.Points, PredictedPoint{Noise: float64(i), Iterations: 2, Density: rates, EXIT: rates})
		report.Trace = append(report.Trace, PredictedPoint{Noise: 1.5, Iterations: i, Density: rates, EXIT: rates})
	}
	return report
}

func TestPredictionNamesItsCurves(t *testing.T) {
	var svg bytes.Buffer
	report := samplePrediction(t)
	if err := Prediction(&svg, "svg", report, sample(t)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"After 2 flooding iterations", "At 1.5 dB", "density evolution", "EXIT", "upper bound", report.Classes[0].Name} {
		if !bytes.Contains(svg.Bytes(), []byte(">"+want+"<")) {
			t.Errorf("the figure lacks %q", want)
		}
	}
}

func TestPredictedCurveEndsOnTheFloor(t *testing.T) {
	got := downToFloor([]datum{{x: 0, y: 1e-5}, {x: 2, y: 1e-9}, {x: 3}}, 1e-12)
	if len(got) != 2 || math.Abs(got[1].x-1) > 1e-3 || got[1].y != predictionFloor {
		t.Errorf("got %v", got)
	}
	if got = downToFloor([]datum{{x: 2, y: 1e-9}}, 1e-12); got[0] != (datum{x: 2, high: predictionFloor}) {
		t.Errorf("below the floor: got %v", got)
	}
}

func TestPredictionRefusals(t *testing.T) {
	for name, spoil := range map[string]func(*Predicted){
		"no trace":     func(r *Predicted) { r.Trace = nil },
		"many classes": func(r *Predicted) { r.Classes = make([]PredictedClass, len(palette)+1) },
		"no rates":     func(r *Predicted) { r.Points[1].EXIT = nil },
		"NaN":          func(r *Predicted) { r.Trace[1].Density[0] = math.NaN() },
		"other class":  func(r *Predicted) { r.Classes[0].Name = "unmeasured" },
	} {
		report := samplePrediction(t)
		spoil(report)
		if err := Prediction(io.Discard, "svg", report, sample(t)); !errors.Is(err, ErrInvalidPlot) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
