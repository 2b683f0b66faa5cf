package search

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	// confirmShare of the budget is kept for the finalists' matrices.
	confirmShare     = 0.25
	finalMatrices    = 3
	trialErrors      = 400
	finalErrors      = 8 * trialErrors
	trialShare       = 1.0 / 200
	finalShare       = confirmShare / float64(len(finalSlacks)*finalMatrices)
	leastTrialFrames = 128
	// edgeFramesPerSecond is what one core roughly decodes in the waterfall. A constant
	// keeps the length of a simulation the same on every machine.
	edgeFramesPerSecond = 5e8
)

// finalSlacks pick the finalists, from bold to safe.
var finalSlacks = [...]float64{usualSlack, 1, 0.86, 0.72}

// A trial is a proposal that has been simulated.
type trial struct {
	proposal
	Candidate
}

// frames returns how many take about a share of the budget.
func (s *searcher) frames(share float64) int64 {
	return max(int64(share*s.Budget.Seconds()*edgeFramesPerSecond/float64(s.most.edges*len(s.points))), leastTrialFrames)
}

// build makes the matrices side by side. One that cannot be built is left nil.
func build(ctx context.Context, specs []design.Spec) (codes []*ldpc.Code, failures error) {
	codes, errs := make([]*ldpc.Code, len(specs)), make([]error, len(specs))
	var group sync.WaitGroup
	for i, spec := range specs {
		group.Go(func() { codes[i], _, errs[i] = design.Build(ctx, spec) })
	}
	group.Wait()
	return codes, errors.Join(errs...)
}

// seed returns the nth of the search's seeds, for a matrix or for noise.
func (s *searcher) seed(n int) uint64 { return rand.NewPCG(^s.Seed, uint64(n)).Uint64() >> 1 }

// try simulates proposals, each on a matrix and noise of its own.
func (s *searcher) try(ctx context.Context, proposals []proposal) error {
	var specs []design.Spec
	for i, p := range proposals {
		spec := p.shape.spec(s.request, s.start)
		spec.Seed = s.seed(s.screened + i)
		specs = append(specs, spec)
	}
	codes, failures := build(ctx, specs)
	for i, code := range codes {
		if code == nil || len(s.trials) > 0 && s.fraction() >= 1-confirmShare {
			continue
		}
		plan := errorrate.Plan{MinErrors: trialErrors, MaxFrames: s.frames(trialShare), Seed: specs[i].Seed}
		measured, err := s.simulate(ctx, code, proposals[i].shape.mapping, plan, s.Budget/20)
		if err != nil {
			return err
		}
		measured.Spec = specs[i]
		s.trials = append(s.trials, &trial{proposals[i], measured})
		s.report(s.fraction(), false)
	}
	if len(s.trials) == 0 {
		return failures
	}
	return ctx.Err()
}

// simulate measures each point within its share of the limit.
func (s *searcher) simulate(ctx context.Context, code *ldpc.Code, on mapping, plan errorrate.Plan, limit time.Duration) (measured Candidate, err error) {
	decoder, err := s.Open(code, ldpc.Settings{Iterations: s.iterations})
	if err != nil {
		return measured, err
	}
	defer func() { err = errors.Join(err, decoder.Close()) }()
	measured.Edges, measured.Channel = code.Edges(), s.medium.channel(on)
	if measured.Channel != nil {
		plan.Channel = *measured.Channel
	}
	frames := plan.MaxFrames
	for _, ebn0 := range s.points {
		plan.EbN0, plan.MaxFrames = []float64{ebn0}, frames
		if ebn0 > s.points[0] {
			plan.MaxFrames *= 3 // errors are rarer there, and frames quicker
		}
		point, err := s.measure(ctx, decoder, plan, limit/time.Duration(len(s.points)))
		if err != nil {
			return measured, err
		}
		for _, c := range point.Classes {
			measured.Rates = append(measured.Rates, Rate{c.Name, ebn0, point.Frames, c.BER, c.BERLow, c.BERHigh, s.bounds[len(measured.Rates)]})
		}
	}
	return measured, nil
}

// measure ends early if the machine is too slow for the plan, but not before it has a frame.
func (s *searcher) measure(ctx context.Context, decoder ldpc.Decoder, plan errorrate.Plan, limit time.Duration) (errorrate.Point, error) {
	limited, stop := context.WithCancel(ctx)
	defer stop()
	deadline := time.Now().Add(limit)
	plan.Progress = func(p errorrate.Progress) {
		if s.Rounds == 0 && p.Frames > 0 && time.Now().After(deadline) {
			stop()
		}
	}
	results, err := errorrate.Run(limited, decoder, plan)
	if errors.Is(err, context.Canceled) {
		err = ctx.Err()
	}
	if err != nil {
		return errorrate.Point{}, err
	}
	return results.Points[0], nil
}

// confirm measures the finalists afresh, and returns them with the winner first. All see
// the same noise, which no trial has seen.
func (s *searcher) confirm(ctx context.Context) (finalists []Candidate, err error) {
	model := s.learn()
	var chosen []*trial
	for _, slack := range finalSlacks {
		ranked := s.ranked(func(p proposal) float64 { return s.cost(model.apply(p), slack) })
		isNew := func(t *trial) bool {
			return !slices.ContainsFunc(chosen, func(c *trial) bool { return c.shape.equals(t.shape) })
		}
		if i := slices.IndexFunc(ranked, isNew); i >= 0 {
			chosen = append(chosen, ranked[i])
		}
	}
	var failures error
	for i, t := range chosen {
		// The first matrix is the one that the winner's file builds.
		specs := slices.Repeat([]design.Spec{t.shape.spec(s.request, s.start)}, finalMatrices)
		for m := range specs {
			specs[m].Seed += uint64(m)
		}
		codes, failed := build(ctx, specs)
		if failed != nil {
			failures = failed
			continue
		}
		finalist := Candidate{Spec: specs[0], Edges: codes[0].Edges(), Channel: s.medium.channel(t.shape.mapping)}
		for m, code := range codes {
			left := (len(chosen)-i)*finalMatrices - m
			plan := errorrate.Plan{MinErrors: finalErrors, MaxFrames: s.frames(finalShare), Seed: s.seed(-1 - m)}
			measured, err := s.simulate(ctx, code, t.shape.mapping, plan, max(s.Budget-time.Since(s.started), s.Budget/10)/time.Duration(left))
			if err != nil {
				return nil, err
			}
			finalist.add(measured)
			s.report(1-confirmShare*float64(left-1)/float64(len(chosen)*finalMatrices), true)
		}
		finalists = append(finalists, finalist)
	}
	if len(finalists) == 0 {
		return nil, fmt.Errorf("no finalist could be built: %w", failures)
	}
	slices.SortStableFunc(finalists, s.compare)
	return finalists, ctx.Err()
}

// add takes in the measurement of one more matrix.
func (c *Candidate) add(other Candidate) {
	if c.Rates == nil {
		c.Rates = other.Rates
		return
	}
	for i, rate := range other.Rates {
		all := &c.Rates[i]
		all.Frames += rate.Frames
		all.BER += (rate.BER - all.BER) * float64(rate.Frames) / float64(all.Frames)
		all.BERLow, all.BERHigh = min(all.BERLow, rate.BERLow), max(all.BERHigh, rate.BERHigh)
	}
}

func (s *searcher) report(fraction float64, confirming bool) {
	if s.Progress != nil {
		s.Progress(Progress{min(fraction, 1), len(s.trials), confirming})
	}
}
