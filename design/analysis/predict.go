package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/uepldpc/uepldpc/design/internal/density"
	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/design/internal/link"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A Method is a way to follow the decoder's messages.
type Method int

const (
	// DensityEvolution follows their whole distribution.
	DensityEvolution Method = iota
	// EXIT takes them to be Gaussian, which is quicker and less exact. On a quasi-cyclic
	// code it is protograph EXIT, which follows each circulant.
	EXIT
)

// Resolution is the smallest error rate that is predicted. Lower ones are given as 0.
const Resolution = 1e-10

const (
	// Decoding succeeds if the error rate falls below decodedRate within mostIterations.
	decodedRate    = 1e-9
	mostIterations = 3000
	// stalledProgress is the relative step that counts as a fixed point. An ensemble moves
	// faster than that from about 0.001 dB above its threshold.
	stalledProgress = 2e-5
	// A threshold is sought between these values of a sent bit's energy over N0, or up to highestOtherDB on other
	// channels than BPSK in Gaussian noise.
	lowestDB, highestDB, highestOtherDB = -30.0, 20.0, 70.0
	// These steps end the bisection.
	thresholdStepDB, thresholdStepProbability = 0.002, 2e-5
	// mostDB bounds the magnitude of an Eb/N0.
	mostDB = 100
)

// A recursion is a method at work on a model; see [density.Evolution].
type recursion interface {
	set(link.Noise)
	Start() []float64
	Step(state, errorRates []float64)
}

type densityRecursion struct{ *density.Evolution }

func (r densityRecursion) set(noise link.Noise) {
	if noise.Laws == nil {
		r.SetNoise(noise.Sigma2)
	} else {
		r.SetLevels(noise.Laws)
	}
}

type protographRecursion struct{ *exit.Flow }

func (r protographRecursion) set(noise link.Noise) { r.SetLevels(noise.Variances()) }

func (m *Model) recursion(method Method) (recursion, error) {
	switch method {
	case DensityEvolution:
		return densityRecursion{density.New(m.graph)}, nil
	case EXIT:
		if m.protograph != nil {
			return protographRecursion{m.protograph.NewFlow()}, nil
		}
		return newGaussian(m.graph), nil
	}
	return nil, invalid("unknown method %d", method)
}

// Threshold returns the Eb/N0 in dB above which decoding succeeds, or +Inf if it never
// does, as when too much is punctured. Success is an error rate below 1e-9 among the
// bits of degree 2 or more, and the stability condition.
//
// On the BSC and the BEC it is the probability below which decoding succeeds, or -Inf.
func (m *Model) Threshold(ctx context.Context, method Method) (float64, error) {
	m = m.seenBy(method)
	r, err := m.recursion(method)
	if err != nil {
		return 0, err
	}
	// A better channel gets at least as far as a worse one did, so it can start from there.
	stuck, weights := r.Start(), m.judgedShares()
	bad, best, step := m.bracket()
	good := best
	for math.Abs(good-bad) > step {
		middle, state := (bad+good)/2, slices.Clone(stuck)
		noise := m.link.At(middle, 1)
		r.set(noise)
		if m.stable(noise) && decodes(ctx, r, state, weights) {
			good = middle
		} else {
			bad, stuck = middle, state
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	switch {
	case good == best:
		return math.Copysign(math.Inf(1), good-bad), nil
	case m.link.Discrete():
		return (bad + good) / 2, nil
	}
	return (bad+good)/2 - 10*math.Log10(m.rate), nil
}

// bracket returns the worst and the best noise, as for a code of rate 1, and a fine step.
func (m *Model) bracket() (worst, best, step float64) {
	repeats := 0
	for _, variable := range m.graph.Variables {
		repeats = max(repeats, variable.Repeats)
	}
	lowest := lowestDB - 10*math.Log10(float64(1+repeats)) // copies add up their energy
	switch {
	case m.link.Kind == ldpc.BSC:
		return 0.5, 0, thresholdStepProbability
	case m.link.Kind == ldpc.BEC:
		return 1, 0, thresholdStepProbability
	case m.link.Plain():
		return lowest, highestDB, thresholdStepDB
	}
	return lowest, highestOtherDB, thresholdStepDB
}

// judgedShares weighs the variable types that decide on success. Lower degrees count only
// if there is nothing else, since they may stay wrong without harm to other bits.
func (m *Model) judgedShares() []float64 {
	least := 0
	for _, variable := range m.graph.Variables {
		least = max(least, min(variable.Degree(), 2))
	}
	shares := make([]float64, len(m.graph.Variables))
	for i, variable := range m.graph.Variables {
		if variable.Degree() >= least {
			shares[i] = variable.Count
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

func decodes(ctx context.Context, r recursion, state, weights []float64) bool {
	rates, before := make([]float64, len(weights)), 1.0
	for i := 0; i < mostIterations && ctx.Err() == nil; i++ {
		r.Step(state, rates)
		now := floats.Dot(weights, rates)
		if now < decodedRate || now > before*(1-stalledProgress) {
			return now < decodedRate
		}
		before = now
	}
	return false
}

// ErrorRates predicts the bit error rate of each class after 0, 1, … flooding iterations,
// up to the given number. The result is indexed by iteration and then by class. The noise is
// Eb/N0 in dB, or the probability of a BSC or BEC.
func (m *Model) ErrorRates(ctx context.Context, method Method, noise float64, iterations int) ([][]float64, error) {
	if err := m.checkRequest(iterations, noise); err != nil {
		return nil, err
	}
	m = m.seenBy(method)
	r, err := m.recursion(method)
	if err != nil {
		return nil, err
	}
	r.set(m.link.At(noise, m.rate))
	state, before, rates := r.Start(), r.Start(), make([]float64, len(m.members))
	history, settled := make([][]float64, iterations+1), false
	for i := range history {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !settled {
			copy(before, state)
			r.Step(state, rates)
			settled = floats.Max(rates) < Resolution || floats.EqualApprox(state, before, 1e-13)
		}
		history[i] = m.byClass(rates)
	}
	return history, nil
}

func (m *Model) byClass(rates []float64) []float64 {
	means := make([]float64, len(m.classes))
	for i, of := range m.members {
		means[of.class] += rates[i] * float64(of.bits) / float64(m.classes[of.class].Size)
	}
	if m.link.Kind == ldpc.BEC {
		floats.Scale(2, means) // a simulation does not guess an erased bit
	}
	for class, mean := range means {
		if mean < Resolution {
			means[class] = 0
		}
	}
	return means
}

func (m *Model) checkRequest(iterations int, noises ...float64) error {
	if iterations < 1 || iterations > ldpc.MaxIterations {
		return invalid("%d iterations; use 1 to %d", iterations, ldpc.MaxIterations)
	}
	for _, noise := range noises {
		if !m.link.Discrete() && !(math.Abs(noise) <= mostDB) {
			return invalid("Eb/N0 is %g dB; use -%d to %[2]d", noise, mostDB)
		}
		if err := m.link.CheckNoise(noise); err != nil {
			return fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	return nil
}
