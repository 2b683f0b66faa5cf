package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/internal/noise"
)

const (
	maxSeconds  = 3600
	defaultEbN0 = 1.5
)

type throughputOptions struct {
	code              codeOptions
	cases             throughputCases
	noise             noiseOptions
	plan              throughput.Plan
	seconds           float64
	output, csv, plot string
	json              bool
}

func throughputCommand() *cli.Command {
	var o throughputOptions
	return &cli.Command{
		Name:      "throughput",
		Usage:     "time the decoders, with the error rate beside each speed",
		ArgsUsage: "CODE",
		Description: `Times every combination of --backend, --rule, --bits, --threads, --kernel and --batch, which take
lists here, from LLRs in memory to bits in memory. The cases take turns, so compare
speeds within one run.

Examples:
  uepldpc throughput code.json
  uepldpc throughput code.json --sweep --csv speed.csv --plot speed.pdf
  uepldpc throughput code.json --threads 1 --aff3ct ./aff3ct
  uepldpc throughput code.json --kernel all --kernel-alone --llr i8
  uepldpc throughput code.json --rule oms --bits 8,16 --iterations 10 --no-early-stop`,
		Flags: slices.Concat(o.noise.singleFlags("1.5, and more by what the channel needs over BPSK"), []cli.Flag{
			parsedFlag("batch", "`SIZES` in frames that a caller waits for, or stream", "stream", &o.plan.Batches, listOf(parseBatch)),
			parsedFlag("llr", "`TYPE` of the LLRs handed over: f32, or i8 as a modem has them", "f32", &o.plan.Quantized, parseIsQuantized),
			switchFlag("simulation", "add the speed of ber, with its channel and counting", &o.plan.Simulation),
			switchFlag("kernel-alone", "add the speed of each GPU kernel without the copies to and from the host", &o.plan.KernelAlone),
			parsedFlag("aff3ct", "`PATH` of an AFF3CT program, to time beside ours", "none", &o.plan.AFF3CT, nonEmpty),
			parsedFlag("repeats", "`N` timings of each case", "7", &o.plan.Repeats, upTo(1000)),
			parsedFlag("duration", "`SECONDS` for each timing", "0.2", &o.seconds, positive(maxSeconds)),
			noiseSeedFlag(&o.plan.Seed),
			outputFlag("write the report to `FILE` as JSON", &o.output),
			&cli.StringFlag{Name: "csv", Usage: "write the table to `FILE` as CSV", Destination: &o.csv},
			&cli.StringFlag{Name: "plot", Usage: "draw the speeds in `FILE` (.png, .svg or .pdf)", Destination: &o.plot},
			jsonFlag(&o.json),
		}, o.code.flags(), o.cases.flags()),
		Action: o.run,
	}
}

func parseOnePoint(text string) (float64, error) {
	points, err := decibels.appendPoints(nil, text)
	if err != nil || len(points) != 1 {
		return 0, cmp.Or(err, errors.New("give one value"))
	}
	return points[0], nil
}

func parseIsQuantized(text string) (bool, error) {
	if text != "f32" && text != "i8" {
		return false, errors.New("use f32 or i8")
	}
	return text == "i8", nil
}

func parseBatch(text string) (int, error) {
	if text == string(throughput.StreamMode) {
		return 0, nil
	}
	return upTo(1 << 24)(text)
}

func (o *throughputOptions) run(c *cli.Context) (err error) {
	if err := o.check(c); err != nil {
		return err
	}
	code, err := o.code.read(c.Args().First())
	if err != nil {
		return err
	}
	scale, _, err := o.noise.points(code)
	if err != nil {
		return err
	}
	if o.plan.Channel = scale.Channel; o.noise.count() == 0 {
		o.plan.EbN0 = scale.RoundNoise(defaultEbN0 + scale.Penalty())
	} else {
		o.plan.EbN0, o.plan.EsN0, o.plan.Probability = o.noise.single()
	}
	decoders, err := o.cases.open(code)
	for _, decoder := range decoders {
		defer func() { err = errors.Join(err, decoder.Close()) }()
	}
	if err != nil {
		return err
	}
	if o.cases.sweep && o.plan.Batches == nil {
		o.plan.Batches = []int{0, 1, 64, min(4096, (1<<25)/code.N())}
	}
	bar := newProgress(c.App.ErrWriter)
	o.plan.Duration = time.Duration(o.seconds * float64(time.Second))
	o.plan.Progress = func(fraction float64) { bar.update("timing", fraction) }
	report, err := throughput.Run(c.Context, decoders, o.plan)
	bar.clear()
	if err != nil {
		return err
	}
	report.Command = commandLine(c)
	return o.write(reportWriter(c, o.output, o.csv, o.plot), report)
}

