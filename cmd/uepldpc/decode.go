package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/stream"
)

// nearlyAll is the share of failed frames from which the input's form is suspect.
const nearlyAll = 0.9

type decodeOptions struct {
	code    codeOptions
	decoder decoderOptions
	files   streamFiles
	stream  stream.DecodeOptions
	status  string
	json    bool

	payloads payloadOptions
	stopAt   string
	classes  []payload // nil without those two
}

func decodeCommand() *cli.Command {
	var o decodeOptions
	return &cli.Command{
		Name:      "decode",
		Usage:     "decode a file or a pipe of LLRs",
		ArgsUsage: "CODE",
		Description: `Reads an LLR for each transmitted bit, and writes each frame's information bits in order.
Frames that fail are written too; a summary on standard error counts them.

Examples:
  uepldpc decode code.json -i received.f32 -o info.bin --status frames.csv
  uepldpc decode code.json -i sionna.npy --flip-sign --soft npy -o posteriors.npy
  uepldpc decode code.json -i received.f32 --class C1=base.bin --crc 24 --stop-at C1
  uepldpc encode code.json --pad -i photo.jpg | uepldpc channel code.json --ebn0 3 |
    uepldpc decode code.json --unpad -o copy.jpg`,
		Flags: slices.Concat(o.files.flags(), llrFlags(&o.stream.From, &o.stream.AutoScale), []cli.Flag{
			parsedFlag("values", "the input holds `KIND`, not LLRs: bits (0, 1), signs (+1, -1), p1 or p0 (probabilities)", "LLRs", &o.stream.Values,
				oneOf(stream.HardBits, stream.HardSigns, stream.ProbabilityOfOne, stream.ProbabilityOfZero)),
			framesInFlag(&o.stream.FramesIn),
			switchFlag("saturated-certain", "take the extremes of integers (127, -127 and -128 in int8) for known bits", &o.stream.SaturatedCertain),
			switchFlag("erase-missing", "pad a last partial frame with erasures", &o.stream.EraseMissing),
			bitFormatFlag("to", "the output", &o.stream.To),
			parsedFlag("soft", "write posteriors in `FORMAT`: f32, f64, i8, i16, text, npy", "bits", &o.stream.Soft, parseLLRFormat),
			switchFlag("codeword", "write all n columns, not only the information bits", &o.stream.Codeword),
			switchFlag("unpad", "remove what encode --pad appended", &o.stream.Unpad),
			parsedFlag("status", "write each frame's converged flag, iterations and classes' verdicts to `FILE`, as CSV", "none", &o.status, nonEmpty),
			switchFlag("json", "print the summary as JSON", &o.json),
			parsedFlag("stop-at", "end a frame as soon as the CRC of this `CLASS` passes", "none", &o.stopAt, nonEmpty),
		}, o.payloads.flags("write a class's payload to a file of its own, as `NAME=FILE`"), o.code.flags(), o.decoder.flags()),
		Action: o.run,
	}
}

func (o *decodeOptions) run(c *cli.Context) error {
	if err := wantArgs(c, "CODE"); err != nil {
		return err
	}
	code, err := o.code.read(c.Args().First())
	if err != nil {
		return err
	}
	if err := o.resolveClasses(c, code); err != nil {
		return err
	}
	if err := o.check(c); err != nil {
		return err
	}
	o.stream.From.Format = llrFormatOf(o.files.input, o.stream.From.Format)
	return o.files.pump(c, func(w io.Writer, r io.Reader) error { return o.decode(c, code, w, r) },
		layoutRemedy,
		remedy{stream.ErrNotLLRs, "--values bits reads hard decisions"},
		remedy{stream.ErrPartialFrame, "check the code and --llr, or pad it with --erase-missing"},
		remedy{stream.ErrWrongFormat, "--llr takes f32, f64, i8, i16, text or npy"})
}

// writesFrames is false if classes take the place of the usual output.
func (o *decodeOptions) writesFrames() bool {
	return o.files.output != "" || len(o.payloads.files) == 0
}

