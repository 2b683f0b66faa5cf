package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/design/search"
)

// searchVerdict says how the winner stands against the target.
func searchVerdict(r *search.Result) string {
	text := "The target is met."
	if !r.Met {
		text = "The target is NOT met. This is the nearest design that was found."
	}
	if channel := r.Finalists[0].Channel; channel != nil {
		text += "\nThe channel is " + printable(channel.String()) + "."
	}
	for _, column := range searchColumns(r) {
		e := r.Finalists[0].Of(column.measure, column.index)
		if e.Bound == 0 && !column.minimized {
			continue
		}
		text += fmt.Sprintf("\n%s: %s %s in %d frames, at most %.2e on each matrix",
			column.name, strings.ToUpper(string(column.measure)), formatRate(e.Rate, e.High), r.Finalists[0].Rates[column.index].Frames, e.High)
		if e.Bound > 0 {
			text += fmt.Sprintf("; the bound is %.2e", e.Bound)
		}
		if e.Rate < e.Bound && e.High > e.Bound {
			text += ", which a longer --time may confirm"
		}
	}
	return text
}

// A searchColumn is one of the rates that a search reports.
type searchColumn struct {
	name      string
	measure   design.Measure
	index     int
	minimized bool
}

// searchColumns lists every class's BER at the target's Eb/N0, the minimised rate, and all with a bound.
func searchColumns(r *search.Result) (columns []searchColumn) {
	winner := r.Finalists[0]
	for i, rate := range winner.Rates {
		for _, measure := range []design.Measure{design.BER, design.BLER, design.FER} {
			subject, minimized := printable(rate.Class), measure == r.Measure && i == r.Minimized
			if measure == design.FER {
				subject = "Frames"
			}
			always := measure == design.BER && rate.EbN0 == winner.Rates[0].EbN0
			repeated := measure == design.FER && rate.Class != winner.Rates[0].Class
			if !repeated && (always || minimized || winner.Of(measure, i).Bound > 0) {
				columns = append(columns, searchColumn{fmt.Sprintf("%s at %s dB", subject, formatDB(rate.EbN0)), measure, i, minimized})
			}
		}
	}
	return columns
}

func printSearch(w io.Writer, r *search.Result, verdict string) error {
	fmt.Fprintf(w, "%d designs screened and %d simulated, in %d rounds.\n\nThe trade-off among them, in BER unless marked:\n", r.Screened, r.Trials, r.Rounds)
	err := printCandidates(w, r, r.TradeOff)
	fmt.Fprintln(w, "\nThe finalists on new matrices and new noise, the winner first:")
	err = errors.Join(err, printCandidates(w, r, r.Finalists))
	fmt.Fprintf(w, "\n%s\n", verdict)
	return err
}

func printCandidates(w io.Writer, r *search.Result, candidates []search.Candidate) error {
	rows := []string{"  edges"}
	for _, c := range candidates {
		rows = append(rows, fmt.Sprintf("  %d", c.Edges))
	}
	for _, column := range searchColumns(r) {
		if rows[0] += "\t" + column.name; column.measure != design.BER {
			rows[0] += " (" + strings.ToUpper(string(column.measure)) + ")"
		}
		for row, c := range candidates {
			e := c.Of(column.measure, column.index)
			rows[1+row] += "\t" + formatRate(e.Rate, e.High)
		}
	}
	if channel := r.Finalists[0].Channel; channel != nil && channel.Modulation.Levels() > 1 {
		rows[0] += "\tmapping"
		for row, c := range candidates {
			rows[1+row] += "\t" + printable(string(c.Channel.Mapping))
		}
	}
	return printTable(w, rows)
}
