package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc/stream"
)

type channelOptions struct {
	code   codeOptions
	files  streamFiles
	ebn0   []float64
	stream stream.NoiseOptions
}

func channelCommand() *cli.Command {
	var o channelOptions
	parsePoints := func(text string) ([]float64, error) { return decibels.appendPoints(o.ebn0, text) }
	return &cli.Command{
		Name:      "channel",
		Usage:     "send encoded bits through Gaussian noise, and write their LLRs",
		ArgsUsage: "CODE --ebn0 DB",
		Description: `Sends what encode wrote as BPSK. A frame's noise depends on the seed, Eb/N0 and its number.

Examples:
  uepldpc channel code.json --ebn0 2 -i sent.bin -o received.npy
  uepldpc channel code.json --ebn0 2 --llr i8 --seed 7 < sent.bin > received.i8`,
		Flags: slices.Concat(o.files.flags(), []cli.Flag{
			parsedFlag("ebn0", "Eb/N0 in `DB`", "none; required", &o.ebn0, parsePoints),
			noiseSeedFlag(&o.stream.Seed),
			bitFormatFlag("from", "the input", &o.stream.From),
		}, llrFlags(&o.stream.To), o.code.flags()),
		Action: o.run,
	}
}

func (o *channelOptions) run(c *cli.Context) error {
	if err := o.files.check(c); err != nil {
		return err
	}
	if len(o.ebn0) != 1 {
		return misuse(c, "give --ebn0 one value, such as 1.5")
	}
	o.stream.EbN0, o.stream.To.Format = o.ebn0[0], llrFormatOf(o.files.output, o.stream.To.Format)
	code, err := o.code.read(c.Args().First())
	if err != nil {
		return err
	}
	return o.files.pump(c, func(w io.Writer, r io.Reader) error {
		_, err := stream.AddNoise(c.Context, code, w, r, o.stream)
		return err
	},
		remedy{stream.ErrPartialFrame, "the input must come from encode with the same code, and --from must match its --to"},
		remedy{stream.ErrWrongFormat, "name its format with --from"})
}
