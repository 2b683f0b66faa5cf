package aff3ct

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// statistics says where the table of --sim-stats has its columns. AFF3CT 3 and the
// versions of StreamPU, which prints it for later ones, each have others.
type statistics struct {
	width                       int
	task, timer, calls, latency int
}

// newStatistics takes two lines of the heading. Throughput and latency both have a column
// AVERAGE, and only the units tell them apart.
func newStatistics(names, units []string) (s statistics, err error) {
	if len(units) != len(names) {
		return s, errors.New("no units stand under the columns' names")
	}
	titles := make([]string, len(names))
	for i, name := range names {
		titles[i] = strings.TrimSpace(strings.TrimSuffix(name, " NAME") + " " + units[i])
	}
	find := func(title string) int {
		at := slices.Index(titles, title)
		if err == nil && (at < 0 || slices.Contains(titles[at+1:], title)) {
			err = fmt.Errorf("there must be one column %s", title)
		}
		return at
	}
	s = statistics{len(names), find("TASK"), find("TIMER"), find("CALLS"), find("AVERAGE (us)")}
	return s, err
}

// decoding returns the microseconds of a row that is the decoder's whole task. It takes the
// calls times their mean, as the total has too few digits.
func (s statistics) decoding(row []string) (microseconds float64, found bool, err error) {
	if !slices.ContainsFunc(row, isDecoding) {
		return 0, false, nil
	}
	if len(row) != s.width {
		return 0, false, fmt.Errorf("the row has %d columns, and the heading %d", len(row), s.width)
	}
	if !isDecoding(row[s.task]) || row[s.timer] != "*" {
		return 0, false, nil
	}
	calls, callsErr := number(row[s.calls])
	mean, meanErr := number(row[s.latency])
	if calls < 0 || mean < 0 {
		return 0, false, errors.New("the decoder's calls or latency are negative")
	}
	return calls * mean, true, errors.Join(callsErr, meanErr)
}

func isDecoding(task string) bool { return strings.HasPrefix(task, "decode_siho") }

// decoderMicroseconds returns the time that all threads spent in the decoder.
func decoderMicroseconds(text string) (total float64, err error) {
	var table *statistics
	seen := false
	lines := strings.Split(colourCode.ReplaceAllString(text, ""), "\n")
	for i, line := range lines {
		switch row := cells(line); {
		case slices.Contains(row, "CALLS") && i+1 < len(lines):
			table = new(statistics)
			*table, err = newStatistics(row, cells(lines[i+1]))
		case table != nil:
			microseconds, found, rowErr := table.decoding(row)
			if err = rowErr; found && seen {
				err = errors.New("a second row times a decoder")
			}
			total, seen = total+microseconds, seen || found
		}
		if err != nil {
			return 0, fmt.Errorf("line %d: the table of statistics is not understood: %w", i+1, err)
		}
	}
	if !seen {
		return 0, errors.New("there are no statistics of the decoder, in a table with the columns TASK and CALLS")
	}
	return total, nil
}
