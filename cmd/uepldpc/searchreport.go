package main

import (
	"errors"
	"fmt"
	"io"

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
	for i, rate := range r.Finalists[0].Rates {
		if rate.Bound == 0 && i != r.Minimized {
			continue
		}
		text += fmt.Sprintf("\n%s: BER %s in %d frames, at most %.2e on each matrix", rateName(rate), formatRate(rate.BER, rate.BERHigh), rate.Frames, rate.BERHigh)
		if rate.Bound > 0 {
			text += fmt.Sprintf("; the bound is %.2e", rate.Bound)
		}
		if rate.BER < rate.Bound && rate.BERHigh > rate.Bound {
			text += ", which a longer --time may confirm"
		}
	}
	return text
}

func rateName(rate search.Rate) string {
	return fmt.Sprintf("%s at %s dB", printable(rate.Class), formatDB(rate.EbN0))
}

func printSearch(w io.Writer, r *search.Result, verdict string) error {
	fmt.Fprintf(w, "%d designs screened and %d simulated, in %d rounds.\n\nThe trade-off among them, in BER:\n", r.Screened, r.Trials, r.Rounds)
	err := printCandidates(w, r, r.TradeOff)
	fmt.Fprintln(w, "\nThe finalists on new matrices and new noise, the winner first:")
	err = errors.Join(err, printCandidates(w, r, r.Finalists))
	fmt.Fprintf(w, "\n%s\n", verdict)
	return err
}

// printCandidates shows every class at the target's Eb/N0, and elsewhere those with a bound.
func printCandidates(w io.Writer, r *search.Result, candidates []search.Candidate) error {
	rows := []string{"  edges"}
	for _, c := range candidates {
		rows = append(rows, fmt.Sprintf("  %d", c.Edges))
	}
	first := r.Finalists[0].Rates
	for i, column := range first {
		if column.Bound == 0 && column.EbN0 != first[0].EbN0 {
			continue
		}
		rows[0] += "\t" + rateName(column)
		for row, c := range candidates {
			rows[1+row] += "\t" + formatRate(c.Rates[i].BER, c.Rates[i].BERHigh)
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
