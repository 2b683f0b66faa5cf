package chart

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

var errNoSettling = errors.New("no result holds the iterations until a class is right")

// Settling is documented in package plot.
func Settling(w io.Writer, format string, results []*errorrate.Results, level float64, options Options) error {
	options = Options{Title: options.Title, AllClasses: options.AllClasses, Labels: options.Labels}
	schemes, err := options.schemes(results)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	fig := newRateChart(options)
	fig.xLabel, fig.logX = append(plain("Iteration"), commonChannel(results)...), true
	fig.yLabel, fig.logY = plain("Blocks that are right (%)"), false
	for _, scheme := range schemes {
		ink := fig.nextInk(scheme.Label)
		for _, series := range scheme.Series {
			if at := curves.PointAt(series.Of, level); at >= 0 {
				if s := series.At(series.Of.Points[at]).Settling; s.Measured() {
					fig.addCurve(fig.classStyle(series.Class, ink), rightByIteration(s))
				}
			}
		}
	}
	if fig.curves == nil {
		return fmt.Errorf("%w: at the point %g, %w", ErrInvalidPlot, level, errNoSettling)
	}
	return fig.finish().write(w, format)
}

func rightByIteration(s *errorrate.Settling) (data []datum) {
	for _, i := range curves.Iterations(cmp.Or(len(s.RightAfter), 1), 8) {
		share := 100 * s.RightBy(i)
		data = append(data, datum{float64(i), share, share, share})
	}
	return data
}
