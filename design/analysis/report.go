package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A Plan chooses what [Model.Report] predicts. A zero field means its default.
type Plan struct {
	// EbN0 lists the points in dB. By default they span 1 dB from just below the threshold.
	EbN0 []float64
	// Iterations is the number of flooding iterations; the default is 50.
	Iterations int
	// TraceEbN0 is where each iteration is reported. The default is about 0.5 dB above the threshold.
	TraceEbN0 *float64
	// Probability and TraceProbability take the place of those two on the BSC and the BEC.
	Probability      []float64
	TraceProbability *float64
}

// A Report holds the predictions of both methods.
type Report struct {
	Rate    float64 `json:"rate"`
	Classes []Class `json:"classes"`
	// Channel is nil for BPSK in Gaussian noise.
	Channel *ldpc.Channel `json:"channel,omitempty"`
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
	// LimitDB is the Eb/N0 at which the channel's capacity equals the rate; see [ldpc.Channel.Limit].
	LimitDB float64 `json:"limit_db"`
	// LimitProbability takes its place on the BSC and the BEC.
	LimitProbability *float64 `json:"limit_probability,omitempty"`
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
	Sigma float64 `json:"sigma"`  // the noise's standard deviation in each real dimension
	GapDB float64 `json:"gap_db"` // the distance to the limit
	// EsN0 is in dB, and nil for BPSK in Gaussian noise.
	EsN0 *float64 `json:"esn0,omitempty"`
	// Probability is the only field on the BSC and the BEC, and nil elsewhere.
	Probability *float64 `json:"probability,omitempty"`
}

// A Point holds each class's bit error rate by both methods; see [Resolution].
type Point struct {
	EbN0       float64   `json:"ebn0"` // in dB
	Iterations int       `json:"iterations"`
	Density    []float64 `json:"density_ber"`
	EXIT       []float64 `json:"exit_ber"`
	// EsN0 is in dB, and nil for BPSK in Gaussian noise.
	EsN0 *float64 `json:"esn0,omitempty"`
	// Probability takes the place of both ratios on the BSC and the BEC, and is nil elsewhere.
	Probability *float64 `json:"probability,omitempty"`
}

// Report finds the thresholds, and the error rates against Eb/N0 and against iterations.
func (m *Model) Report(ctx context.Context, plan Plan) (*Report, error) {
	plan.Iterations = cmp.Or(plan.Iterations, 50)
	points, traced, err := m.noises(plan)
	if err != nil {
		return nil, err
	}
	r, centre := m.describe()
	if r.DensityThreshold, err = m.threshold(ctx, DensityEvolution, r.LimitDB); err != nil {
		return nil, err
	}
	if r.EXITThreshold, err = m.threshold(ctx, EXIT, r.LimitDB); err != nil {
		return nil, err
	}
	if t := r.DensityThreshold; t != nil {
		centre = *cmp.Or(t.Probability, &t.EbN0)
	}
	r.ShortCode = m.shortCode(centre)
	around, beyond := m.placeAround(centre)
	if r.Trace, err = m.trace(ctx, *cmp.Or(traced, &beyond), plan.Iterations); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		points = around
	}
	for _, noise := range points {
		trace, err := m.trace(ctx, noise, plan.Iterations)
		if err != nil {
			return nil, err
		}
		r.Points = append(r.Points, trace[plan.Iterations])
	}
	return r, nil
}

// noises returns the plan's points and that of its trace, in the channel's own terms.
func (m *Model) noises(p Plan) (points []float64, traced *float64, err error) {
	switch discrete := m.link.Discrete(); {
	case discrete && (len(p.EbN0) > 0 || p.TraceEbN0 != nil):
		return nil, nil, invalid("the %s takes a probability, not Eb/N0", m.link.Kind)
	case !discrete && (len(p.Probability) > 0 || p.TraceProbability != nil):
		return nil, nil, invalid("a probability belongs to the bsc and the bec, not to %v", m.link.Channel)
	}
	points = slices.Concat(p.EbN0, p.Probability)
	return points, cmp.Or(p.TraceEbN0, p.TraceProbability), m.checkRequest(p.Iterations, points...)
}

// describe starts a report with what needs no recursion.
func (m *Model) describe() (r *Report, limit float64) {
	r = &Report{
		Rate: m.rate, Classes: slices.Clone(m.classes),
		Structure: m.structure, EdgeTypes: m.graph.EdgeTypes, CheckTypes: len(m.graph.Checks),
		Lifting: m.lifting, EXITMethod: "multi-edge",
	}
	for j, class := range r.Classes {
		if class.Levels != nil {
			r.Classes[j].Levels = new(slices.Clone(*class.Levels))
		}
	}
	if m.base != nil {
		r.EXITMethod = "protograph"
	}
	if !m.link.Plain() {
		r.Channel = new(m.link.Channel)
	}
	if m.link.Discrete() {
		r.LimitProbability = new(rounded(m.limit(), 4))
		return r, *r.LimitProbability
	}
	r.LimitDB = rounded(m.limit(), 3)
	return r, r.LimitDB
}

// placeAround returns the default points, and that of the trace.
func (m *Model) placeAround(threshold float64) (points []float64, traced float64) {
	if m.link.Discrete() {
		// A step is about a hundredth of the threshold, to one digit.
		decimals := 3 - int(math.Floor(math.Log10(max(threshold, 1e-4))))
		step := rounded(max(threshold, 1e-4)/100, decimals-1)
		for i := 104; i >= 84; i-- {
			if p := rounded(step*math.Round(threshold/step+float64(i-100)), decimals); m.link.CheckNoise(p) == nil {
				points = append(points, p)
			}
		}
		return points, rounded(0.9*threshold, decimals-1)
	}
	for i := -4; i <= 16; i++ {
		points = append(points, rounded(rounded(threshold, 1)+0.05*float64(i), 2))
	}
	return points, rounded(rounded(threshold, 1)+0.5, 1)
}

func (m *Model) threshold(ctx context.Context, method Method, limitDB float64) (*Threshold, error) {
	noise, err := m.Threshold(ctx, method)
	switch {
	case err != nil || math.IsInf(noise, 0):
		return nil, err
	case m.link.Discrete():
		return &Threshold{Probability: new(rounded(noise, 4))}, nil
	}
	sigma2 := exit.Sigma2(noise, m.rate*float64(m.link.Modulation.Bits()))
	return &Threshold{
		EbN0: rounded(noise, 3), EsN0: m.esn0(noise), Sigma: rounded(math.Sqrt(sigma2), 4),
		GapDB: rounded(rounded(noise, 3)-limitDB, 3),
	}, nil
}

func (m *Model) esn0(ebn0DB float64) *float64 {
	if m.link.Plain() {
		return nil
	}
	return new(rounded(m.link.EsN0(ebn0DB, m.rate), 3))
}

func (m *Model) trace(ctx context.Context, noise float64, iterations int) ([]Point, error) {
	exact, err := m.ErrorRates(ctx, DensityEvolution, noise, iterations)
	if err != nil {
		return nil, err
	}
	gaussian, err := m.ErrorRates(ctx, EXIT, noise, iterations)
	if err != nil {
		return nil, err
	}
	points := make([]Point, len(exact))
	for i := range points {
		points[i] = Point{Iterations: i, Density: exact[i], EXIT: gaussian[i]}
		if m.link.Discrete() {
			points[i].Probability = new(noise)
		} else {
			points[i].EbN0, points[i].EsN0 = noise, m.esn0(noise)
		}
	}
	return points, nil
}

func rounded(x float64, decimals int) float64 {
	if x = math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals); x == 0 {
		return 0 // not -0
	}
	return x
}
