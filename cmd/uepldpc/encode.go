package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc/stream"
)

type encodeOptions struct {
	code   codeOptions
	files  streamFiles
	stream stream.EncodeOptions
}

func encodeCommand() *cli.Command {
	var o encodeOptions
	return &cli.Command{
		Name:      "encode",
		Usage:     "encode a file or a pipe",
		ArgsUsage: "CODE",
		Description: `Reads frames of k bits, and writes the transmitted bits of their codewords.

Examples:
  uepldpc encode code.json --pad -i photo.jpg -o sent.bin
  uepldpc encode code.json --from text --to text < info.txt`,
		Flags: slices.Concat(o.files.flags(), []cli.Flag{
			bitFormatFlag("from", "the input", &o.stream.From),
			bitFormatFlag("to", "the output", &o.stream.To),
			framesInFlag(&o.stream.FramesIn),
			switchFlag("pad", "take any length: append a 1 and zeros, which decode --unpad removes", &o.stream.Pad),
		}, o.code.flags()),
		Action: o.run,
	}
}

func (o *encodeOptions) run(c *cli.Context) error {
	if err := o.files.check(c); err != nil {
		return err
	}
	code, err := o.code.read(c.Args().First())
	if err != nil {
		return err
	}
	o.stream.From, o.stream.To = bitFormatOf(o.files.input, o.stream.From), bitFormatOf(o.files.output, o.stream.To)
	return o.files.pump(c, func(w io.Writer, r io.Reader) error {
		_, err := stream.Encode(c.Context, code, w, r, o.stream)
		return err
	},
		layoutRemedy,
		remedy{stream.ErrPartialFrame, "--pad fills it, and decode --unpad then restores the length"},
		remedy{stream.ErrWrongFormat, "name its format with --from; packed takes any bytes"})
}
