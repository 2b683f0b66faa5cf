package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
)

// A checkedWriter keeps its first error, so that a full disk fails the command
// without a check after each print.
type checkedWriter struct {
	to  io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(p)
	}
	return n, w.err
}

// reportWriter gives way to a file that is written to standard output.
func reportWriter(c *cli.Context, outputs ...string) io.Writer {
	if slices.ContainsFunc(outputs, atomicfile.IsStdout) {
		return c.App.ErrWriter
	}
	return c.App.Writer
}

// checkOutput refuses, before any long work, a path that cannot be written or that
// is one of the command's other files.
func checkOutput(path string, others ...string) error {
	for _, other := range others {
		if sameFile(path, other) {
			return badInput(fmt.Errorf("writing %s would overwrite %s; give another name", path, other))
		}
	}
	return badInput(atomicfile.Check(path))
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr != nil || secondErr != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	return first.Mode().IsRegular() && os.SameFile(first, second)
}

func printJSON(w io.Writer, report any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

// printTable aligns rows whose cells are separated by tabs.
func printTable(w io.Writer, rows []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
	return table.Flush()
}

// printable quotes a name from a file if it would break a table or steer the terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}

// formatRate gives the upper bound in place of a rate of 0, which no run can establish.
func formatRate(rate, high float64) string {
	if rate == 0 {
		return fmt.Sprintf("< %.1e", high)
	}
	return fmt.Sprintf("%.2e", rate)
}

func formatInterval(e errorrate.Errors) string {
	if e.BitErrors == 0 {
		return "no errors"
	}
	return fmt.Sprintf("%.1e to %.1e", e.BERLow, e.BERHigh)
}

// formatDB keeps one decimal, so that 1.0 lines up with 0.8.
func formatDB(db float64) string {
	text := strconv.FormatFloat(db, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// formatDegrees lists a map from degree to count or fraction by rising degree.
func formatDegrees[T int | float64](byDegree map[int]T, verb string) string {
	var items []string
	for _, degree := range slices.Sorted(maps.Keys(byDegree)) {
		items = append(items, fmt.Sprintf("%d: "+verb, degree, byDegree[degree]))
	}
	return strings.Join(items, ", ")
}
