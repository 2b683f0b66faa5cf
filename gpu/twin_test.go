//go:build cuda

package gpu

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func eachKernel(t *testing.T, code *ldpc.Code, test func(*testing.T, ldpc.Settings, Kernel)) {
	t.Helper()
	for _, settings := range arithmetics {
		for _, kernel := range kernelsFor(t, code, settings) {
			t.Run(fmt.Sprintf("%s%d-%s", settings.Rule, settings.Bits, kernel), func(t *testing.T) {
				machine(t, testdriver.Config{})
				test(t, settings, kernel)
			})
		}
	}
}

func TestTwinOnThePapersCodes(t *testing.T) {
	plain := design.Paper()
	plain.Plain = true
	specs := []design.Spec{design.Paper().WithMaxRho(0.35), design.Paper().WithMaxRho(0.55), design.Paper().WithMaxRho(0.75), plain}
	for i, spec := range specs {
		code, _, err := design.Build(background, spec)
		must(t, err)
		t.Run(code.Name(), func(t *testing.T) {
			machine(t, testdriver.Config{})
			input := mixedFrames(t, code, sized(3, 301), 0.7, 1.1)
			// The default rule, and one of the others in turn.
			for _, settings := range []ldpc.Settings{arithmetics[0], arithmetics[1+i]} {
				settings.Iterations = sized(8, 50)
				kernels := kernelsFor(t, code, settings)
				if testdriver.Emulated() {
					kernels = kernels[i%len(kernels):][:1]
				}
				for _, kernel := range kernels {
					requireBothEndings(t, requireScalar(t, newDecoder(t, code, settings, kernel), input))
				}
			}
			d := newDecoder(t, code, ldpc.Settings{Iterations: sized(8, 50)})
			requireScalarOutcomes(t, d, newChannel(t, code, 1), frameRange{64, sized(3, 64)})
			for _, device := range d.devices {
				k := device.decode
				t.Logf("%s: %s, %d steps of %d threads, %d registers, %d bytes of shared memory, %d resident frames; %d encoder stages",
					device.Name, k.Entry, k.Steps, k.Threads,
					k.function.Registers, k.SharedBytes, k.resident*k.Frames, device.encoder.Stages)
				if testdriver.Emulated() && (k.Kind != "packed" || k.resident < 5) {
					t.Error("100 KB of shared memory should hold 5 blocks of packed frames")
				}
			}
		})
	}
}

// everyDegree returns a code with a warp's worth of checks of each degree that has its
// own path, a few of the degrees between, and columns of degree 0 and 1.
func everyDegree(t *testing.T, degrees []int) *ldpc.Code {
	t.Helper()
	const n = 4803
	random := rand.New(rand.NewPCG(1, 1))
	rows, columns := [][]int{{}}, []int(nil)
	for _, degree := range degrees {
		for i := range 40 {
			size := degree
			if i%8 == 7 {
				size = 1 + i/8*degree/5
			}
			if len(columns) < size {
				columns = random.Perm(n - 3)[:n/3]
			}
			rows, columns = append(rows, columns[:size]), columns[size:]
		}
	}
	code, err := ldpc.NewCode(ldpc.Definition{N: n, Checks: rows})
	must(t, err)
	return code
}

func TestTwinOnEveryDegree(t *testing.T) {
	unrolled := everyDegree(t, modules.UnrolledDegrees())
	for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.NMS} {
		machine(t, testdriver.Config{})
		d := newDecoder(t, unrolled, ldpc.Settings{Rule: rule, Bits: 8, Iterations: sized(4, 50)}, "packed")
		requireBothEndings(t, requireScalar(t, d, mixedFrames(t, unrolled, sized(7, 301), 0.25, 0.7)))
		must(t, d.Close())
	}
	code := everyDegree(t, append(modules.UnrolledDegrees(), 20, 36))
	input := mixedFrames(t, code, sized(3, 301), 0.25, 0.7)
	eachKernel(t, code, func(t *testing.T, settings ldpc.Settings, kernel Kernel) {
		settings.Iterations = sized(4, 50)
		requireBothEndings(t, requireScalar(t, newDecoder(t, code, settings, kernel), input))
	})
}

