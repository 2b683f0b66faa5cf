package aff3ct

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A row is one line of AFF3CT's table of error rates.
type row struct {
	line   int
	values map[string]float64 // by column name, such as "Eb/N0" and "FER"
	// mark is "x" for a point that was cut short, "*" for a progress line, or empty.
	mark string
}

// colourCode matches what a terminal takes for a change of colour.
var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

func cells(line string) []string {
	parts := strings.Split(strings.ReplaceAll(strings.TrimLeft(line, "# \t"), "||", "|"), "|")
	for i, part := range parts {
		parts[i] = strings.TrimSpace(part)
	}
	return parts
}

func number(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return x, nil
}

// heading returns the column names if the line holds them, and else nil.
func heading(line string) []string {
	if !strings.Contains(line, "FRA") {
		return nil
	}
	if names := cells(line); slices.Contains(names, "FER") && slices.Contains(names, "FRA") {
		return names
	}
	return nil
}

// readTable returns the rows in the program's output. Each has the wanted columns.
func readTable(text string, wanted ...string) (rows []row, err error) {
	var names []string
	number := 0
	for line := range strings.Lines(text) {
		number++
		switch found := heading(line); {
		case found != nil && names != nil:
			return nil, fmt.Errorf("line %d starts a second table; give each run a file of its own", number)
		case found != nil:
			names = found
		case names != nil && strings.Contains(line, "|") && !strings.HasPrefix(strings.TrimSpace(line), "#"):
			r, err := readRow(number, line, names, wanted)
			if err != nil {
				return nil, err
			}
			rows = append(rows, r)
		}
	}
	if rows == nil {
		return nil, errors.New("there is no table of error rates, or it has no rows")
	}
	return rows, nil
}

func readRow(line int, text string, names, wanted []string) (r row, err error) {
	texts := cells(text)
	if len(texts) != len(names) {
		// Some published rows lack timings. The rates are in place if a double bar follows FER.
		sound := slices.Index(names, "FER") + 1
		bar := strings.LastIndex(text, "||")
		if bar < 0 || len(cells(text[:bar])) != sound {
			return r, fmt.Errorf("line %d has %d columns, and the heading %d", line, len(texts), len(names))
		}
		names = names[:sound]
	}
	r = row{line: line, values: map[string]float64{}}
	last := &texts[len(texts)-1]
	if words := strings.Fields(*last); len(words) == 2 && (words[1] == "x" || words[1] == "*") {
		*last, r.mark = words[0], words[1]
	}
	for _, name := range wanted {
		column := slices.Index(names, name)
		if column < 0 {
			return r, fmt.Errorf("line %d: the table has no column %s", line, name)
		}
		if r.values[name], err = number(texts[column]); err != nil {
			return r, fmt.Errorf("line %d, column %s: %w", line, name, err)
		}
	}
	return r, nil
}