func (o *throughputOptions) check(c *cli.Context) error {
	if err := wantArgs(c, "CODE"); err != nil {
		return err
	}
	err := o.noise.check(c, false)
	if o.noise.count() > 0 || o.noise.channel.Discrete() {
		err = o.noise.checkSingle(c)
	}
	if err != nil {
		return err
	}
	taken := []string{c.Args().First()}
	for _, file := range []struct {
		flag, path string
		check      func(string, ...string) error
	}{{"output", o.output, checkOutput}, {"csv", o.csv, checkOutput}, {"plot", o.plot, checkPlot}} {
		if !c.IsSet(file.flag) {
			continue
		}
		if err := file.check(file.path, taken...); err != nil {
			return err
		}
		taken = append(taken, file.path)
	}
	return nil
}

func (o *throughputOptions) write(out io.Writer, report *throughput.Report) (err error) {
	if o.json {
		err = report.Write(out)
	} else {
		err = printSpeeds(out, report)
	}
	asPlot := func(w io.Writer) error { return plot.Throughput(w, plotFormat(o.plot), report) }
	for path, write := range map[string]func(io.Writer) error{o.output: report.Write, o.csv: report.WriteCSV, o.plot: asPlot} {
		if path != "" {
			err = errors.Join(err, atomicfile.Write(path, write))
		}
	}
	return err
}

func printSpeeds(w io.Writer, r *throughput.Report) error {
	stop := fmt.Sprintf("up to %d iterations", r.Results[0].Iterations)
	if r.Results[0].NoEarlyStop {
		stop = fmt.Sprintf("%d fixed iterations", r.Results[0].Iterations)
	}
	if order := r.Results[0].Layers; order != "" {
		stop += ", layers: " + string(order)
	}
	point := noise.Scale{Channel: r.Channel, Rate: r.Code.Rate}.Setting(formatDB, r.Noise())
	fmt.Fprintf(w, "%s: n = %d, k = %d, %s, %s; medians of %d repeats\n",
		printable(cmp.Or(r.Code.Name, "code")), r.Code.N, r.Code.K, printable(point), stop, r.Repeats)
	var named []string
	rows := []string{"case\tcoded Mbit/s\trange\tinfo Mbit/s\tedges/ns\titerations\tFER\tframes\tlatency in ms: 50%, 90%, 99%"}
	for _, s := range r.Results {
		if s.Hardware != "" && !slices.Contains(named, s.Hardware) {
			named = append(named, s.Hardware)
			fmt.Fprintln(w, printable(s.Hardware))
		}
		work, latency := "-\t-", "-"
		if s.MeanIterations > 0 {
			work = fmt.Sprintf("%.2f\t%.1f", s.EdgeUpdatesPerNs, s.MeanIterations)
		}
		if l := s.Latency; l != nil {
			latency = fmt.Sprintf("%.3g, %.3g, %.3g", l.P50/1e3, l.P90/1e3, l.P99/1e3)
		}
		rows = append(rows, fmt.Sprintf("%s\t%.1f\t%.1f to %.1f\t%.1f\t%s\t%s\t%d\t%s",
			s, s.CodedMbps, s.CodedMbpsLow, s.CodedMbpsHigh, s.InfoMbps, work, formatRate(s.FER, s.FERHigh), s.Frames, latency))
	}
	fmt.Fprintln(w)
	return errors.Join(printTable(w, rows), printRatios(w, r), printKernelChoices(w, r))
}

func printRatios(w io.Writer, r *throughput.Report) error {
	if len(r.Ratios) == 0 {
		return nil
	}
	rows := []string{"case\tagainst\ttimes as fast\trange"}
	for _, ratio := range r.Ratios {
		rows = append(rows, fmt.Sprintf("%s\t%s\t%.2f\t%.2f to %.2f", r.Results[ratio.Case], r.Results[ratio.Baseline], ratio.Ratio, ratio.Low, ratio.High))
	}
	fmt.Fprintln(w)
	return printTable(w, rows)
}
