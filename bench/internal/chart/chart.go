// Package chart draws the figures of packages plot and report. It knows nothing of
// package design, whose results plot translates.
package chart

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// ErrInvalidPlot is wrapped by the error for an unknown format, or for too
// little or too much to draw.
var ErrInvalidPlot = errors.New("cannot plot")

// MaxResults is the most results and references in one figure, a colour for each.
const MaxResults = 12

// Options choose what [ErrorRates] shows. The zero value shows the bit error
// rate of each class that holds information bits.
type Options struct {
	// Title goes above the figure.
	Title string
	// AllClasses adds the classes that hold only parity bits.
	AllClasses bool
	// FER adds each code's frame error rate.
	FER bool
	// EsN0 puts Es/N0 on the axis in place of Eb/N0. It does not suit References.
	EsN0 bool
	// Capacity marks each result's [ldpc.Channel.Limit] by an upright line.
	Capacity bool
	// References are drawn after the results. They count information bits only, so
	// each result then gets a curve of its information bits too.
	References []Reference
}

// ErrorRates is documented in package plot.
func ErrorRates(w io.Writer, format string, results []*errorrate.Results, options Options) error {
	fig, err := errorRateFigure(results, options)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	return fig.write(w, format)
}

func errorRateFigure(results []*errorrate.Results, options Options) (*figure, error) {
	if err := cmp.Or(checkCount(len(results)+len(options.References)), checkResults(results), checkReferences(options.References)); err != nil {
		return nil, err
	}
	if err := checkAxis(results, options); err != nil {
		return nil, err
	}
	fig := newRateChart(options)
	fig.setNoiseAxis(results)
	for i, label := range curves.Labels(results, displayable) {
		fig.addCode(label, results[i].Code, results[i].Points, func(p int) float64 { return fig.place(results[i], results[i].Points[p].Noise()) })
		if options.Capacity {
			fig.addLimit(results[i], palette[i])
		}
	}
	for _, reference := range options.References {
		fig.addReference(reference)
	}
	return fig.finish(), nil
}

// IterationLimits is documented in package plot.
func IterationLimits(w io.Writer, format string, results []*errorrate.Results, level float64, options Options) error {
	if err := checkResults(results); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	options.References = nil
	if err := checkAxis(results, options); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	ladders := curves.Ladders(results, level)
	if err := checkCount(len(ladders)); err != nil {
		return fmt.Errorf("%w: with two or more iteration limits at the point %g: %w", ErrInvalidPlot, level, err)
	}
	fig := newRateChart(options)
	fig.xLabel, fig.logX = append(plain("Iteration limit"), commonChannel(results)...), true
	for i, label := range curves.LadderLabels(ladders, displayable) {
		ladder := ladders[i]
		fig.addCode(label, ladder.Runs[0].Code, ladder.Points, func(p int) float64 { return float64(ladder.Runs[p].Settings.Iterations) })
	}
	return fig.finish().write(w, format)
}

// Gaps is documented in package plot.
func Gaps(w io.Writer, format string, results []*errorrate.Results, options Options) error {
	if err := cmp.Or(checkCount(len(results)), checkResults(results)); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	options.References, options.FER = nil, false
	if err := checkAxis(results, options); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	fig := newRateChart(options)
	fig.yLabel, fig.plainY = plain("Ratio of bit error rates"), true
	fig.setNoiseAxis(results)
	for i, label := range curves.Labels(results, displayable) {
		ink := fig.nextInk(label)
		for _, pair := range curves.Pairs(results[i].Code, options.AllClasses) {
			var data []datum
			for _, p := range results[i].Points {
				if ratio := pair.Ratio(p); ratio.Known() {
					data = append(data, datum{fig.place(results[i], p.Noise()), ratio.Value, ratio.Low, ratio.High})
				}
			}
			if data != nil {
				fig.addCurve(fig.classStyle(pair.Name, ink), data)
			}
		}
	}
	if fig.curves == nil {
		return fmt.Errorf("%w: no point has errors in two classes", ErrInvalidPlot)
	}
	return fig.finish().write(w, format)
}

func (f *figure) add(results *errorrate.Results, look style, pick func(errorrate.Point) datum) {
	var data []datum
	for _, point := range results.Points {
		data = append(data, pick(point))
	}
	f.addCurve(look, data)
}

func (f *figure) addCurve(look style, data []datum) {
	slices.SortStableFunc(data, func(a, b datum) int { return cmp.Compare(a.x, b.x) })
	f.curves = append(f.curves, curve{look, data})
}

func checkCount(count int) error {
	if count == 0 || count > MaxResults {
		return fmt.Errorf("%d results; a figure takes 1 to %d, a colour for each", count, MaxResults)
	}
	return nil
}

func checkResults(results []*errorrate.Results) error {
	for i, r := range results {
		if r == nil || len(r.Points) == 0 {
			return fmt.Errorf("result %d has no points", i+1)
		}
		if err := r.Write(io.Discard); err != nil { // Write checks that the figures fit together
			return fmt.Errorf("result %d: %w", i+1, err)
		}
	}
	return nil
}
