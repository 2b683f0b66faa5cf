package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
	"github.com/uepldpc/uepldpc/internal/noise"
)

var ebn0Head = value("Eb/N0", "dB")

// inFull writes a point, with at least one decimal.
func inFull(point float64) string {
	if text := noise.Digits(point); strings.Contains(text, ".") {
		return text
	}
	return fmt.Sprintf("%.1f", point)
}

func pointName(r *errorrate.Results, level float64) string {
	scale := curves.Scale(r)
	return scale.NameWith(inFull, scale.RoundNoise(level))
}

// levels lists the points that any of some results on one axis has, in rising order.
func levels(results []*errorrate.Results) (values []float64) {
	for _, r := range results {
		for _, p := range r.Points {
			values = append(values, curves.Scale(r).RoundNoise(p.Noise()))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// pointKeys returns a heading, and a cell for each of the points. Es/N0 goes with Eb/N0
// where the results agree on it, and leads if the points were given by it.
func pointKeys(results []*errorrate.Results, points []float64) []cell {
	scale := curves.Scale(results[0])
	agree := !slices.ContainsFunc(results, func(r *errorrate.Results) bool { return curves.Scale(r).ToEsN0(0) != scale.ToEsN0(0) })
	head, key := ebn0Head, func(point float64) cell { return value(inFull(point)) }
	switch {
	case scale.Discrete():
		head = value("Probability")
	case agree && scale.ByEsN0(points...):
		head, key = value("Es/N0", "Eb/N0, dB"), func(point float64) cell { return value(inFull(scale.ToEsN0(point)), hundredths(point)) }
	case agree && !noise.Plain(scale.Channel):
		head, key = value("Eb/N0", "Es/N0, dB"), func(point float64) cell { return value(inFull(point), hundredths(scale.ToEsN0(point))) }
	}
	keys := []cell{head}
	for _, point := range points {
		keys = append(keys, key(point))
	}
	return keys
}

// optionsFor drops what does not apply to a group of results on one axis.
func (p Page) optionsFor(group []*errorrate.Results) chart.Options {
	options := p.Options
	if len(group) > 0 && group[0].Channel.Discrete() {
		options.EsN0, options.References = false, nil
	}
	return options
}

// channels is a sentence that names those of the results.
func channels(results []*errorrate.Results) string {
	var names []string
	for _, r := range results {
		name := visible(r.Channel.String())
		if noise.Plain(r.Channel) {
			name = "BPSK over Gaussian noise"
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	switch {
	case len(names) > 1:
		return "Channels: " + strings.Join(names, "; ") + ". "
	case len(names) == 0:
		return ""
	case noise.Plain(results[0].Channel):
		return names[0] + ". "
	}
	return "Channel: " + names[0] + ". "
}
