package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/internal/noise"
)

type failureList struct {
	Points  []pointFailures `json:"points"`
	columns noiseColumns
}

// pointFailures has the names of a results file.
type pointFailures struct {
	noise.Fields
	level float64
	failures
	Undetected       int64      `json:"undetected_errors"`
	UndetectedFrames []int64    `json:"undetected_frames"`
	Classes          []failures `json:"classes"`
}

type failures struct {
	Name   string  `json:"name,omitempty"`
	Count  int64   `json:"frame_errors"`
	Frames []int64 `json:"failed_frames"`
}

func (o *replayOptions) listFailures(c *cli.Context) error {
	for _, name := range c.LocalFlagNames() {
		if !slices.Contains([]string{"list", "ebn0", "esn0", "probability", "json"}, name) {
			return misuse(c, "--list takes only --ebn0, --esn0, --probability and --json, not --%s", name)
		}
	}
	if err := wantArgs(c, "RESULTS"); err != nil {
		return err
	}
	results, points, err := o.readPoints(c, c.Args().First())
	if err != nil {
		return err
	}
	neverNull := func(frames []int64) []int64 { return append([]int64{}, frames...) }
	list := failureList{Points: []pointFailures{}, columns: columnsOf(results)}
	for _, point := range points {
		entry := pointFailures{
			Fields: list.columns.Fields(point.Noise()), level: point.Noise(),
			failures:   failures{Count: point.FrameErrors, Frames: neverNull(point.FailedFrames)},
			Undetected: point.Undetected, UndetectedFrames: neverNull(point.UndetectedFrames),
		}
		for _, class := range point.Classes {
			entry.Classes = append(entry.Classes, failures{class.Name, class.FrameErrors, neverNull(class.FailedFrames)})
		}
		list.Points = append(list.Points, entry)
	}
	if o.json {
		return printJSON(c.App.Writer, list)
	}
	return printTable(c.App.Writer, list.rows())
}

func (l failureList) rows() []string {
	rows := []string{strings.Join(l.columns.headings(), "\t") + "\tbits\tframe errors\tfirst frames"}
	for _, point := range l.Points {
		info, undetected := failures{infoRow, point.Count, point.Frames}, failures{"undetected", point.Undetected, point.UndetectedFrames}
		for _, f := range slices.Concat([]failures{info}, point.Classes, []failures{undetected}) {
			frames := "-"
			if len(f.Frames) > 0 {
				frames = joinNumbers(f.Frames, " ")
			}
			rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%s", strings.Join(l.columns.cells(point.level), "\t"), printable(f.Name), f.Count, frames))
		}
	}
	return rows
}
