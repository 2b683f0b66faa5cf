package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/uepldpc/uepldpc/bench/errorrate"
)

// A pointTable has fixed columns, since its rows appear one point at a time.
type pointTable struct {
	to        io.Writer
	code      errorrate.CodeSummary
	decoder   string
	nameWidth int // 0 until the header is printed
}

const infoRow = "info"

func (t *pointTable) row(ebn0, bits string, cells ...any) {
	line := fmt.Sprintf("%-6s %-*s", ebn0, t.nameWidth, bits) + fmt.Sprintf(" %10v %12v %10s %10s  %-18s %10s %10v", cells...)
	fmt.Fprintln(t.to, strings.TrimRight(line, " "))
}

func (t *pointTable) header() {
	t.nameWidth = len(infoRow)
	for _, class := range t.code.Classes {
		t.nameWidth = max(t.nameWidth, utf8.RuneCountInString(printable(class.Name)))
	}
	fmt.Fprintf(t.to, "%s: n = %d, k = %d\n%s\n\n", printable(cmp.Or(t.code.Name, "code")), t.code.N, t.code.K, t.decoder)
	t.row("Eb/N0", "bits", "frames", "frame errors", "FER", "BER", "95% interval", "iterations", "undetected")
}

func (t *pointTable) print(point errorrate.Point) {
	if t.nameWidth == 0 {
		t.header()
	}
	row := func(bits string, e errorrate.Errors, iterations string, undetected any) {
		t.row(formatDB(point.EbN0), bits, point.Frames, e.FrameErrors,
			formatRate(e.FER, e.FERHigh), formatRate(e.BER, e.BERHigh), formatInterval(e), iterations, undetected)
	}
	row(infoRow, point.Errors, fmt.Sprintf("%.1f", point.MeanIterations), point.Undetected)
	for _, class := range point.Classes {
		row(printable(class.Name), class.Errors, "", "")
	}
	if set := point.Shards; point.Partial && set != nil {
		fmt.Fprintf(t.to, "The point at %s dB is a partial sum: %d of %d shards are finished.\n", formatDB(point.EbN0), len(set.Indices)-len(set.Unfinished), set.Count)
	} else if point.Partial {
		fmt.Fprintf(t.to, "The point at %s dB has not met its stop rule of %s.\n", formatDB(point.EbN0), point.Stop)
	}
}
