package chart

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/noise"
	"github.com/uepldpc/uepldpc/ldpc"
)

// predictionFloor is where a predicted curve ends. It lies just within a decade, so
// that the axis ends there too.
const predictionFloor = 1.000001e-7

// Predicted holds what a figure shows of an analysis; its fields are named as there.
type Predicted struct {
	Channel       ldpc.Channel
	Classes       []PredictedClass
	Points, Trace []PredictedPoint
	Resolution    float64
}

// A PredictedClass is a protection class.
type PredictedClass struct {
	Name string
	Size int
}

// A PredictedPoint holds each class's bit error rate by two methods.
type PredictedPoint struct {
	Noise         float64 // Eb/N0, or a probability
	Iterations    int
	Density, EXIT []float64
}

// Prediction is documented in package plot.
func Prediction(w io.Writer, format string, report *Predicted, measured *errorrate.Results) error {
	if err := checkPrediction(report, measured); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	// A curve runs from the worst channel to the best.
	points := slices.SortedFunc(slices.Values(report.Points), func(a, b PredictedPoint) int { return cmp.Compare(a.Noise, b.Noise) })
	label, traced := ebn0Label, withMinus(fmt.Sprintf("At %g dB", report.Trace[0].Noise))
	if report.Channel.Discrete() {
		slices.Reverse(points)
		label, traced = plain("Probability ("+strings.ToUpper(string(report.Channel.Kind))+")"), fmt.Sprintf("At probability %g", report.Trace[0].Noise)
	} else if !noise.Plain(report.Channel) {
		traced += " (" + displayable(report.Channel.String()) + ")"
	}
	byEbN0 := predictionFigure(report, points, func(p PredictedPoint) float64 { return p.Noise })
	byEbN0.xLabel, byEbN0.title = label, fmt.Sprintf("After %d flooding iterations", report.Points[0].Iterations)
	if measured != nil {
		byEbN0.addMeasured(report.Classes, measured)
	}
	trace := slices.SortedFunc(slices.Values(report.Trace), func(a, b PredictedPoint) int { return cmp.Compare(a.Iterations, b.Iterations) })
	byIteration := predictionFigure(report, trace, func(p PredictedPoint) float64 { return float64(p.Iterations) })
	byIteration.xLabel, byIteration.title = plain("Flooding iterations"), traced

	left, right := byEbN0.layout(), byIteration.layout()
	page := vg.Point{X: left.page.X + right.page.X, Y: max(left.page.Y, right.page.Y)}
	return writePage(w, format, page, func(c vg.Canvas) {
		c.SetColor(color.White)
		c.Fill(vg.Rectangle{Max: page}.Path())
		c.Push()
		c.Translate(vg.Point{Y: page.Y - left.page.Y})
		byEbN0.draw(c, left)
		c.Translate(vg.Point{X: left.page.X, Y: left.page.Y - right.page.Y})
		byIteration.draw(c, right)
		c.Pop()
	})
}

func predictionFigure(report *Predicted, points []PredictedPoint, x func(PredictedPoint) float64) *figure {
	exact, gaussian := style{color: color.Black}, style{color: color.Black, dashes: dashPatterns[1]}
	if len(points) == 1 { // no line to see
		exact.marker, gaussian.marker, gaussian.hollow = markers[1], markers[2], true
	}
	fig := &figure{yLabel: plain("Bit error rate"), logY: true, legend: legend{nil, {{"density evolution", exact}, {"EXIT", gaussian}}}}
	for c, class := range report.Classes {
		fig.legend[0] = append(fig.legend[0], legendKey{class.Name, style{color: palette[c], swatch: true}})
		var byDensity, byEXIT []datum
		for _, p := range points {
			byDensity, byEXIT = append(byDensity, datum{x: x(p), y: p.Density[c]}), append(byEXIT, datum{x: x(p), y: p.EXIT[c]})
		}
		exact.color, gaussian.color = palette[c], palette[c]
		fig.curves = append(fig.curves, curve{exact, downToFloor(byDensity, report.Resolution)}, curve{gaussian, downToFloor(byEXIT, report.Resolution)})
	}
	return fig
}

// downToFloor ends a falling curve where it meets the floor. One that starts below it
// becomes an upper bound.
func downToFloor(data []datum, resolution float64) []datum {
	for i := range data {
		d := &data[i]
		if d.y <= predictionFloor {
			if i == 0 {
				return []datum{{x: d.x, high: predictionFloor}}
			}
			above := data[i-1]
			d.x = above.x + (d.x-above.x)*math.Log(above.y/predictionFloor)/math.Log(above.y/max(d.y, resolution))
			d.y, d.low, d.high = predictionFloor, predictionFloor, predictionFloor
			return data[:i+1]
		}
		d.low, d.high = d.y, d.y
	}
	return data
}

func (f *figure) addMeasured(classes []PredictedClass, measured *errorrate.Results) {
	look := style{color: color.Black, dashes: dashPatterns[2], marker: markers[0]}
	f.legend[1] = append(f.legend[1], legendKey{fmt.Sprintf("measured, %d %s", measured.Settings.Iterations, measured.Settings.Schedule), look})
	for c, class := range classes {
		if class.Size == 0 {
			continue
		}
		look.color = palette[c]
		at := measuredClass(measured, class.Name)
		f.add(measured, look, func(p errorrate.Point) datum {
			d := berDatum(p.Classes[at].Errors)
			d.x = p.Noise()
			return d
		})
	}
	f.legend[1] = append(f.legend[1], f.boundKey()...)
}

func measuredClass(measured *errorrate.Results, name string) int {
	return slices.IndexFunc(measured.Code.Classes, func(class errorrate.ClassSummary) bool { return class.Name == name })
}

func checkPrediction(report *Predicted, measured *errorrate.Results) error {
	if report == nil || len(report.Points) == 0 || len(report.Trace) == 0 {
		return errors.New("the prediction has no points")
	}
	classes := len(report.Classes)
	if classes == 0 || classes > len(palette) {
		return fmt.Errorf("%d classes; a prediction's figure takes 1 to %d, a colour for each", classes, len(palette))
	}
	for _, p := range slices.Concat(report.Points, report.Trace) {
		isNoRate := func(rate float64) bool { return !(rate >= 0 && rate <= 1) }
		if len(p.Density) != classes || len(p.EXIT) != classes || slices.ContainsFunc(slices.Concat(p.Density, p.EXIT), isNoRate) {
			return fmt.Errorf("the point at %g lacks an error rate for each of the %d classes", p.Noise, classes)
		}
	}
	if measured == nil {
		return nil
	}
	// The analysis has neither max-log LLRs nor blocks, and their cost is worth a comparison.
	simulated := measured.Channel
	if simulated.MaxLog, simulated.FadingLength = false, 0; !noise.Alike(simulated, report.Channel) {
		return fmt.Errorf("the measured results are for the channel %q, and the prediction is for %q", measured.Channel, report.Channel)
	}
	for _, class := range report.Classes {
		if measuredClass(measured, class.Name) < 0 {
			return fmt.Errorf("the measured results have no class %q", class.Name)
		}
	}
	return checkResults([]*errorrate.Results{measured})
}