func TestTwinOnRandomIrregularCodes(t *testing.T) {
	var seed uint64
	eachKernel(t, testcode.Staircase(t, 1, 64, 32), func(t *testing.T, settings ldpc.Settings, kernel Kernel) {
		for _, maxDegree := range []int{3, 12, 45} {
			seed++
			random := rand.New(rand.NewPCG(seed, 0))
			n := 50 + random.IntN(150)
			code := testcode.Irregular(t, seed, n, 5+random.IntN(n/4), maxDegree)
			if !slices.Contains(kernelsFor(t, code, settings), kernel) && maxDegree > slices.Max(modules.UnrolledDegrees()) {
				continue
			}
			settings.Iterations, settings.NoEarlyStop = 1+random.IntN(sized(5, 50)), seed%4 == 0
			requireScalar(t, newDecoder(t, code, settings, kernel), mixedFrames(t, code, sized(3, 301), 0.4, 0.9))
		}
	})
}

// Strong inputs that contradict each other drive posteriors and messages into their limits.
func TestTwinOnExtremeInput(t *testing.T) {
	code := testcode.QuasiCyclic(t, 1, 12, 6, 12)
	random := rand.New(rand.NewPCG(1, 2))
	frames := sized(4, 400)
	floats, levels := ldpc.NewBatch(code, frames), ldpc.NewBatch(code, frames)
	levels.Quantized = make([]int8, len(levels.LLR))
	for i := range floats.LLR {
		floats.LLR[i] = []float32{0, 0.01, 3, fixed.CertainLLR - 1, fixed.CertainLLR, float32(math.Inf(1))}[random.IntN(6)]
		levels.Quantized[i] = int8(random.Uint32())
		switch frame := i / code.N(); {
		case frame%2 == 1:
			floats.LLR[i] *= float32(1 - 2*random.IntN(2))
		case frame%4 == 2:
			levels.Quantized[i] = []int8{math.MinInt8, -fixed.Certain, fixed.Certain, fixed.Certain - 1}[random.IntN(4)]
		}
	}
	eachKernel(t, code, func(t *testing.T, settings ldpc.Settings, kernel Kernel) {
		settings.Iterations, settings.NoEarlyStop = sized(4, 50), true
		d := newDecoder(t, code, settings, kernel)
		requireScalar(t, d, floats)
		requireScalar(t, d, levels)
	})
}

func TestTwinOnOneEdge(t *testing.T) {
	machine(t, testdriver.Config{})
	code, err := ldpc.NewCode(ldpc.Definition{N: 5, Checks: [][]int{{}, {3}}})
	must(t, err)
	for _, kernel := range kernelsFor(t, code, ldpc.Settings{}) {
		d := newDecoder(t, code, ldpc.Settings{}, kernel)
		requireScalar(t, d, mixedFrames(t, code, 3, 1, 1))
		requireScalarOutcomes(t, d, newChannel(t, code, 0), frameRange{0, 3})
	}
}

func TestTwinOnALongCode(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.Staircase(t, 1, 64800, 32400)
	input := mixedFrames(t, code, sized(1, 41), 0.7, 1.1)
	for _, settings := range []ldpc.Settings{{}, {Rule: ldpc.OMS}} {
		settings.Iterations = sized(2, 20)
		d := newDecoder(t, code, settings)
		if d.devices[0].decode.Kind == "shared" {
			t.Error("the frame cannot fit shared memory")
		}
		requireScalar(t, d, input)
		if settings.Rule == "" {
			requireScalarOutcomes(t, d, newChannel(t, code, 1), frameRange{5, input.Frames})
		}
	}
}

func TestTwinOnTheBlockRowsOfADVBCode(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.DVB(t, 1, 3, 8, 3, 3)
	requireBothEndings(t, requireScalar(t, newDecoder(t, code, ldpc.Settings{Iterations: 8}), mixedFrames(t, code, sized(3, 64), 0.5, 1.1)))
}
