package chart

import (
	"math"
	"strconv"
	"strings"
)

// An axis maps values to the range 0 to 1.
type axis struct {
	low, high float64 // exponents, on a log axis
	log       bool
	ticks     []tick
}

type tick struct {
	value float64
	label richText // nil for a minor tick
}

func (a axis) place(value float64) float64 {
	if a.log {
		value = math.Log10(value)
	}
	return (value - a.low) / (a.high - a.low)
}

// linearAxis has up to about eight labels, at multiples of 1, 2 or 5.
func linearAxis(low, high float64) axis {
	margin := 0.05 * (high - low)
	if margin == 0 {
		margin = max(0.5, 0.01*math.Abs(low))
		if low > 0 && low < 1 { // it may be a probability
			margin = low / 2
		}
	}
	a := axis{low: low - margin, high: high + margin}
	rough := (a.high - a.low) / 8
	unit, multiple := math.Pow(10, math.Floor(math.Log10(rough))), 10.0
	for _, m := range []float64{5, 2, 1} {
		if m*unit >= rough {
			multiple = m
		}
	}
	step := multiple * unit
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for half := int64(math.Ceil(2 * a.low / step)); float64(half)*step/2 <= a.high; half++ {
		t := tick{value: float64(half) * step / 2}
		if half%2 == 0 {
			t.label = plain(withMinus(strconv.FormatFloat(t.value, 'f', decimals, 64)))
		}
		a.ticks = append(a.ticks, t)
	}
	return a
}

// logAxis spans the whole decades around two positive values.
func logAxis(low, high float64) axis {
	const mostWithMinorTicks, mostLabels = 9, 12
	top := int(math.Ceil(math.Log10(high)))
	bottom := min(int(math.Floor(math.Log10(low))), top-1)
	a := axis{low: float64(bottom), high: float64(top), log: true}
	for e := top; e >= bottom; e -= 1 + (top-bottom)/mostLabels {
		a.ticks = append(a.ticks, tick{math.Pow10(e), richText{{text: "10"}, {text: withMinus(strconv.Itoa(e)), shift: 1}}})
		for m := 2.0; m < 10 && e < top && top-bottom <= mostWithMinorTicks; m++ {
			a.ticks = append(a.ticks, tick{value: m * math.Pow10(e)})
		}
	}
	return a
}

// countAxis is logarithmic, hugs its two positive values and has plain numbers for
// labels: at 1, 2 and 5 times a power of ten, as far as there is room.
func countAxis(low, high float64) axis {
	low, high = math.Log10(low), math.Log10(high)
	margin := max(0.05*(high-low), (0.8-(high-low))/2) // 0.8 decades hold two labels
	a := axis{low: low - margin, high: high + margin, log: true}
	for e := int(math.Floor(a.low)); float64(e) <= a.high; e++ {
		for m := 1; m < 10; m++ {
			t := tick{value: float64(m) * math.Pow10(e)}
			if m == 1 || (m == 2 || m == 5) && a.high-a.low < 3.2 {
				t.label = plain(strconv.FormatFloat(t.value, 'f', max(0, -e), 64))
			}
			if place := a.place(t.value); place >= 0 && place <= 1 {
				a.ticks = append(a.ticks, t)
			}
		}
	}
	return a
}

func withMinus(number string) string { return strings.Replace(number, "-", "−", 1) }
