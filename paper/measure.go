package paper

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/ldpc"
)

// The work at effort 1 is about 2.7 million frames, most of them at the last two points.
const (
	curveMinErrors = 200
	curveMaxFrames = 150_000
	gapFrames      = 60_000 // below about 20,000, noise reorders similar codes
	gapEbN0        = 1.0
	limitFrames    = 8000 // for each further iteration limit; errors are common at 1.0 dB
)

var curveEbN0 = []float64{0.6, 0.8, 1.0, 1.2, 1.4, 1.5}

func (e *Experiment) measureCurves(ctx context.Context) (err error) {
	plan := errorrate.Plan{EbN0: curveEbN0, MinErrors: e.scale(curveMinErrors), MaxFrames: e.scale(curveMaxFrames)}
	for _, c := range e.Codes {
		if c.Curve, err = e.measure(ctx, c, e.iterations[0], plan); err != nil {
			return err
		}
	}
	return nil
}

func (e *Experiment) measureGaps(ctx context.Context) (err error) {
	plan := errorrate.Plan{EbN0: []float64{gapEbN0}, Frames: e.scale(gapFrames)}
	for i, iterations := range e.iterations {
		for _, c := range e.Codes {
			if c.Gaps[i], err = e.measure(ctx, c, iterations, plan); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Experiment) measureLimits(ctx context.Context) error {
	plan := errorrate.Plan{EbN0: []float64{gapEbN0}, Frames: e.scale(limitFrames)}
	for _, c := range e.Codes {
		c.Limits = nil
		for _, limit := range e.limits {
			results, err := e.measure(ctx, c, limit, plan)
			if err != nil {
				return err
			}
			c.Limits = append(c.Limits, results)
		}
	}
	return nil
}

// measureSpeed times the first code at the last point, for about a second at most.
func (e *Experiment) measureSpeed(ctx context.Context) (err error) {
	const repeats, longest = 3, 0.1 // seconds
	decoder, err := e.open(e.Codes[0].Code, e.iterations[0])
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, decoder.Close()) }()
	e.Throughput, err = throughput.Run(ctx, []ldpc.Decoder{decoder}, throughput.Plan{
		EbN0: slices.Max(curveEbN0), Seed: e.plan.Seed, Simulation: true, Repeats: repeats,
		Duration: max(time.Millisecond, time.Duration(longest*min(e.plan.Effort, 1)*float64(time.Second))),
		Progress: e.plan.Timing,
	})
	if err == nil {
		e.Throughput.Command = e.plan.Command
	}
	return err
}

func (e *Experiment) scale(count float64) int64 {
	return int64(max(1, math.Round(count*e.plan.Effort)))
}

func (e *Experiment) measure(ctx context.Context, c *Code, iterations int, plan errorrate.Plan) (*errorrate.Results, error) {
	decoder, err := e.open(c.Code, iterations)
	if err != nil {
		return nil, err
	}
	plan.Seed, plan.Command = e.plan.Seed, e.plan.Command
	if e.plan.Follow != nil {
		plan.Progress = e.plan.Follow(c.Code, iterations, plan.EbN0)
	}
	results, err := errorrate.Run(ctx, decoder, plan)
	if err = errors.Join(err, decoder.Close()); err != nil {
		return nil, err
	}
	return results, nil
}

func (e *Experiment) open(code *ldpc.Code, iterations int) (ldpc.Decoder, error) {
	settings := e.plan.Settings
	settings.Iterations = iterations
	if code.Lifting() == 0 && code.Arrangement() == nil {
		settings.Layers = ""
	}
	return e.plan.Open(code, settings)
}
