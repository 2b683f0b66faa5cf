package plot

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/design/analysis"
	"github.com/uepldpc/uepldpc/design/search"
)

// Prediction draws the predicted bit error rates of up to 12 classes in two panels: against
// Eb/N0 or the probability, and against iterations. Colours tell the classes apart. If measured
// is not nil, it must be of the same channel, and its classes join those of the same names in
// the first panel.
func Prediction(w io.Writer, format string, report *analysis.Report, measured *errorrate.Results) error {
	var predicted chart.Predicted
	if report != nil {
		for _, class := range report.Classes {
			predicted.Classes = append(predicted.Classes, chart.PredictedClass{Name: class.Name, Size: class.Size})
		}
		predicted.Channel = *cmp.Or(report.Channel, &predicted.Channel)
		predicted.Points, predicted.Trace = predictedPoints(report.Points), predictedPoints(report.Trace)
	}
	predicted.Resolution = analysis.Resolution
	return chart.Prediction(w, format, &predicted, measured)
}

func predictedPoints(points []analysis.Point) (all []chart.PredictedPoint) {
	for _, p := range points {
		all = append(all, chart.PredictedPoint{Noise: *cmp.Or(p.Probability, &p.EbN0), Iterations: p.Iterations, Density: p.Density, EXIT: p.EXIT})
	}
	return all
}

// TradeOff draws the error rate that a search minimised against its rival,
// for the trials that no other beats and for the finalists, with the rival's bound.
func TradeOff(w io.Writer, format string, result *search.Result) error {
	if result == nil || len(result.Finalists) == 0 || min(result.Minimized, result.Rival) < 0 ||
		slices.ContainsFunc(slices.Concat(result.Finalists, result.TradeOff), func(c search.Candidate) bool {
			needsFrames := result.Measure == design.FER || result.RivalMeasure == design.FER
			return len(c.Rates) <= max(result.Minimized, result.Rival) || needsFrames && (len(c.FrameRates) == 0 || len(c.Rates)%len(c.FrameRates) != 0)
		}) {
		return fmt.Errorf("%w: the search has no finalists, or lacks some of their rates", ErrInvalidPlot)
	}
	place := func(candidates []search.Candidate) (all []chart.Trial) {
		for _, c := range candidates {
			x, y := c.Of(result.RivalMeasure, result.Rival), c.Of(result.Measure, result.Minimized)
			failed := y.Rate
			if result.Measure != design.FER {
				failed = c.Rates[result.Minimized].Blocks.Rate
			}
			errors := int64(math.Round(failed * float64(c.Rates[result.Minimized].Frames)))
			all = append(all, chart.Trial{Rival: cmp.Or(x.Rate, x.High), BER: y.Rate, Low: y.Low, High: y.High, FrameErrors: errors})
		}
		return all
	}
	rival, minimized := result.Finalists[0].Rates[result.Rival], result.Finalists[0].Rates[result.Minimized]
	label := rateLabel(result.Measure, minimized.Class)
	if minimized.EbN0 != rival.EbN0 {
		label += fmt.Sprintf(" at %g dB", minimized.EbN0)
	}
	return chart.TradeOff(w, format, chart.Search{
		EbN0: rival.EbN0, Rival: rateLabel(result.RivalMeasure, rival.Class), Minimized: label,
		Bound: result.Finalists[0].Of(result.RivalMeasure, result.Rival).Bound,
		Best:  place(result.TradeOff), Finalists: place(result.Finalists),
	})
}

func rateLabel(measure design.Measure, class string) string {
	switch measure {
	case design.FER:
		return "Frame error rate"
	case design.BLER:
		return "Block error rate of " + class
	}
	return "Bit error rate of " + class
}
