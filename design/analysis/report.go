package analysis

import (
	"cmp"
	"context"
	"math"

	"github.com/uepldpc/uepldpc/design/internal/exit"
)

// A Plan chooses what [Model.Report] predicts. A zero field means its default.
type Plan struct {
	// EbN0 lists the points in dB. By default they span 1 dB from just below the threshold.
	EbN0 []float64
	// Iterations is the number of flooding iterations; the default is 50.
	Iterations int
	// TraceEbN0 is where each iteration is reported. The default is about 0.5 dB above the threshold.
	TraceEbN0 *float64
}

// A Report holds the predictions of both methods.
type Report struct {
	Rate    float64 `json:"rate"`
	Classes []Class `json:"classes"`
	// Structure names what the edge types tell apart: "protograph", "class and degree",
	// "class and low degree", "class", "low degree" or "none".
	Structure  string `json:"structure"`
	EdgeTypes  int    `json:"edge_types"`
	CheckTypes int    `json:"check_types"`
	// Lifting is the lifting size of a quasi-cyclic code, or 0.
	Lifting int `json:"lifting,omitempty"`
	// EXITMethod is "protograph" if EXIT follows each circulant of a base matrix, and
	// "multi-edge" if it follows the edge types of Structure, as density evolution does.
	EXITMethod string `json:"exit_method"`
	// LimitDB is the Eb/N0 at which the capacity of BPSK equals the rate.
	LimitDB float64 `json:"limit_db"`
	// A threshold is nil if decoding never succeeds.
	DensityThreshold *Threshold `json:"density_threshold"`
	EXITThreshold    *Threshold `json:"exit_threshold"`
	ShortCode        ShortCode  `json:"short_code"`
	// Points follow the plan's Eb/N0, after all its iterations.
	Points []Point `json:"points"`
	// Trace follows the iterations from 0, at one Eb/N0.
	Trace []Point `json:"trace"`
}

// A Threshold is the worst channel on which decoding succeeds.
type Threshold struct {
	EbN0  float64 `json:"ebn0"`   // in dB
	Sigma float64 `json:"sigma"`  // the noise's standard deviation
	GapDB float64 `json:"gap_db"` // the distance to the BPSK limit
}

// A Point holds each class's bit error rate by both methods; see [Resolution].
type Point struct {
	EbN0       float64   `json:"ebn0"` // in dB
	Iterations int       `json:"iterations"`
	Density    []float64 `json:"density_ber"`
	EXIT       []float64 `json:"exit_ber"`
}

// Report finds the thresholds, and the error rates against Eb/N0 and against iterations.
func (m *Model) Report(ctx context.Context, plan Plan) (*Report, error) {
	plan.Iterations = cmp.Or(plan.Iterations, 50)
	if err := checkRequest(plan.Iterations, plan.EbN0...); err != nil {
		return nil, err
	}
	r := &Report{
		Rate: m.rate, Classes: append([]Class(nil), m.classes...), LimitDB: rounded(limitDB(m.rate), 3),
		Structure: m.structure, EdgeTypes: m.graph.EdgeTypes, CheckTypes: len(m.graph.Checks),
		Lifting: m.lifting, EXITMethod: "multi-edge",
	}
	if m.base != nil {
		r.EXITMethod = "protograph"
	}
	var err error
	if r.DensityThreshold, err = m.threshold(ctx, DensityEvolution); err != nil {
		return nil, err
	}
	if r.EXITThreshold, err = m.threshold(ctx, EXIT); err != nil {
		return nil, err
	}
	centre := r.LimitDB
	if r.DensityThreshold != nil {
		centre = r.DensityThreshold.EbN0
	}
	r.ShortCode = m.shortCode(centre)
	plan.placeAround(rounded(centre, 1))
	if r.Trace, err = m.trace(ctx, *plan.TraceEbN0, plan.Iterations); err != nil {
		return nil, err
	}
	for _, db := range plan.EbN0 {
		trace, err := m.trace(ctx, db, plan.Iterations)
		if err != nil {
			return nil, err
		}
		r.Points = append(r.Points, trace[plan.Iterations])
	}
	return r, nil
}

func (p *Plan) placeAround(thresholdDB float64) {
	if len(p.EbN0) == 0 {
		for i := -4; i <= 16; i++ {
			p.EbN0 = append(p.EbN0, rounded(thresholdDB+0.05*float64(i), 2))
		}
	}
	if p.TraceEbN0 == nil {
		p.TraceEbN0 = new(rounded(thresholdDB+0.5, 1))
	}
}

func (m *Model) threshold(ctx context.Context, method Method) (*Threshold, error) {
	db, err := m.Threshold(ctx, method)
	if err != nil || math.IsInf(db, 1) {
		return nil, err
	}
	return &Threshold{
		EbN0: rounded(db, 3), Sigma: rounded(math.Sqrt(exit.Sigma2(db, m.rate)), 4),
		GapDB: rounded(rounded(db, 3)-rounded(limitDB(m.rate), 3), 3),
	}, nil
}

func (m *Model) trace(ctx context.Context, ebn0DB float64, iterations int) ([]Point, error) {
	exact, err := m.ErrorRates(ctx, DensityEvolution, ebn0DB, iterations)
	if err != nil {
		return nil, err
	}
	gaussian, err := m.ErrorRates(ctx, EXIT, ebn0DB, iterations)
	if err != nil {
		return nil, err
	}
	points := make([]Point, len(exact))
	for i := range points {
		points[i] = Point{EbN0: ebn0DB, Iterations: i, Density: exact[i], EXIT: gaussian[i]}
	}
	return points, nil
}

func rounded(x float64, decimals int) float64 {
	if x = math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals); x == 0 {
		return 0 // not -0
	}
	return x
}
