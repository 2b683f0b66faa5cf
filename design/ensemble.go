package design

import (
	"context"

	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/peg"
)

// An Ensemble is the family of all matrices with given node counts. It is what an
// asymptotic analysis sees of a code.
type Ensemble struct {
	// Rate is the information bits over the transmitted bits.
	Rate float64
	// Classes are in column order.
	Classes []EnsembleClass
	Checks  []CheckType
}

// An EnsembleClass is one class of variable nodes.
type EnsembleClass struct {
	Name string
	// Nodes maps a variable degree to a number of columns.
	Nodes map[int]int
	// Punctured counts those of them that are not sent.
	Punctured map[int]int
}

// A CheckType counts the checks with Degrees[j] edges into each class j.
type CheckType struct {
	Degrees []int
	Count   float64
}

// Ensemble designs the degrees and the check profile as [Build] does, but places no
// edge, which makes it far quicker. It takes the parity edges to be spread as evenly
// as the triangle allows, so it does not depend on the Seed. It ignores a Target.
// With a Lifting, it is the ensemble after rounding to blocks.
func (s Spec) Ensemble(ctx context.Context) (Ensemble, error) {
	d, err := newDraft(ctx, s)
	if err != nil {
		return Ensemble{}, err
	}
	if s.Lifting != 0 {
		b, err := d.roundToBlocks(ctx)
		if err != nil {
			return Ensemble{}, err
		}
		return b.inBits().ensemble(b.checks()), nil
	}
	checks, err := d.sketchProfile(ctx)
	if err != nil {
		return Ensemble{}, err
	}
	return d.ensemble(checks), nil
}

// sketchProfile designs the check profile without placing the parity edges.
func (d *draft) sketchProfile(ctx context.Context) ([]exit.Check, error) {
	parity := peg.SketchParity(d.degrees[d.parity()], d.maxRowDegree())
	plan, err := d.designProfile(ctx, fillRows(parity, columnRange(0, d.m()), d.infoEdges()))
	if err != nil {
		return nil, err
	}
	return plan.Checks(), nil
}

func (l layout) ensemble(checks []exit.Check) Ensemble {
	e := Ensemble{Rate: l.rate()}
	for j, name := range l.names {
		e.Classes = append(e.Classes, EnsembleClass{name, l.nodes(j), countDegrees(l.unsent(j))})
	}
	for _, check := range checks {
		e.Checks = append(e.Checks, CheckType(check))
	}
	return e
}
