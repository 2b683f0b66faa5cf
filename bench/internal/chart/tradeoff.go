package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"
)

// A Search holds the best trials of one, and its finalists, the winner first.
type Search struct {
	EbN0             float64
	Rival, Minimized string  // the axes' labels
	Bound            float64 // of the rival, or 0
	Best, Finalists  []Trial
}

// A Trial holds the rival error rate, and the minimised one with its interval and frame errors.
type Trial struct {
	Rival, BER, Low, High float64
	FrameErrors           int64
}

// TradeOff is documented in package plot.
func TradeOff(w io.Writer, format string, result Search) error {
	place := func(t Trial) datum { return datum{t.Rival, t.BER, t.Low, t.High}.from(t.FrameErrors) }
	fig := &figure{
		title: withMinus(fmt.Sprintf("At %g dB", result.EbN0)), logX: true, logY: true,
		xLabel: plain(displayable(result.Rival)), yLabel: plain(displayable(result.Minimized)),
	}
	trials := curve{style: nthStyle(0, palette[0])}
	for _, c := range slices.Backward(result.Best) {
		trials.data = append(trials.data, place(c))
	}
	other, winner := style{color: palette[2], marker: markers[1], hollow: true}, style{color: palette[1], marker: markers[3]}
	fig.curves = []curve{trials, {winner, []datum{place(result.Finalists[0])}}}
	for _, c := range result.Finalists[1:] {
		fig.curves = append(fig.curves, curve{other, []datum{place(c)}})
	}
	fig.legend = legend{{{"best trials", trials.style}, {"winner", winner}, {"other finalists", other}}}
	if result.Bound > 0 {
		fig.addVertical(result.Bound, "bound")
	}
	fig.legend[0] = append(fig.legend[0], fig.boundKey()...)
	return fig.write(w, format)
}

// addVertical draws a dashed line over the height of the data.
func (f *figure) addVertical(x float64, label string) {
	var heights []float64
	for _, c := range f.curves {
		for _, d := range c.data {
			heights = append(heights, cmp.Or(d.y, d.high)/2, d.high)
		}
	}
	low, high, look := slices.Min(heights), slices.Max(heights), style{color: color.Black, dashes: dashPatterns[1]}
	f.curves = append(f.curves, curve{look, []datum{{x, low, low, low}, {x, high, high, high}}})
	f.legend[0] = append(f.legend[0], legendKey{label, look})
}
