package layout

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func TestScheduleKeepsTheOrderOfEachColumn(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(10, 600).Draw(t, "n")
		code := testcode.Irregular(t, rapid.Uint64().Draw(t, "seed"), n, rapid.IntRange(1, n/2).Draw(t, "m"), rapid.IntRange(1, 8).Draw(t, "degree"))
		s := NewSchedule(code, ldpc.BlockRows)
		visits := func(groups [][]int) [][]int {
			rows := make([][]int, code.N())
			for _, group := range groups {
				used := map[int]bool{}
				for _, row := range group {
					for _, j := range code.Check(row) {
						if used[j] {
							t.Fatalf("two checks of a step share column %d", j)
						}
						used[j], rows[j] = true, append(rows[j], row)
					}
				}
			}
			return rows
		}
		if !slices.EqualFunc(visits(s.Steps), visits(code.Layers()), slices.Equal) {
			t.Fatal("a column sees its checks in another order")
		}
		if slices.ContainsFunc(s.Steps, func(step []int) bool { return len(step) > s.Threads() }) {
			t.Fatal("a step has more checks than threads")
		}
	})
}

// The kernels clamp these indices, so each table must have reached its limit by its end.
func TestTablesCoverTheRule(t *testing.T) {
	table := newTables(fixed.NewRule(0, 0))
	if last := len(table.Logarithm) - 1; (last-2*fixed.WeightOne)/4 < len(fixed.LogComplement) {
		t.Error("Logarithm is too short")
	}
	if len(table.Jacobian) <= len(fixed.Jacobian) {
		t.Error("Jacobian is too short")
	}
	if int(table.Raised[fixed.Certain])+int(slices.Max(table.Logarithm[:])) >= len(table.ToWeakest) {
		t.Error("ToWeakest is too short")
	}
}

func TestAStaircaseEncodesInFewStages(t *testing.T) {
	const side = 64
	if got := NewEncoder(testcode.Staircase(t, 1, 2*side*side, side*side)).Stages; got > 3*side {
		t.Errorf("%d stages for %d checks", got, side*side)
	}
}

func TestTheStagesOfAQuasiCyclicCodeDoNotGrowWithZ(t *testing.T) {
	for _, z := range []int{16, 384} {
		def, err := testcode.Extended(1, 22, 4, 42, z).Definition()
		if err != nil {
			t.Fatal(err)
		}
		code, err := ldpc.NewCode(def)
		if err != nil {
			t.Fatal(err)
		}
		if got := NewEncoder(code).Stages; got > 16 {
			t.Errorf("%d stages for Z = %d", got, z)
		}
	}
}

// bytes.cuh has the weights from the eighth on as constants, and no clamps.
func TestByteTablesCoverTheRule(t *testing.T) {
	if last := fixed.Weight[7:]; !slices.Equal(bytes.TrimRight(last, "\x00"), []uint8{1, 1, 1}) {
		t.Error("the last weights are not those of the kernel")
	}
	degree := slices.Max(modules.CyclicDegrees())
	if (degree-1)*fixed.WeightOne >= len(byteTables{}.Logarithm) || degree/2*fixed.WeightOne > 255 {
		t.Error("the weights of a check overflow")
	}
}

func TestEveryCodeOfNRGetsTheCyclicKernel(t *testing.T) {
	sizes := map[int]bool{}
	for k := 12; k <= 8448; k += 1 + k/16 {
		for _, n := range []int{3 * k, k + k/4} {
			code, err := standard.Code(fmt.Sprintf("nr:k=%d,n=%d", k, n))
			if err != nil {
				t.Fatal(err)
			}
			if sizes[code.Lifting()*n/k] {
				continue
			}
			sizes[code.Lifting()*n/k] = true
			plan, err := NewPlan(code, ldpc.Settings{Bits: 8, Layers: ldpc.BlockRows})
			if err != nil || plan.Kernels[0].Kind != Cyclic {
				t.Errorf("k = %d, n = %d, Z = %d: %v, %v", k, n, code.Lifting(), plan.Kernels[0].Kind, err)
			}
		}
	}
}
