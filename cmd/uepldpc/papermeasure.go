package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/ldpc"
)

func (r *paperRun) measureCurves() error {
	decoder, err := r.decoder.open(r.codes[0].code)
	if err != nil {
		return err
	}
	about := decoder.Describe()
	if err := decoder.Close(); err != nil {
		return err
	}
	fmt.Fprintf(r.text, "Decoder: %s\n\n", describeDecoder(about))
	if about.Backend == scalarBackend && !r.context.IsSet("effort") {
		fmt.Fprintln(r.context.App.ErrWriter, "Note: the scalar decoder is slow. --effort 0.02 gives a first look sooner.")
	}
	plan := errorrate.Plan{EbN0: curveEbN0, MinErrors: r.scale(curveMinErrors), MaxFrames: r.scale(curveMaxFrames)}
	for _, c := range r.codes {
		if c.Curve, err = r.measure(c, r.iterations[0], plan); err != nil {
			return err
		}
	}
	return printCurves(r.text, r.codes)
}

func (r *paperRun) measureGaps() (err error) {
	plan := errorrate.Plan{EbN0: []float64{gapEbN0}, Frames: r.scale(gapFrames)}
	for i, iterations := range r.iterations {
		for _, c := range r.codes {
			if c.Gaps[i], err = r.measure(c, iterations, plan); err != nil {
				return err
			}
		}
	}
	return printGaps(r.text, r.codes)
}

func (r *paperRun) measureLimits() error {
	plan := errorrate.Plan{EbN0: []float64{gapEbN0}, Frames: r.scale(limitFrames)}
	for _, c := range r.codes {
		for _, limit := range r.limits {
			results, err := r.measure(c, limit, plan)
			if err != nil {
				return err
			}
			c.Limits = append(c.Limits, results)
		}
	}
	return nil
}

// measureSpeed times the first code at the last point, for about a second at most.
func (r *paperRun) measureSpeed() (err error) {
	const repeats, longest = 3, 0.1 // seconds
	decoder, err := r.decoder.open(r.codes[0].code)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, decoder.Close()) }()
	bar := newProgress(r.context.App.ErrWriter)
	defer bar.clear()
	r.speeds, err = throughput.Run(r.context.Context, []ldpc.Decoder{decoder}, throughput.Plan{
		EbN0: slices.Max(curveEbN0), Seed: r.seed, Simulation: true, Repeats: repeats,
		Duration: max(time.Millisecond, time.Duration(longest*min(r.effort, 1)*float64(time.Second))),
		Progress: func(fraction float64) { bar.update("timing", fraction) },
	})
	if err == nil {
		r.speeds.Command = commandLine(r.context)
	}
	return err
}

func (r *paperRun) scale(count float64) int64 { return int64(max(1, math.Round(count*r.effort))) }

func (r *paperRun) measure(c *paperCode, iterations int, plan errorrate.Plan) (*errorrate.Results, error) {
	options := r.decoder
	options.settings.Iterations = iterations
	decoder, err := options.open(c.code)
	if err != nil {
		return nil, err
	}
	bar := newProgress(r.context.App.ErrWriter)
	defer bar.clear()
	plan.Seed, plan.Command = r.seed, commandLine(r.context)
	plan.Progress = bar.follow(fmt.Sprintf("%s, %d iterations, ", c.Name, iterations), plan.EbN0, nil)
	results, err := errorrate.Run(r.context.Context, decoder, plan)
	if err = errors.Join(err, decoder.Close()); err != nil {
		return nil, err
	}
	return results, nil
}
