package report

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
)

// WriteMarkdown writes one table that sets the results side by side, as plot.ErrorRates draws
// them: a row for each point and label, with the bit and block error rates of each class and
// their 95% intervals. Of the options, it follows Labels, AllClasses and EsN0.
func WriteMarkdown(w io.Writer, results []*errorrate.Results, options chart.Options) error {
	options.References = nil
	schemes, err := chart.Schemes(results, options)
	if err != nil {
		return err
	}
	place := func(r *errorrate.Results, p errorrate.Point) float64 {
		if !options.EsN0 {
			return curves.Scale(r).RoundNoise(p.Noise())
		}
		return math.Round(curves.Scale(r).ToEsN0(p.Noise())*1e5) / 1e5 // the last digit depends on the rate
	}
	head := []string{"Eb/N0 (dB)", "Code"}
	if options.EsN0 {
		head[0] = "Es/N0 (dB)"
	} else if results[0].Channel.Discrete() {
		head[0] = "Probability"
	}
	var classes []string
	var points []float64
	for _, scheme := range schemes {
		for _, series := range scheme.Series {
			if !slices.Contains(classes, series.Class) {
				classes = append(classes, series.Class)
				head = append(head, plainMarkdown(series.Class)+" bits", plainMarkdown(series.Class)+" blocks")
			}
			for _, p := range series.Of.Points {
				points = append(points, place(series.Of, p))
			}
		}
	}
	slices.Sort(points)
	text := markdownRow(head) + "|" + strings.Repeat("---|", len(head)) + "\n"
	for _, point := range slices.Compact(points) {
		for _, scheme := range schemes {
			cells, filled := make([]string, 2*len(classes)), false
			for _, series := range scheme.Series {
				if at := slices.IndexFunc(series.Of.Points, func(p errorrate.Point) bool { return place(series.Of, p) == point }); at >= 0 {
					copy(cells[2*slices.Index(classes, series.Class):], markdownRates(series.At(series.Of.Points[at]).Errors, series.Of.Points[at].Partial))
					filled = true
				}
			}
			if filled {
				text += markdownRow(append([]string{inFull(point), plainMarkdown(scheme.Label)}, cells...))
			}
		}
	}
	_, err = io.WriteString(w, text)
	return err
}

func markdownRow(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func markdownRates(e errorrate.Errors, partial bool) []string {
	format := func(rate, low, high float64) string {
		text := "< " + scientific(high, 1)
		if rate > 0 {
			text = fmt.Sprintf("%s (%s to %s)", scientific(rate, 1), scientific(low, 1), scientific(high, 1))
		}
		if partial {
			text += ", unfinished"
		}
		return text
	}
	return []string{format(e.BER, e.BERLow, e.BERHigh), format(e.FER, e.FERLow, e.FERHigh)}
}

var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$!]")

// plainMarkdown keeps a name as text.
func plainMarkdown(name string) string { return markdownSyntax.ReplaceAllString(visible(name), `\$0`) }
