package design

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustBuild(t *testing.T, spec Spec) (*ldpc.Code, *Report) {
	t.Helper()
	code, report, err := Build(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	checkStructure(t, spec, code, report)
	if report.FourCycles != 0 {
		t.Fatalf("%d cycles of length 4", report.FourCycles)
	}
	return code, report
}

// checkStructure checks what Build promises of every code.
func checkStructure(t failer, spec Spec, code *ldpc.Code, report *Report) {
	t.Helper()
	if spec.designsDegrees() {
		spec = recordedSpec(t, code)
	}
	l, err := newLayout(spec)
	if err != nil || code.N() != spec.N || !slices.Equal(code.Info(), columnRange(0, l.k)) {
		t.Fatalf("n = %d, k = %d, error %v", code.N(), code.K(), err)
	}
	if cycles, ok := code.Cycles(4); !ok || cycles != report.FourCycles {
		t.Fatalf("%d cycles of length 4, but the report has %d", cycles, report.FourCycles)
	}
	for j, class := range code.Classes()[:l.parity()] {
		if !slices.Equal(columnWeights(code, class), l.degrees[j]) {
			t.Fatalf("class %s lacks its degrees", class.Name)
		}
	}
	for i := range code.M() {
		if top := code.Column(code.K() + i)[0]; top != i {
			t.Fatalf("parity column %d starts in row %d", i, top)
		}
	}
}

func recordedSpec(t failer, code *ldpc.Code) Spec {
	t.Helper()
	var stored record
	if err := json.Unmarshal(code.Definition().Design, &stored); err != nil {
		t.Fatalf("%v", err)
	}
	return stored.Spec
}

func columnWeights(code *ldpc.Code, class ldpc.Class) []int {
	var weights []int
	for _, column := range class.Columns {
		weights = append(weights, len(code.Column(column)))
	}
	return weights
}

func histogram(values []int) map[int]int {
	counts := map[int]int{}
	for _, value := range values {
		counts[value]++
	}
	return counts
}

func edgesInto(code *ldpc.Code, row, class int) int {
	columns, edges := code.Classes()[class].Columns, 0
	for _, column := range code.Check(row) {
		if column >= columns[0] && column <= columns[len(columns)-1] {
			edges++
		}
	}
	return edges
}

func matrixRho(code *ldpc.Code, class int) map[int]float64 {
	rho, total := map[int]float64{}, 0.0
	for row := range code.M() {
		s := edgesInto(code, row, class)
		rho[s], total = rho[s]+float64(s), total+float64(s)
	}
	for s := range rho {
		rho[s] /= total
	}
	return rho
}

func sampleSpec(t *testing.T) Spec {
	t.Helper()
	spec, err := ReadSpec("testdata/spec-v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestThreeInformationClasses(t *testing.T) {
	spec := sampleSpec(t)
	code, report := mustBuild(t, spec)
	checkClose(t, "the fixed rho", report.Classes[2].Rho, spec.Classes[2].Rho, 1e-6)
	for j, class := range spec.Classes {
		if largest := slices.Max(slices.Collect(maps.Values(report.Classes[j].Rho))); class.MaxRho != nil && largest > *class.MaxRho+1e-6 {
			t.Errorf("%s: rho = %v exceeds its cap", class.Name, report.Classes[j].Rho)
		}
		checkClose(t, "the matrix's rho of "+class.Name, matrixRho(code, j), report.Classes[j].Rho, 0.05)
	}
	var stored record
	if err := json.Unmarshal(code.Definition().Design, &stored); err != nil {
		t.Fatal(err)
	}
	if want := (record{1, spec, report}); !reflect.DeepEqual(stored, want) {
		t.Errorf("stored %+v, want %+v", stored, want)
	}
}

// A change of this hash means that published seeds no longer give their matrices.
func TestSeedFixesTheMatrix(t *testing.T) {
	const want = "7c196ca16baa72b0fd68c523d15db9517b6755ef2357bc0fa295239c51db2ec5"
	spec := sampleSpec(t)
	if code, _ := mustBuild(t, spec); code.Hash() != want {
		t.Errorf("hash = %s", code.Hash())
	}
	spec.Seed++
	if code, _ := mustBuild(t, spec); code.Hash() == want {
		t.Error("another seed gives the same matrix")
	}
}

func TestInfeasibleSpecsSayWhy(t *testing.T) {
	fixed := func(rho map[int]float64) func(*Spec) {
		return func(s *Spec) { s.Classes[1].MaxRho, s.Classes[1].Rho = nil, rho }
	}
	for _, c := range []struct {
		change func(*Spec)
		want   string
	}{
		{func(s *Spec) { *s = s.WithMaxRho(0.1) }, "cannot add up to 1; raise max_rho to 0.16"},
		{func(s *Spec) { s.Sigma2 = new(0.95) }, "class C2: convergence (constraint C3) fails at sigma2 = 0.95"},
		{func(s *Spec) { s.Classes[0].MaxRho = new(0.1) }, "class C1: the cap"},
		{func(s *Spec) { s.CheckDegree = 6 }, "set it to 9"},
		{func(s *Spec) { s.N = 32 }, "degree 19 does not fit on 16 checks"},
		{func(s *Spec) { *s = sharesSpec(300, 0.97, 1) }, "over 16 times the 36 pairs"},
		{func(s *Spec) { *s = sharesSpec(1024, 0.5, 1); s.CheckDegree = 40 }, "no variable degrees up to 11 fit check_degree = 40"},
		{func(s *Spec) { *s = sharesSpec(1024, 0.5, 0.2, 0.8); s.EbN0DB = new(0.2) }, "or raise ebn0_db to 0."},
		{func(s *Spec) { s.Classes[0].Share, s.Classes[1].Share = 1e-5, 1 }, "class C1 has no bits"},
		{fixed(map[int]float64{2: 0.35, 3: 0.35, 4: 0.30}), "rho needs 2225 checks"}, // Table II as printed
		{fixed(map[int]float64{8: 1}), "no check has more than 7 free sockets"},
		{fixed(map[int]float64{7: 1}), "or change rho"},
	} {
		spec := Paper()
		c.change(&spec)
		if _, _, err := Build(t.Context(), spec); !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// With little noise the largest d_min converges, and would leave the small
// class on too few checks to avoid 4-cycles.
func TestSmallClassIsSpreadOut(t *testing.T) {
	mustBuild(t, Spec{
		N: 600, Rate: 0.5, EbN0DB: new(5.0),
		Classes: []ClassSpec{{Share: 0.95, Degrees: map[int]int{6: 1}}, {Share: 0.05, Degrees: map[int]int{5: 1}}},
		Parity:  ParitySpec{Degrees: map[int]int{2: 1}},
	})
}

func TestShortCodeKeepsFewFourCycles(t *testing.T) {
	spec := Paper()
	spec.N = 1024
	code, report, err := Build(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	if checkStructure(t, spec, code, report); report.FourCycles == 0 || report.FourCycles > 100 {
		t.Errorf("%d cycles of length 4", report.FourCycles)
	}
}

func TestBuildStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, spec := range []Spec{Paper(), sharesSpec(1024, 0.5, 0.2, 0.8)} {
		if _, _, err := Build(ctx, spec); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestWithMaxRhoLeavesItsReceiver(t *testing.T) {
	spec := Paper()
	if changed := spec.WithMaxRho(0.5); *changed.Classes[1].MaxRho != 0.5 || !reflect.DeepEqual(spec, Paper()) {
		t.Errorf("got %+v from %+v", changed, spec)
	}
}

func drawSpec(t *rapid.T) Spec {
	rate := rapid.SampledFrom([]float64{0.5, 0.25, 1.0 / 3, 0.75, 0.9}).Draw(t, "rate")
	spec := Spec{
		N:      int(float64(rapid.SampledFrom([]int{200, 250, 150, 100, 20}).Draw(t, "checks")) / (1 - rate)),
		Rate:   rate,
		EbN0DB: new(6 - float64(rapid.IntRange(0, 20).Draw(t, "noise"))/4),
		Seed:   rapid.Uint64().Draw(t, "seed"),
		Plain:  rapid.IntRange(0, 7).Draw(t, "plain") == 7,
		Parity: ParitySpec{Degrees: map[int]int{2: 10, 3: rapid.IntRange(1, 12).Draw(t, "heavy parity")}},
	}
	for range rapid.IntRange(1, 5).Draw(t, "classes") {
		spec.Classes = append(spec.Classes, ClassSpec{
			Degrees: rapid.MapOfN(rapid.IntRange(2, 6), rapid.IntRange(5, 30), 1, 3).Draw(t, "degrees"),
		})
	}
	for j := 1; j < len(spec.Classes); j++ {
		spec.Classes[j].MaxRho = new(1 - float64(rapid.IntRange(0, 14).Draw(t, "cap"))/20)
	}
	return spec
}

func TestRandomSpecsGiveACodeOrAReason(t *testing.T) {
	built, refused := 0, 0
	proptest.Check(t, func(rt *rapid.T) {
		spec := drawSpec(rt)
		code, report, err := Build(t.Context(), spec)
		if errors.Is(err, ErrInfeasible) {
			refused++
			return
		}
		if err != nil {
			rt.Fatal(err)
		}
		built++
		checkStructure(rt, spec, code, report)
		if !spec.Plain {
			checkReport(rt, spec, report, float64(code.K())/float64(code.N()))
		}
	})
	if t.Logf("%d built, %d refused", built, refused); built < refused {
		t.Errorf("only %d specifications gave a code; %d did not", built, refused)
	}
}

func checkReport(t failer, spec Spec, report *Report, rate float64) {
	t.Helper()
	// The bisection and the report's rounding each cost under 0.001 dB.
	if report.ThresholdDB > *spec.EbN0DB+0.002 || exit.Sigma2(report.ThresholdDB, rate) > 1/(math.Exp2(2*rate)-1) {
		t.Fatalf("threshold %g dB is above the specified %g dB or beyond capacity", report.ThresholdDB, *spec.EbN0DB)
	}
	for j, class := range spec.Classes {
		sum := 0.0
		for s, rho := range report.Classes[j].Rho {
			if sum += rho; class.MaxRho != nil && rho > *class.MaxRho+1e-6 {
				t.Fatalf("class %d: rho(%d) = %g exceeds %g", j, s, rho, *class.MaxRho)
			}
		}
		if math.Abs(sum-1) > 1e-6 {
			t.Fatalf("class %d: rho adds up to %g", j, sum)
		}
	}
}