// furtherOutputs are those besides --output.
func (o *decodeOptions) furtherOutputs() []string {
	paths := []string{o.status}
	for _, p := range o.classes {
		paths = append(paths, p.path)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

func (o *decodeOptions) usesOfStdout() int {
	uses := len(o.furtherOutputs()) - len(slices.DeleteFunc(o.furtherOutputs(), namesStdout))
	if o.writesFrames() && o.files.toStdout() {
		uses++
	}
	return uses
}

func (o *decodeOptions) check(c *cli.Context) error {
	byClass := len(o.payloads.files) > 0
	switch {
	case o.stream.Soft != "" && o.stream.To != "":
		return misuse(c, "give --to for bits or --soft for posteriors, not both")
	case o.stream.Unpad && !byClass && (o.stream.Soft != "" || o.stream.Codeword):
		return misuse(c, "--unpad goes with neither --soft nor --codeword")
	case o.stream.Unpad && !byClass && o.classes != nil:
		return misuse(c, "with --crc each class has padding of its own, so --unpad needs --class NAME=FILE")
	case !o.writesFrames() && (o.stream.Soft != "" || o.stream.Codeword):
		return misuse(c, "--class writes payloads; give --soft or --codeword an --output of its own")
	case o.usesOfStdout() > 1 && byClass:
		return misuse(c, "only one of the classes, --status and --output can go to standard output")
	case o.usesOfStdout() > 1:
		return misuse(c, "--status and the output cannot both go to standard output")
	}
	return o.files.check(c, slices.DeleteFunc(o.furtherOutputs(), namesStdout)...)
}

func (o *decodeOptions) decode(c *cli.Context, code *ldpc.Code, w io.Writer, r io.Reader) (err error) {
	decoder, err := o.decoder.open(code)
	if err != nil {
		return err
	}
	if whole := decoder.Describe().Settings; whole.StopAt != "" {
		whole.StopAt, whole.StopCRC = "", ldpc.NoCRC
		if o.stream.Calibrator, err = cpu.New(code, whole, cpu.Options{Threads: o.decoder.threads}); err != nil {
			return err
		}
	}
	files, table := o.openClasses(c.App.Writer, o.stream.To), statusTable{}
	for _, p := range o.classes {
		table.classes = append(table.classes, classReport{Name: p.class, CRC: p.crc})
	}
	if namesStdout(o.status) {
		table.to = c.App.Writer
	} else if o.status != "" {
		file := &lateFile{path: o.status}
		table.to, files = file, append(files, file)
	}
	if o.stream.ReportBlocks = table.write; o.stream.Soft == "" {
		o.stream.To = bitFormatOf(o.files.output, o.stream.To)
	}
	if !o.writesFrames() {
		w = nil
	}
	summary, err := stream.Decode(c.Context, decoder, w, r, o.stream)
	if err == nil || summary.Frames > 0 {
		err = cmp.Or(err, o.summarize(c, summary, table.classes))
	}
	err = cmp.Or(err, decoder.Close())
	for _, file := range files {
		err = file.finish(err)
	}
	return err
}

type decodeReport struct {
	Frames         int64         `json:"frames"`
	Failed         int64         `json:"failed_frames"`
	Undecided      int64         `json:"undecided_frames"`
	Blank          int64         `json:"blank_frames"`
	MeanIterations float64       `json:"mean_iterations"`
	Warnings       []string      `json:"warnings"`
	Stopped        int64         `json:"stopped_frames,omitempty"`
	Classes        []classReport `json:"classes,omitempty"`
	scaleReport
}

// inputWarnings say where the input may not be what it was taken for.
func inputWarnings(s stream.Summary) []string {
	warnings := []string{}
	switch s.Resembles {
	case stream.HardBits:
		warnings = append(warnings, "every value is 0 or 1, so the input looks like hard bits, not LLRs. Read them with --values bits")
	case stream.HardSigns:
		warnings = append(warnings, "every value is +1, -1 or 0, so the input looks like hard decisions, not LLRs. Read them with --values signs")
	case stream.ProbabilityOfOne:
		warnings = append(warnings, "every value is from 0 to 1, so the input looks like probabilities, not LLRs. Read P(1) with --values p1, and P(0) with --values p0")
	}
	if s.Undecided > 0 && s.Resembles == "" {
		warnings = append(warnings, fmt.Sprintf("%d frames failed because erased bits (LLRs that are or round to 0) stayed undecided", s.Undecided))
	}
	if s.Note != "" {
		warnings = append(warnings, s.Note+". Say which with --frames-in")
	}
	return warnings
}

func (o *decodeOptions) summarize(c *cli.Context, s stream.Summary, classes []classReport) error {
	report := decodeReport{s.Frames, s.Failed, s.Undecided, s.Blank, float64(s.Iterations) / float64(max(s.Frames, 1)), append(inputWarnings(s), classWarnings(s, classes)...), s.Stopped, classes, scaleReport(s.Found)}
	if s.Failed > 0 && s.Resembles == "" && s.Misscaled.Factor == 0 && float64(s.Failed-s.Undecided) >= nearlyAll*float64(s.Frames) {
		sign := "try --flip-sign if positive means bit 1, as in Sionna"
		if o.stream.From.FlipSign {
			sign = "try without --flip-sign"
		}
		report.Warnings = append(report.Warnings, "nearly every frame failed. Unless the signal is too weak, check the sign ("+sign+
			"), "+scaleSuspicion(s)+"--llr and the code")
	}
	if s.Resembles == "" {
		report.Warnings = append(report.Warnings, scaleWarnings(s)...)
	}
	if s.Frames == 0 {
		report.Warnings = append(report.Warnings, "the input holds no frame")
	}
	if s.Blank > 0 {
		report.Warnings = append(report.Warnings, fmt.Sprintf("%d frames had only LLRs that are or round to 0, and came out as zeros. Check --scale", s.Blank))
	}
	if o.json && o.usesOfStdout() > 0 {
		return printJSON(c.App.ErrWriter, report)
	} else if o.json {
		return printJSON(c.App.Writer, report)
	}
	if o.stream.AutoScale {
		fmt.Fprintln(c.App.ErrWriter, foundScale(s.Found))
	}
	fmt.Fprintf(c.App.ErrWriter, "%d of %d frames failed; %.1f iterations a frame.\n", s.Failed, s.Frames, report.MeanIterations)
	if o.stopAt != "" {
		fmt.Fprintf(c.App.ErrWriter, "%d frames stopped at %s.\n", s.Stopped, o.stopAt)
	}
	for _, class := range classes {
		fmt.Fprintf(c.App.ErrWriter, "%s: %d of %d blocks failed.\n", class.Name, class.Failed, s.Frames)
	}
	for _, warning := range report.Warnings {
		fmt.Fprintf(c.App.ErrWriter, "Warning: %s.\n", warning)
	}
	return nil
}
