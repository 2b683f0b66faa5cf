package chart

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
	"github.com/uepldpc/uepldpc/internal/noise"
	"github.com/uepldpc/uepldpc/ldpc"
)

// logSpan is the ratio of probabilities from which their axis is logarithmic.
const logSpan = 20

var ebn0Label, esn0Label = energyLabel("b"), energyLabel("s")

func energyLabel(of string) richText {
	return richText{{text: "E", italic: true}, {text: of, shift: -1}, {text: "/"}, {text: "N", italic: true}, {text: "0", shift: -1}, {text: " (dB)"}}
}

// checkAxis refuses curves that cannot share an axis.
func checkAxis(results []*errorrate.Results, options Options) error {
	discrete := slices.IndexFunc(results, func(r *errorrate.Results) bool { return r.Channel.Discrete() })
	inDB := slices.IndexFunc(results, func(r *errorrate.Results) bool { return !r.Channel.Discrete() })
	switch {
	case discrete >= 0 && inDB >= 0:
		return fmt.Errorf("result %d runs over the probability of the %s, and result %d over dB; they cannot share an axis, so draw them apart or in a report",
			discrete+1, results[discrete].Channel.Kind, inDB+1)
	case discrete >= 0 && len(options.References) > 0:
		return fmt.Errorf("the %s runs over a probability, and AFF3CT's curves over Eb/N0; they cannot share an axis", results[discrete].Channel.Kind)
	case discrete >= 0 && options.EsN0:
		return fmt.Errorf("the %s has no Es/N0", results[discrete].Channel.Kind)
	case options.EsN0 && len(options.References) > 0:
		return errors.New("AFF3CT's curves are drawn against Eb/N0 only, not Es/N0")
	}
	return nil
}

// commonChannel is for an axis label. It is empty for the default, and where the legend names the channels.
func commonChannel(results []*errorrate.Results) richText {
	if len(results) == 0 || !curves.OneChannel(results) || noise.Plain(results[0].Channel) {
		return nil
	}
	return plain("; " + displayable(results[0].Channel.String()))
}

func (c *rateChart) setNoiseAxis(results []*errorrate.Results) {
	c.xLabel = ebn0Label
	if c.options.EsN0 {
		c.xLabel = esn0Label
	}
	if len(results) == 0 || !results[0].Channel.Discrete() {
		c.xLabel = slices.Concat(c.xLabel, commonChannel(results))
		return
	}
	switch {
	case !curves.OneChannel(results):
		c.xLabel = plain("Crossover or erasure probability")
	case results[0].Channel.Kind == ldpc.BSC:
		c.xLabel = plain("Crossover probability (BSC)")
	default:
		c.xLabel = plain("Erasure probability (BEC)")
	}
	low, high := math.Inf(1), 0.0
	for _, r := range results {
		for _, p := range r.Points {
			low, high = min(low, p.Probability), max(high, p.Probability)
		}
	}
	c.logX = low > 0 && high >= logSpan*low
}

// place returns the x of a point.
func (c *rateChart) place(r *errorrate.Results, level float64) float64 {
	if c.options.EsN0 {
		return curves.Scale(r).ToEsN0(level)
	}
	return level
}

// A limit is an upright line across a figure.
type limit struct {
	x   float64
	ink color.Color
}

// addLimit draws a limit that several results share once, in black.
func (c *rateChart) addLimit(r *errorrate.Results, ink color.Color) {
	x := c.place(r, r.Channel.Limit(r.Code.Rate))
	if at := slices.IndexFunc(c.limits, func(l limit) bool { return math.Abs(l.x-x) < 1e-4 }); at >= 0 {
		c.limits[at].ink = color.Black
	} else if !math.IsNaN(x) && !math.IsInf(x, 0) && (x > 0 || !c.logX) { // a rate of 1 has none
		c.limits = append(c.limits, limit{x, ink})
	}
}

func limitLine(ink color.Color) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: 0.9, Dashes: []vg.Length{5, 2}}
}

func (l *layout) upright(x float64) []vg.Point {
	at := l.frame.Min.X + vg.Length(l.x.place(x))*l.frame.Size().X
	return []vg.Point{{X: at, Y: l.frame.Min.Y}, {X: at, Y: l.frame.Max.Y}}
}
