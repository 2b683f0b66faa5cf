//go:build cuda

package gpu

import (
	"fmt"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestTwinStopsAtAClass(t *testing.T) {
	code := testcode.WithClass(t, testcode.QuasiCyclic(t, 1, 12, 6, 20), func(j int) bool { return j < 110 && j%5 > 1 })
	turn := 0
	eachKernel(t, code, func(t *testing.T, settings ldpc.Settings, kernel Kernel) {
		turn++
		settings.Iterations, settings.StopAt, settings.StopCRC = 5, "C1", []ldpc.CRC{ldpc.CRC16, ldpc.CRC24, ldpc.CRC32}[turn/2%3]
		block, err := code.Block(settings.StopAt, settings.StopCRC)
		must(t, err)
		input, _ := testcode.BlockFrames(t, code, block, 1, sized(9, 301), 0.7)
		clear(input.LLR[:200]) // a block of zeros must not pass
		if turn%2 == 0 {
			input.Settled = make([]int32, 2*input.Frames)
		}
		got, early := requireScalar(t, newDecoder(t, code, settings, kernel), input), 0
		for f, converged := range got.Converged {
			if !converged && got.Iterations[f] < 5 {
				early++
			}
		}
		if early == 0 || got.Iterations[0] != 5 {
			t.Errorf("the test needs frames that only their CRC ends, and an erased one: %v", got.Iterations)
		}
	})
}

func withClasses(t *testing.T, code *ldpc.Code, classes int) *ldpc.Code {
	t.Helper()
	def := code.Definition()
	def.Classes = make([]ldpc.Class, classes)
	for j := range def.N {
		c := j * classes / def.N
		def.Classes[c] = ldpc.Class{Name: fmt.Sprint("C", c), Columns: append(def.Classes[c].Columns, j)}
	}
	classed, err := ldpc.NewCode(def)
	must(t, err)
	return classed
}

func TestTwinSettles(t *testing.T) {
	code := withClasses(t, testcode.QuasiCyclic(t, 1, 40, 20, 28), 6)
	input := mixedFrames(t, code, sized(3, 301), 0.65, 0.9)
	input.Settled = make([]int32, 6*input.Frames)
	eachKernel(t, code, func(t *testing.T, settings ldpc.Settings, kernel Kernel) {
		settings.Iterations, settings.NoEarlyStop = 5, settings.Rule == ldpc.OMS
		got := requireScalar(t, newDecoder(t, code, settings, kernel), input).Settled
		if slices.Min(got[:6]) == slices.Max(got[:6]) {
			t.Errorf("the test needs classes that settle at different times, and has %v", got)
		}
	})
}

func TestTwinSimulationWatchesItsSample(t *testing.T) {
	machine(t, testdriver.Config{})
	code := withClasses(t, testcode.Staircase(t, 1, 128, 64), 3)
	d, ch := newDecoder(t, code, ldpc.Settings{Iterations: 4}), newChannel(t, code, 2)
	requireScalarOutcomes(t, d, ch, frameRange{sim.WatchedFirst, 5}, frameRange{sim.WatchedFirst - 7, 7}, frameRange{sim.WatchedFirst + 9, 3})
}
