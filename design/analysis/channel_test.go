package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestRegularThresholdsOnOtherChannels(t *testing.T) {
	model := must(OfEnsemble(regular(3, 6)))(t)
	for _, c := range []struct {
		channel                  ldpc.Channel
		want, within, withinEXIT float64
	}{
		{ldpc.Channel{Kind: ldpc.BSC}, 0.084, 0.0005, 0.01},
		{ldpc.Channel{Kind: ldpc.BEC}, 0.4294, 0.0001, 0.01},
		{ldpc.Channel{Modulation: ldpc.QPSK}, 1.100, 0.005, 0.01},
		{ldpc.Channel{Kind: ldpc.Rayleigh}, 3.06, 0.03, 0.1},
	} {
		on := must(model.On(c.channel))(t)
		near(t, c.channel.String(), must(on.Threshold(t.Context(), DensityEvolution))(t), c.want, c.within)
		near(t, c.channel.String()+" by EXIT", must(on.Threshold(t.Context(), EXIT))(t), c.want, c.withinEXIT)
	}
	// The stability condition alone decides for degree 2: 1/(check degree - 1).
	cycles := must(must(OfEnsemble(regular(2, 5)))(t).On(ldpc.Channel{Kind: ldpc.BEC}))(t)
	near(t, "(2, 5)", must(cycles.Threshold(t.Context(), DensityEvolution))(t), 0.25, 0.001)
}

// threeClasses has classes of degrees 6, 3 and 2, on a quarter, a quarter and half of the bits.
func threeClasses(t *testing.T, z int) *ldpc.Code {
	def := lift([][]int{{3, 1, 1, 1}, {3, 2, 1, 1}}, z)
	def.Classes = []ldpc.Class{{Name: "A", Columns: span(0, z)}, {Name: "B", Columns: span(z, z)}, {Name: "C", Columns: span(2*z, 2*z)}}
	return must(ldpc.NewCode(def))(t)
}

func TestAgreesWithSimulationOnEveryChannel(t *testing.T) {
	const z = 2400
	code := threeClasses(t, z)
	t.Run("sent once", func(t *testing.T) { compareWithSimulation(t, code) })
	def := code.Definition()
	def.Sent = slices.Concat(span(z, 3*z), span(z/2, z), span(z, z/4))
	t.Run("punctured and repeated", func(t *testing.T) { compareWithSimulation(t, must(ldpc.NewCode(def))(t)) })
}

func compareWithSimulation(t *testing.T, code *ldpc.Code) {
	const frames, iterations = 48, 4
	model := must(OfCode(code))(t)
	decoder := must(cpu.New(code, ldpc.Settings{Rule: ldpc.SPA, Schedule: ldpc.Flooding, Iterations: iterations}, cpu.Options{}))(t)
	defer func() { _ = decoder.Close() }()
	for link, noise := range map[ldpc.Channel]float64{
		{Modulation: ldpc.QAM16, Mapping: "A,B,C"}:                       3,
		{Modulation: ldpc.QAM16, Mapping: "C,B,A"}:                       3,
		{Modulation: ldpc.PSK8, Mapping: "B,C,A"}:                        2,
		{Modulation: ldpc.QAM64, Mapping: ldpc.Random}:                   5,
		{Modulation: ldpc.QAM256, Mapping: "B,A,C", Kind: ldpc.Rayleigh}: 9,
		{Kind: ldpc.BSC}: 0.08,
		{Kind: ldpc.BEC}: 0.45,
	} {
		predicted := must(must(model.On(link))(t).ErrorRates(t.Context(), DensityEvolution, noise, iterations))(t)[iterations]
		plan := errorrate.Plan{Channel: link, EbN0: []float64{noise}, Frames: frames, Seed: 1}
		if link.Discrete() {
			plan.EbN0, plan.Probability = nil, plan.EbN0
		}
		for c, class := range must(errorrate.Run(t.Context(), decoder, plan))(t).Points[0].Classes {
			// About four standard deviations, and 2% for the grid.
			near(t, fmt.Sprintf("%v, class %d", link, c), predicted[c], class.BER, class.BERHigh-class.BERLow+0.02*class.BER)
		}
	}
}

