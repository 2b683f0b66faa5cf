package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

const maxPoints = 1000

// A grid holds the values that a flag takes. Ranges are stepped in its whole units, so
// 0.8:1.4:0.2 holds 1.2 and not 1.2000000000000002.
type grid struct{ low, high, units float64 }

var (
	decibels      = grid{-100, 100, 1e6}
	probabilities = grid{0, 1, 1e9}
)

var errTooManyPoints = fmt.Errorf("the limit is %d points", maxPoints)

func ebn0Flag(shownDefault string, into *[]float64) cli.Flag {
	const usage = "Eb/N0 `POINTS` in dB: values and START:STOP:STEP ranges, joined by commas"
	return pointsFlag("ebn0", usage, shownDefault, into, decibels)
}

func pointsFlag(name, usage, shownDefault string, into *[]float64, g grid) cli.Flag {
	return parsedFlag(name, usage, shownDefault, into, func(text string) ([]float64, error) {
		return g.appendPoints(*into, text)
	})
}

func (g grid) appendPoints(points []float64, text string) ([]float64, error) {
	for item := range strings.SplitSeq(text, ",") {
		start, step, count, err := g.parseRange(item)
		if err != nil {
			return nil, err
		}
		if int64(len(points))+count > maxPoints {
			return nil, errTooManyPoints
		}
		for i := range count {
			points = append(points, float64(start+i*step)/g.units)
		}
	}
	return points, nil
}

func (g grid) parseRange(text string) (start, step, count int64, err error) {
	var units []int64
	for i, field := range strings.Split(text, ":") {
		value, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		size := value
		if i == 2 {
			size = math.Abs(value) // a range may fall
		}
		if err != nil || !(size >= g.low && size <= g.high) {
			return 0, 0, 0, fmt.Errorf("%q is not a number from %g to %g", field, g.low, g.high)
		}
		if g == probabilities && i < 2 && value > 0 && value < 1/g.units {
			return 0, 0, 0, fmt.Errorf("%q is too small; the least above 0 is %g", field, 1/g.units)
		}
		units = append(units, int64(math.Round(value*g.units)))
	}
	switch {
	case len(units) == 1:
		return units[0], 0, 1, nil
	case len(units) != 3:
		return 0, 0, 0, errors.New("a range is START:STOP:STEP")
	case units[2] == 0:
		return 0, 0, 0, fmt.Errorf("the step must be at least %s", formatDB(1/g.units))
	}
	span := units[1] - units[0]
	// MATLAB's order, 0:0.5:3, would otherwise pass as the single point 0.
	if span != 0 && span/units[2] < 1 {
		return 0, 0, 0, fmt.Errorf("in %s the first step leaves the range; the order is START:STOP:STEP", text)
	}
	return units[0], units[2], span/units[2] + 1, nil
}
