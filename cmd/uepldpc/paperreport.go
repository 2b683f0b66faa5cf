package main

import (
	"fmt"
	"io"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/report"
	"github.com/uepldpc/uepldpc/paper"
)

func printCurves(w io.Writer, codes []*paper.Code) error {
	fmt.Fprintf(w, "Error rates. One from fewer than %d frame errors is given by its upper bound.\n", plot.EnoughErrors)
	rows := []string{"code\tEb/N0\tframes\tC1 BER\tC2 BER\tFER\titerations"}
	for _, c := range codes {
		for _, p := range c.Curve.Points {
			rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%s\t%.1f", c.Code.Name(), formatDB(p.EbN0), p.Frames,
				firmBER(p.Classes[0].Errors), firmBER(p.Classes[1].Errors), firmRate(p.FER, p.FERHigh, p.FrameErrors), p.MeanIterations))
		}
	}
	return printTable(w, rows)
}

func firmRate(rate, high float64, frameErrors int64) string {
	if frameErrors < plot.EnoughErrors {
		rate = 0
	}
	return formatRate(rate, high)
}

func firmBER(e errorrate.Errors) string { return firmRate(e.BER, e.BERHigh, e.FrameErrors) }

func printGaps(w io.Writer, codes []*paper.Code) error {
	first := codes[0].Gaps[0].Points[0]
	fmt.Fprintf(w, "\nThe gap between C1 and C2 at %s dB, over %d frames\n", formatDB(first.EbN0), first.Frames)
	rows := []string{"code\titerations\tC1 BER\t95% interval\tC2 BER\t95% interval\tC2/C1"}
	for i := range codes[0].Gaps {
		for _, c := range codes {
			classes := c.Gaps[i].Points[0].Classes
			c1, c2, ratio := classes[0].Errors, classes[1].Errors, "unknown"
			if min(c1.FrameErrors, c2.FrameErrors) >= plot.EnoughErrors {
				ratio = fmt.Sprintf("%.2f", c2.BER/c1.BER)
			}
			rows = append(rows, fmt.Sprintf("%s\t%d\t%s\t%s\t%s\t%s\t%s", c.Code.Name(), c.Gaps[i].Settings.Iterations,
				firmBER(c1), formatInterval(c1), firmBER(c2), formatInterval(c2), ratio))
		}
	}
	return printTable(w, rows)
}

func printFindings(w io.Writer, findings []report.Finding) {
	fmt.Fprintln(w, "\nFindings, with 95% intervals in brackets")
	for _, f := range findings {
		fmt.Fprintf(w, "\n%s\n", f.Subject)
		for _, statement := range f.Statements {
			fmt.Fprintf(w, "  %s\n", statement)
		}
	}
}
