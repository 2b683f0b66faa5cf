package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
)

var plotFormats = []string{"png", "svg", "pdf"}

type plotOptions struct {
	output string
	figure plot.Options
}

func plotCommand() *cli.Command {
	var o plotOptions
	return &cli.Command{
		Name:      "plot",
		Usage:     "draw stored results as error-rate curves",
		ArgsUsage: "RESULTS... -o FILE",
		Description: `Draws the files that ber -o and paper write, with a colour for each file and a line
style for each class. AFF3CT's output and reference files are drawn beside the error
rate of our information bits.

Examples:
  uepldpc plot results.json -o ber.pdf
  uepldpc plot uep.json baseline.json --fer --title "Rate 1/2" -o compare.svg
  uepldpc plot qpsk.json 16qam.json --esn0 --capacity -o modulations.pdf
  uepldpc plot results.json aff3ct-output.txt --fer -o peer.png`,
		Flags: append([]cli.Flag{
			outputFlag("write the figure to `FILE` (.png, .svg or .pdf)", &o.output),
		}, figureFlags("`TEXT` above the figure", &o.figure)...),
		Action: o.run,
	}
}

func figureFlags(titleUsage string, figure *plot.Options) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "title", Usage: titleUsage, Destination: &figure.Title},
		switchFlag("all-classes", "add the classes that hold only parity bits", &figure.AllClasses),
		switchFlag("fer", "add each code's frame error rate", &figure.FER),
		switchFlag("esn0", "put Es/N0 on the axis, in place of Eb/N0", &figure.EsN0),
		switchFlag("capacity", "mark the capacity limit of each channel at its code's rate", &figure.Capacity),
	}
}

func (o *plotOptions) run(c *cli.Context) error {
	switch {
	case c.NArg() == 0:
		return misuse(c, "RESULTS is missing")
	case o.output == "":
		return misuse(c, "-o FILE is missing")
	}
	if err := checkPlot(o.output, c.Args().Slice()...); err != nil {
		return err
	}
	read, err := readMeasurements(c.Args().Slice(), o.figure)
	if err != nil {
		return err
	}
	if read.Throughput != nil {
		return badInput(errors.New("plot draws error rates; show the files of throughput with report, or with throughput --plot"))
	}
	return writePlot(o.output, read.Results, read.Options)
}

func plotFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func checkPlot(path string, others ...string) error {
	if !slices.Contains(plotFormats, plotFormat(path)) {
		return badInput(fmt.Errorf("%q: a plot's name must end in .png, .svg or .pdf", path))
	}
	return checkOutput(path, others...)
}

func writePlot(path string, results []*errorrate.Results, options plot.Options) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		return plot.ErrorRates(w, plotFormat(path), results, options)
	})
}
