//go:build cuda

package gpu

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func eachKernel(t *testing.T, test func(*testing.T, ldpc.Settings, layout.Placement)) {
	t.Helper()
	for _, settings := range arithmetics {
		for _, placement := range placements {
			t.Run(fmt.Sprintf("%s%d-%s", settings.Rule, settings.Bits, placement), func(t *testing.T) {
				machine(t, testdriver.Config{})
				test(t, settings, placement)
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
			for _, placement := range placements {
				// The default rule, and one of the others in turn.
				for _, settings := range []ldpc.Settings{arithmetics[0], arithmetics[1+i]} {
					settings.Iterations = sized(8, 50)
					requireBothEndings(t, requireScalar(t, newDecoder(t, code, settings, placement), input))
				}
			}
			d := newDecoder(t, code, ldpc.Settings{Iterations: sized(8, 50)})
			requireScalarOutcomes(t, d, newChannel(t, code, 1), frameRange{64, sized(3, 64)})
			for _, device := range d.devices {
				k := device.decode
				t.Logf("%s: %s, %d steps of %d threads, %d registers, %d bytes of shared memory, %d resident frames; %d encoder stages",
					device.Name, device.plan.Kernel(k.placement), len(device.plan.Steps), device.plan.Threads(),
					k.Registers, k.sharedBytes, k.resident, device.encoder.Stages)
				if testdriver.Emulated() && (k.placement != layout.Shared || k.resident < 4) {
					t.Error("100 KB of shared memory should hold 4 whole frames")
				}
			}
		})
	}
}

// everyDegree returns a code with a warp's worth of checks of each degree that has its
// own path, a few of the degrees between, and columns of degree 0 and 1.
func everyDegree(t *testing.T) *ldpc.Code {
	t.Helper()
	const n = 4803
	random := rand.New(rand.NewPCG(1, 1))
	rows, columns := [][]int{{}}, []int(nil)
	for _, degree := range append(modules.UnrolledDegrees(), 20, 36) {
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
	code := everyDegree(t)
	input := mixedFrames(t, code, sized(3, 301), 0.25, 0.7)
	eachKernel(t, func(t *testing.T, settings ldpc.Settings, placement layout.Placement) {
		settings.Iterations = sized(4, 50)
		requireBothEndings(t, requireScalar(t, newDecoder(t, code, settings, placement), input))
	})
}

func TestTwinOnRandomIrregularCodes(t *testing.T) {
	var seed uint64
	eachKernel(t, func(t *testing.T, settings ldpc.Settings, placement layout.Placement) {
		for _, maxDegree := range []int{3, 12, 45} {
			seed++
			random := rand.New(rand.NewPCG(seed, 0))
			n := 50 + random.IntN(150)
			code := testcode.Irregular(t, seed, n, 5+random.IntN(n/4), maxDegree)
			settings.Iterations, settings.NoEarlyStop = 1+random.IntN(sized(5, 50)), seed%4 == 0
			requireScalar(t, newDecoder(t, code, settings, placement), mixedFrames(t, code, sized(3, 301), 0.4, 0.9))
		}
	})
}

// Strong inputs that contradict each other drive posteriors and messages into their limits.
func TestTwinOnExtremeInput(t *testing.T) {
	code := testcode.Staircase(t, 1, 128, 64)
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
	eachKernel(t, func(t *testing.T, settings ldpc.Settings, placement layout.Placement) {
		settings.Iterations, settings.NoEarlyStop = sized(4, 50), true
		d := newDecoder(t, code, settings, placement)
		requireScalar(t, d, floats)
		requireScalar(t, d, levels)
	})
}

func TestTwinOnOneEdge(t *testing.T) {
	machine(t, testdriver.Config{})
	code, err := ldpc.NewCode(ldpc.Definition{N: 5, Checks: [][]int{{}, {3}}})
	must(t, err)
	for _, placement := range placements {
		d := newDecoder(t, code, ldpc.Settings{}, placement)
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
		if d.devices[0].decode.placement == layout.Shared {
			t.Error("the frame cannot fit shared memory")
		}
		requireScalar(t, d, input)
		if settings.Rule == "" {
			requireScalarOutcomes(t, d, newChannel(t, code, 1), frameRange{5, input.Frames})
		}
	}
}

func TestSmallSharedMemoryMovesTheFrameOut(t *testing.T) {
	code := testcode.Staircase(t, 1, 2048, 1024)
	for size, want := range map[int]layout.Placement{101376: layout.Shared, 4096: layout.Global, 16384: layout.Split} {
		t.Run(string(want), func(t *testing.T) {
			testdriver.Configure(t, testdriver.Config{SharedMemoryOptIn: size})
			d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
			if got := d.devices[0].decode.placement; got != want {
				t.Errorf("%d bytes give %s", size, got)
			}
			requireScalar(t, d, mixedFrames(t, code, 1, 0.7, 0.7))
		})
	}
}

func TestTwinOnTheBlockRowsOfADVBCode(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.DVB(t, 1, 3, 8, 3, 3)
	requireBothEndings(t, requireScalar(t, newDecoder(t, code, ldpc.Settings{Iterations: 8}), mixedFrames(t, code, sized(3, 64), 0.5, 1.1)))
}
