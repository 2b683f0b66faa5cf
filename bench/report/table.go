package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

type table struct {
	Caption, Note string
	Head          []cell
	Rows          [][]cell
}

// A cell has small lines below its text.
type cell struct {
	Text    string
	Details []string
	Words   bool    // set left, and free to wrap
	Bar     float64 // percent of the cell's width
}

func value(text string, details ...string) cell { return cell{Text: text, Details: details} }
func words(text string, details ...string) cell {
	return cell{Text: text, Details: details, Words: true}
}

// visible spells out the characters of a name that a page would hide or obey.
func visible(text string) string {
	if strings.ContainsFunc(text, isHidden) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

func isHidden(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }

func count[T int | int64](n T) string { return message.NewPrinter(language.English).Sprint(n) }

func counted[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

// scientific writes 1.2e-4, which other programs can read.
func scientific(x float64, decimals int) string {
	if x == 0 {
		return "0"
	}
	return strings.NewReplacer("e-0", "e-", "e+00", "").Replace(strconv.FormatFloat(x, 'e', decimals, 64))
}

// rounded keeps three digits, or all before the point.
func rounded(x float64) string {
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(max(x, 1e-6))))), 64)
}

func hundredths(x float64) string { return strings.Replace(fmt.Sprintf("%.2f", x), "-0.00", "0.00", 1) }

func decibels(ebn0 float64) string { return inFull(math.Round(ebn0*1e6) / 1e6) }

// rateCell gives the upper bound in place of a rate of 0, which no run can establish.
func rateCell(rate, low, high float64) cell {
	if rate == 0 {
		return value("< "+scientific(high, 1), "no errors")
	}
	return value(scientific(rate, 2), scientific(low, 1)+" to "+scientific(high, 1))
}

func framesCell(frames int64, partial bool) cell {
	if partial {
		return value(count(frames), "unfinished")
	}
	return value(count(frames))
}
