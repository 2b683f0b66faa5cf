package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/noise"
	"github.com/uepldpc/uepldpc/ldpc"
)

// noiseOptions are the flags that name a channel and its amounts of noise.
type noiseOptions struct {
	channel                 ldpc.Channel
	ebn0, esn0, probability []float64
}

// flags take lists of points.
func (o *noiseOptions) flags(shownDefault string) []cli.Flag {
	return o.flagsWith(ebn0Flag(shownDefault, &o.ebn0), "`POINTS`")
}

// singleFlags take one point.
func (o *noiseOptions) singleFlags(shownDefault string) []cli.Flag {
	return o.flagsWith(pointsFlag("ebn0", "Eb/N0 in `DB`", shownDefault, &o.ebn0, decibels), "`VALUE`")
}

func (o *noiseOptions) flagsWith(ebn0 cli.Flag, value string) []cli.Flag {
	return slices.Concat([]cli.Flag{
		ebn0,
		pointsFlag("esn0", "Es/N0 "+value+" in dB, in place of --ebn0", "none", &o.esn0, decibels),
		pointsFlag("probability", value+" of the probability of a flip or an erasure, in place of --ebn0 for bsc and bec", "none", &o.probability, probabilities),
	}, linkFlags(&o.channel))
}

func (o *noiseOptions) count() int { return len(o.ebn0) + len(o.esn0) + len(o.probability) }

// check refuses points in a measure that the channel lacks, and none if they are required.
func (o *noiseOptions) check(c *cli.Context, required bool) error {
	channel, err := o.channel.Resolve()
	switch discrete := channel.Discrete(); {
	case err != nil:
		return misuse(c, "%v", err)
	case discrete && o.ebn0 != nil:
		return misuse(c, "the %s has no Eb/N0; give --probability in place of --ebn0", channel.Kind)
	case discrete && o.esn0 != nil:
		return misuse(c, "the %s has no Es/N0; give --probability in place of --esn0", channel.Kind)
	case !discrete && o.probability != nil:
		return misuse(c, "--probability belongs to --channel bsc or bec; %s takes --ebn0 or --esn0", channel.Kind)
	case o.ebn0 != nil && o.esn0 != nil:
		return misuse(c, "give --ebn0 or --esn0, not both")
	case required && o.count() == 0 && discrete:
		return misuse(c, "--probability is missing, which the %s needs", channel.Kind)
	case required && o.count() == 0:
		return misuse(c, "--ebn0 is missing; give it, or --esn0")
	}
	return nil
}

// checkSingle is check for exactly one point.
func (o *noiseOptions) checkSingle(c *cli.Context) error {
	if err := o.check(c, true); err != nil || o.count() == 1 {
		return err
	}
	return misuse(c, "give --%s one value", o.flagName())
}

// flagName is that of the flag that gives the points, or would.
func (o *noiseOptions) flagName() string {
	switch {
	case o.channel.Discrete():
		return "probability"
	case o.esn0 != nil:
		return "esn0"
	}
	return "ebn0"
}

// single returns the one point as the library's options take it.
func (o *noiseOptions) single() (ebn0 float64, esn0 *float64, probability float64) {
	switch {
	case o.esn0 != nil:
		return 0, &o.esn0[0], 0
	case o.probability != nil:
		return 0, nil, o.probability[0]
	}
	return o.ebn0[0], nil, 0
}

// points returns Eb/N0, converted from Es/N0 if need be, or the probabilities.
func (o *noiseOptions) points(code *ldpc.Code) (noise.Scale, []float64, error) {
	scale, err := noise.For(code, o.channel)
	if err != nil {
		return scale, nil, err
	}
	points, err := scale.Points(o.ebn0, o.esn0, o.probability)
	return scale, points, badInput(err)
}

func scaleOf(results *errorrate.Results) noise.Scale {
	return noise.Scale{Channel: results.Channel, Rate: results.Code.Rate}
}

func namePoints(scale noise.Scale, points ...float64) string {
	return scale.NameWith(formatDB, points...)
}

// channelLine names a channel in a heading, unless it is the default.
func channelLine(channel ldpc.Channel) string {
	if noise.Plain(channel) {
		return ""
	}
	return printable(channel.String()) + "\n"
}

// noiseColumns state a point in a table.
type noiseColumns struct {
	noise.Scale
	byEsN0 bool // the points were given by Es/N0
}

func columnsOf(results *errorrate.Results) noiseColumns {
	var points []float64
	for _, point := range results.Points {
		points = append(points, point.Noise())
	}
	return noiseColumns{scaleOf(results), scaleOf(results).ByEsN0(points...)}
}

func (n noiseColumns) headings() []string {
	if n.Discrete() || noise.Plain(n.Channel) && !n.byEsN0 {
		return []string{n.Measure()}
	}
	return []string{"Eb/N0", "Es/N0"}
}

// cells have the given measure in full, and the converted one rounded.
func (n noiseColumns) cells(point float64) []string {
	cells := []string{formatDB(point), fmt.Sprintf("%.2f", n.ToEsN0(point))}
	if n.byEsN0 {
		cells = []string{fmt.Sprintf("%.2f", point), formatDB(n.ToEsN0(point))}
	}
	return cells[:len(n.headings())]
}