func TestEXITFollowsTheMapping(t *testing.T) {
	code := threeClasses(t, 64)
	for _, mapping := range []ldpc.Mapping{"A,B,C", "C,B,A", ldpc.Random} {
		model := must(must(OfCode(code))(t).On(ldpc.Channel{Modulation: ldpc.QAM16, Mapping: mapping}))(t)
		want := must(model.Threshold(t.Context(), DensityEvolution))(t)
		near(t, string(mapping), must(model.Threshold(t.Context(), EXIT))(t), want, 0.08)
	}
}

func TestLevelsAreThoseOfThePlaces(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		n := 24 * rapid.IntRange(2, 6).Draw(r, "symbols")
		code := testcode.Staircase(r, 1, n, n/2)
		link := ldpc.Channel{
			Modulation: rapid.SampledFrom(ldpc.Modulations()[1:]).Draw(r, "modulation"),
			Mapping:    rapid.SampledFrom([]ldpc.Mapping{ldpc.Sequential, "C1,C2,C3", "C3, C1, C2"}).Draw(r, "mapping"),
		}
		model, places := must(must(OfCode(code))(t).On(link))(t), must(link.Places(code, 1))(t)
		for c, class := range code.Classes() {
			want := make([]float64, link.Modulation.Levels())
			for place, i := range places {
				if slices.Contains(class.Columns, code.Sent()[i]) {
					want[place%link.Modulation.Bits()/2] += 1 / float64(len(class.Columns))
				}
			}
			if got := *model.classes[c].Levels; !floats.EqualApprox(got, want, 1e-5) {
				r.Fatalf("%s: got %v, want %v", class.Name, got, want)
			}
		}
	})
}

func TestSpreadIsThatOfSimulatedFrames(t *testing.T) {
	const n, frames, ebn0, stepDB = 240, 3000, 6.0, 1.0
	code := testcode.Staircase(t, 1, n, n/2)
	for _, link := range []ldpc.Channel{{Modulation: ldpc.PSK8}, {Modulation: ldpc.QAM64, Kind: ldpc.Rayleigh}} {
		losses := func(db float64) []float64 {
			batch, sent := ldpc.Batch{Frames: frames, LLR: make([]float32, frames*n)}, make([]byte, frames*code.WordBytes())
			must(channel.Open(code, link, 1, db))(t).NewSource().Fill(&batch, sent)
			all := make([]float64, frames)
			for j, llr := range batch.LLR {
				all[j/n] += math.Log1p(math.Exp(float64(llr) * (2*float64(bitmat.Get(sent, j)) - 1)))
			}
			return all
		}
		slope := (stat.Mean(losses(ebn0-stepDB), nil) - stat.Mean(losses(ebn0+stepDB), nil)) / (2 * stepDB)
		want := stat.StdDev(losses(ebn0), nil) / slope
		near(t, link.String(), must(must(OfCode(code))(t).On(link))(t).shortCode(ebn0).SpreadDB, want, 0.06*want)
	}
}

func TestSendingAllTwiceChangesNoThreshold(t *testing.T) {
	quasiCyclic := ldpc.Definition{N: 16, Lifting: 4, Checks: make([][]int, 8)}
	for i := range quasiCyclic.Checks {
		for block := range 4 {
			quasiCyclic.Checks[i] = append(quasiCyclic.Checks[i], 4*block+(i+i/4*block)%4)
		}
	}
	for _, def := range []ldpc.Definition{lift([][]int{{3, 3}}, 64), quasiCyclic} {
		once := modelOf(t, def)
		def.Sent = slices.Repeat(span(0, def.N), 2)
		slices.Reverse(def.Sent)
		for _, method := range []Method{DensityEvolution, EXIT} {
			near(t, "threshold", must(modelOf(t, def).Threshold(t.Context(), method))(t), must(once.Threshold(t.Context(), method))(t), 0.005)
		}
	}
}

func TestChannelsThatCannotBeAnalysed(t *testing.T) {
	model := must(OfEnsemble(regular(3, 6)))(t)
	for _, link := range []ldpc.Channel{
		{Kind: ldpc.Rayleigh, FadingLength: 2}, {Modulation: ldpc.QAM16, MaxLog: true}, {Mapping: "other"}, {Kind: ldpc.BSC, Modulation: ldpc.QPSK},
	} {
		if _, err := model.On(link); !errors.Is(err, ErrInvalid) {
			t.Errorf("%v: got %v", link, err)
		}
	}
}
