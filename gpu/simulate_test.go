//go:build cuda

package gpu

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/gf2"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// withGap returns a code whose columns all have degree 5, so that much of it is not triangular.
func withGap(t *testing.T) *ldpc.Code {
	t.Helper()
	const n, m = 701, 500
	random := rand.New(rand.NewPCG(1, 3))
	rows := make([][]int, m)
	for j := range n {
		for _, i := range random.Perm(m)[:5] {
			rows[i] = append(rows[i], j)
		}
	}
	code, err := ldpc.NewCode(ldpc.Definition{N: n, Checks: rows})
	must(t, err)
	if gap := len(gf2.ProgramOf(code).Gap); gap <= 64 {
		t.Fatalf("the gap of %d should span several words", gap)
	}
	return code
}

// withUnsentBits punctures and shortens some of a code's columns.
func withUnsentBits(t *testing.T, code *ldpc.Code) *ldpc.Code {
	t.Helper()
	def := code.Definition()
	def.Shortened, def.Punctured, def.Info = def.Info[:5], slices.Clone(def.Info[5:8]), def.Info[5:]
	derived, err := ldpc.NewCode(def)
	must(t, err)
	return derived
}

func TestTwinSimulation(t *testing.T) {
	staircase, gap := testcode.Staircase(t, 1, 203, 100), withGap(t)
	lifted := testcode.QuasiCyclic(t, 1, 12, 6, 13)
	for name, code := range map[string]*ldpc.Code{
		"quasi-cyclic": lifted, "quasi-cyclic with unsent bits": withUnsentBits(t, lifted),
		"staircase": staircase, "staircase with unsent bits": withUnsentBits(t, staircase),
		"gap": gap, "gap with unsent bits": withUnsentBits(t, gap),
		"irregular": testcode.Irregular(t, 1, 90, 40, 35),
	} {
		t.Run(name, func(t *testing.T) {
			machine(t, testdriver.Config{})
			d := newDecoder(t, code, ldpc.Settings{Iterations: sized(3, 50)})
			for _, ebn0 := range []float64{-1.5, 5} {
				requireScalarOutcomes(t, d, newChannel(t, code, ebn0), frameRange{0, 2}, frameRange{125, 3}, frameRange{1<<40 + 31, 2})
			}
		})
	}
}

func TestTwinSimulationOverManyLaunches(t *testing.T) {
	machine(t, testdriver.Config{Devices: 2, Multiprocessors: 1})
	code := testcode.Staircase(t, 1, 64, 32)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
	var ranges []frameRange
	for block := range sized(10, d.about.InFlight/16) {
		ranges = append(ranges, frameRange{int64(block * channel.BlockFrames), channel.BlockFrames - block%3*20})
	}
	requireScalarOutcomes(t, d, newChannel(t, code, 1), ranges...)
}

// Few buckets lie in a tail, so here all are sent down that path.
func TestTwinSimulationInTheTails(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.Staircase(t, 1, 128, 64)
	ch := newChannel(t, code, 0)
	for bucket := range ch.Levels {
		ch.Levels[bucket] = channel.InTail
	}
	requireScalarOutcomes(t, newDecoder(t, code, ldpc.Settings{Iterations: 2}), ch, frameRange{7, 9})
}

func TestSimulationRefusesAnotherCode(t *testing.T) {
	machine(t, testdriver.Config{})
	d := newDecoder(t, testcode.Staircase(t, 1, 64, 32), ldpc.Settings{})
	if _, err := simulate(d, newChannel(t, testcode.Staircase(t, 2, 64, 32), 1), frameRange{0, 1}); err == nil {
		t.Error("no error")
	}
}
