package chart

import (
	"image/color"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// A rateChart builds a figure with a colour for each code and a style for each class.
type rateChart struct {
	figure
	options             Options
	codeKeys, classKeys []legendKey
}

func newRateChart(options Options) *rateChart {
	return &rateChart{figure: figure{title: options.Title, yLabel: plain("Bit error rate"), logY: true}, options: options}
}

func (c *rateChart) nextInk(label string) color.Color {
	ink := palette[len(c.codeKeys)]
	c.codeKeys = append(c.codeKeys, legendKey{label, style{color: ink, swatch: true}})
	return ink
}

// classStyle gives classes of one name one style.
func (c *rateChart) classStyle(name string, ink color.Color) style {
	n := slices.IndexFunc(c.classKeys, func(key legendKey) bool { return key.label == name })
	if n < 0 {
		n = len(c.classKeys)
		c.classKeys = append(c.classKeys, legendKey{name, nthStyle(n, color.Black)})
	}
	return nthStyle(n, ink)
}

// addCode draws each point at the x that its index is given.
func (c *rateChart) addCode(label string, code errorrate.CodeSummary, points []errorrate.Point, x func(point int) float64) {
	ink := c.nextInk(label)
	add := func(look style, pick func(errorrate.Point) datum) {
		var data []datum
		for i, p := range points {
			data = append(data, pick(p))
			data[i].x = x(i)
		}
		c.addCurve(look, data)
	}
	ber := func(e errorrate.Errors) datum { return datum{y: e.BER, low: e.BERLow, high: e.BERHigh} }
	for _, class := range curves.Shown(code, c.options.AllClasses) {
		add(c.classStyle(code.Classes[class].Name, ink), func(p errorrate.Point) datum { return ber(p.Classes[class].Errors) })
	}
	if len(c.options.References) > 0 {
		add(starStyle(ink), func(p errorrate.Point) datum { return ber(p.Errors) })
	}
	if c.options.FER {
		add(crossStyle(ink), func(p errorrate.Point) datum { return datum{y: p.FER, low: p.FERLow, high: p.FERHigh} })
	}
}

func (c *rateChart) addReference(reference Reference) {
	ink := c.nextInk(reference.Name)
	var ber, fer []datum
	for _, p := range reference.Points {
		ber, fer = append(ber, p.datum(p.BER)), append(fer, p.datum(p.FER))
	}
	c.addCurve(starStyle(ink), ber)
	if c.options.FER {
		c.addCurve(crossStyle(ink), fer)
	}
}

// finish adds the legend.
func (c *rateChart) finish() *figure {
	keys := c.classKeys
	if len(c.options.References) > 0 {
		keys = append(keys, legendKey{"information bits", starStyle(color.Black)})
	}
	if c.options.FER {
		c.yLabel = plain("Bit or frame error rate")
		for i := range keys {
			keys[i].label += " BER"
		}
		keys = append(keys, legendKey{"FER", crossStyle(color.Black)})
	}
	if slices.ContainsFunc(c.curves, func(line curve) bool { return slices.ContainsFunc(line.data, c.isBound) }) {
		keys = append(keys, legendKey{"upper bound", style{color: color.Black, arrow: true}})
	}
	if c.limits != nil {
		keys = append(keys, legendKey{"capacity limit", style{color: color.Black, upright: true}})
	}
	c.legend = legend{c.codeKeys, keys}
	return &c.figure
}
