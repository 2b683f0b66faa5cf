// Package paper repeats the experiment of "Multi-Edge type Unequal Error Protection
// LDPC Codes": it designs the codes and a quasi-cyclic rival, measures them, and writes
// plots and a report.
package paper

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

const (
	// MaxEffort is the largest [Plan.Effort].
	MaxEffort = 1e6

	longRunFactor = 4 // 200 iterations against 50
)

var (
	caps = []float64{0.35, 0.55, 0.75}
	// limitFactors give the further limits: 5, 10 and 20 below 50.
	limitFactors = []float64{0.1, 0.2, 0.4}
)

// A Plan says how the experiment is run. The zero value works.
type Plan struct {
	// Settings are the decoder's. Their layer order applies to the quasi-cyclic code alone.
	Settings ldpc.Settings
	// Effort multiplies all counts of frames and errors; the default is 1.
	Effort float64
	// Seed chooses the data and the noise.
	Seed uint64
	// Command is the command line to record, if there is one.
	Command []string
	// Folder, if not empty, keeps the run as it goes, and gets all files at its end. A run with the same
	// settings, effort and seed is resumed there. Any other is first moved into a subfolder.
	Folder string
	// Note, if not nil, is told what becomes of a run that the folder holds.
	Note func(text string)
	// Open makes the decoders. The default is [backend.Open] with no options.
	Open func(*ldpc.Code, ldpc.Settings) (ldpc.Decoder, error)
	// Follow, if not nil, gives the [errorrate.Plan.Progress] of each simulation.
	Follow func(code *ldpc.Code, iterations int, ebn0 []float64) func(errorrate.Progress)
	// Timing is the [throughput.Plan.Progress].
	Timing func(fraction float64)
	// Done, if not nil, is called after each stage. An error ends the run.
	Done func(Stage) error
}

// A Stage is a part of the experiment.
type Stage int

// The stages, in their order, and what each fills in.
const (
	Design Stage = iota // [Code.Code] and [Code.Report]
	Curves              // [Code.Curve]
	Gaps                // [Code.Gaps]
	Limits              // [Code.Limits]
	Speed               // [Experiment.Throughput]
)

// A Code gathers what is known about one of the codes.
type Code struct {
	// Stem starts the names of its files.
	Stem   string
	Spec   design.Spec
	Code   *ldpc.Code
	Report *design.Report
	// Curve runs from 0.6 dB for as long as errors can be expected, at most to 1.5 dB.
	Curve *errorrate.Results
	// Gaps are runs at 1.0 dB, with the plan's iterations and with four times as many.
	Gaps [2]*errorrate.Results
	// Limits are shorter runs at 1.0 dB under lower iteration limits.
	Limits []*errorrate.Results
}

// An Experiment is filled in by [Experiment.Run].
type Experiment struct {
	// Codes are the paper's by rising cap, the plain baseline, and [design.TunedQC].
	Codes []*Code
	// Throughput is that of the first code.
	Throughput *throughput.Report

	plan       Plan
	resolved   ldpc.Settings
	iterations [2]int
	limits     []int
	finished   bool
}

// New checks the plan. Its error wraps [ldpc.ErrInvalidSettings] or [errorrate.ErrInvalidPlan].
func New(plan Plan) (*Experiment, error) {
	settings, err := plan.Settings.Resolve()
	if err != nil {
		return nil, err
	}
	if plan.Effort = cmp.Or(plan.Effort, 1); !(plan.Effort > 0 && plan.Effort <= MaxEffort) {
		return nil, fmt.Errorf("%w: an effort of %g; it must be above 0 and at most %g", errorrate.ErrInvalidPlan, plan.Effort, MaxEffort)
	}
	if plan.Open == nil {
		plan.Open = func(code *ldpc.Code, settings ldpc.Settings) (ldpc.Decoder, error) {
			return backend.Open(code, settings, backend.Options{})
		}
	}
	if plan.Note == nil {
		plan.Note = func(string) {}
	}
	e := &Experiment{Codes: codes(), plan: plan, resolved: settings, iterations: [2]int{settings.Iterations, longRunFactor * settings.Iterations}}
	if e.iterations[1] > ldpc.MaxIterations {
		return nil, fmt.Errorf("%w: the experiment also runs %d times the iterations, so the most is %d",
			errorrate.ErrInvalidPlan, longRunFactor, ldpc.MaxIterations/longRunFactor)
	}
	for _, factor := range limitFactors {
		if limit := int(factor * float64(settings.Iterations)); limit > 0 && !slices.Contains(e.limits, limit) {
			e.limits = append(e.limits, limit)
		}
	}
	return e, nil
}

func codes() (all []*Code) {
	for _, maxRho := range caps {
		all = append(all, &Code{Stem: fmt.Sprintf("cap-%g", maxRho), Spec: design.Paper().WithMaxRho(maxRho)})
	}
	plain := design.Paper()
	plain.Plain = true
	return append(all, &Code{Stem: "plain", Spec: plain}, &Code{Stem: "tuned-qc", Spec: design.TunedQC()})
}

// Run goes through all stages.
func (e *Experiment) Run(ctx context.Context) error {
	e.finished = false
	for _, c := range e.Codes {
		*c = Code{Stem: c.Stem, Spec: c.Spec}
	}
	if e.plan.Folder != "" {
		release, err := e.openFolder()
		if err != nil {
			return err
		}
		defer release()
	}
	for stage, run := range []func(context.Context) error{
		Design: e.design, Curves: e.measureCurves, Gaps: e.measureGaps, Limits: e.measureLimits, Speed: e.measureSpeed,
	} {
		err := run(ctx)
		if err == nil && e.plan.Done != nil {
			err = e.plan.Done(Stage(stage))
		}
		if err != nil {
			return err
		}
	}
	if e.finished = true; e.plan.Folder == "" {
		return nil
	}
	return e.Save(e.plan.Folder)
}

// design builds the missing codes side by side, as each takes one core.
func (e *Experiment) design(ctx context.Context) error {
	var group sync.WaitGroup
	errs := make([]error, len(e.Codes))
	for i, c := range e.Codes {
		if c.Code != nil {
			continue
		}
		group.Go(func() {
			code, report, err := design.Build(ctx, c.Spec)
			if err == nil && e.plan.Folder != "" {
				err = codefile.Write(e.path(c.codeFile()), code)
			}
			if errs[i] = err; err == nil {
				c.Code, c.Report = code, report
			}
		})
	}
	group.Wait()
	if err := e.keep(recordName, e.writeRecord); err != nil {
		return err
	}
	return cmp.Or(errs...)
}
