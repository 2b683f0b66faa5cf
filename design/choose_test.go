package design

import (
	"context"
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/design/internal/exit"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/ldpc"
)

func sharesSpec(n int, rate float64, shares ...float64) Spec {
	spec := Spec{N: n, Rate: rate}
	for _, share := range shares {
		spec.Classes = append(spec.Classes, ClassSpec{Share: share})
	}
	return spec
}

func mustEnsemble(t *testing.T, spec Spec) Ensemble {
	t.Helper()
	e, err := spec.Ensemble(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func thresholdDB(e Ensemble) float64 {
	var model exit.Ensemble
	for _, class := range e.Classes {
		lambda, edges := make([]float64, maxVariableDegree+1), 0
		for degree, count := range class.Nodes {
			edges += degree * count
		}
		for degree, count := range class.Nodes {
			lambda[degree] = float64(degree*count) / float64(edges)
		}
		model.Lambda = append(model.Lambda, lambda)
	}
	for _, check := range e.Checks {
		model.Checks = append(model.Checks, exit.Check(check))
	}
	return exit.EbN0DB(model.Threshold(), e.Rate)
}

func TestDesignedDegreesApproachCapacity(t *testing.T) {
	const limitDB = 0.187
	spec := sharesSpec(65536, 0.5, 1)
	spec.MaxDegree, spec.Plain = 30, true // a plain ensemble has the real kinds of check
	got := thresholdDB(mustEnsemble(t, spec))
	if t.Logf("threshold %.3f dB", got); got < limitDB || got > limitDB+0.3 {
		t.Errorf("threshold = %.3f dB, want within 0.3 dB above %g", got, limitDB)
	}
}

func TestOffsetBuysDegreeForTheFirstClass(t *testing.T) {
	least := func(offset float64) int {
		spec := sharesSpec(16384, 0.5, 0.2, 0.8)
		spec.ThresholdOffsetDB, spec.Plain = &offset, true
		return slices.Min(slices.Collect(maps.Keys(mustEnsemble(t, spec).Classes[0].Nodes)))
	}
	if tight, loose := least(0), least(0.3); tight >= loose {
		t.Errorf("the least degree of C1 is %d without an offset, and %d with one", tight, loose)
	}
}

// A change of this hash means that published seeds no longer give their matrices.
func TestSeedFixesTheDesignedMatrix(t *testing.T) {
	const want = "4c18ab52137d9f4609c15ad7186f73a1d0dcdff3934f19565b74b4525f6816d3"
	spec, err := ReadSpec("testdata/spec-v1-designed.toml")
	if err != nil {
		t.Fatal(err)
	}
	if code, _ := mustBuild(t, spec); code.Hash() != want {
		t.Errorf("hash = %s", code.Hash())
	}
}

func TestEnsembleDescribesTheMatrix(t *testing.T) {
	const targetTable = "[target]\nebn0_db = 1.0"
	plain, capped := Paper(), Paper()
	plain.N, plain.Plain = 2048, true
	capped.N, capped.Sigma2 = 2048, nil
	for name, spec := range map[string]Spec{"plain": plain, "cap without noise": capped, "shares": sharesSpec(1536, 1.0/3, 0.2, 0.3, 0.5)} {
		_, report := mustBuild(t, spec)
		if err := toml.Unmarshal([]byte(targetTable), &spec); err != nil || spec.Target == nil {
			t.Fatalf("no target; error %v", err)
		}
		e := mustEnsemble(t, spec)
		// Unconstrained growth is only nearly even.
		if got := thresholdDB(e); math.Abs(got-report.ThresholdDB) > 0.03 {
			t.Errorf("%s: threshold %.3f dB, but Build has %.3f", name, got, report.ThresholdDB)
		}
		for j, class := range e.Classes {
			checkClose(t, name+": degrees of "+class.Name, class.Nodes, report.Classes[j].Degrees, 0)
		}
	}
}

func drawSharesSpec(t *rapid.T) Spec {
	spec := Spec{
		N:    rapid.IntRange(minLength, 700).Draw(t, "n") + 200*rapid.IntRange(0, 1).Draw(t, "longer"),
		Rate: rapid.SampledFrom([]float64{0.5, 0.25, 1.0 / 3, 0.75, 0.9, minRate, maxRate}).Draw(t, "rate"),
		Seed: rapid.Uint64().Draw(t, "seed"),
	}
	weights, sum := rapid.SliceOfN(rapid.IntRange(1, 10), 1, 6).Draw(t, "weights"), 0
	for _, weight := range weights {
		sum += weight
	}
	for _, weight := range weights {
		spec.Classes = append(spec.Classes, ClassSpec{Share: float64(weight) / float64(sum)})
	}
	for range rapid.IntRange(0, 2).Draw(t, "options") {
		switch rapid.IntRange(0, 5).Draw(t, "option") {
		case 0:
			spec.MaxDegree = rapid.IntRange(3, 40).Draw(t, "max_degree")
		case 1:
			spec.CheckDegree = int(3/(1-min(spec.Rate, 0.9))) + rapid.IntRange(0, 4).Draw(t, "check_degree")
		case 2:
			spec.ThresholdOffsetDB = new(float64(rapid.IntRange(0, 30).Draw(t, "offset")) / 10)
		case 3:
			spec = spec.WithMaxRho(1 - float64(rapid.IntRange(0, 6).Draw(t, "cap"))/10)
		case 4:
			spec.Plain = true
		case 5:
			if !spec.shapesProfile() {
				spec.Separation = new(float64(rapid.IntRange(0, 10).Draw(t, "separation")) / 10)
			}
		}
	}
	return spec
}

func TestRandomSharesGiveACodeOrAReason(t *testing.T) {
	built, refused := 0, 0
	proptest.Check(t, func(rt *rapid.T) {
		spec := drawSharesSpec(rt)
		code, report, err := Build(t.Context(), spec)
		if errors.Is(err, ErrInfeasible) || errors.Is(err, ErrInvalidSpec) {
			if refused++; spec.N >= 256 && within(spec.Rate, 0.25, 0.9) && spec.CheckDegree == 0 && !spec.shapesProfile() && spec.Separation == nil {
				rt.Fatalf("a specification in the supported range was refused: %v", err)
			}
			return
		}
		if err != nil {
			rt.Fatal(err)
		}
		built++
		checkStructure(rt, spec, code, report)
		checkDesignedDegrees(rt, spec, report)
		checkRecordRebuilds(t.Context(), rt, code)
	})
	if t.Logf("%d built, %d refused", built, refused); built < refused {
		t.Errorf("only %d specifications gave a code; %d did not", built, refused)
	}
}

// checkRecordRebuilds stops short of the report, which is the slow part at these lengths.
func checkRecordRebuilds(ctx context.Context, t failer, code *ldpc.Code) {
	t.Helper()
	spec := recordedSpec(t, code)
	d, err := newDraft(ctx, spec)
	if err = errors.Join(spec.validate(), err); err != nil || d.degreesChosen {
		t.Fatalf("the record %+v is incomplete; error %v", spec, err)
	}
	if graph, _, err := d.construct(ctx); err != nil || !reflect.DeepEqual(graph.Checks(), code.Definition().Checks) {
		t.Fatalf("the record does not rebuild the matrix; error %v", err)
	}
}

func checkDesignedDegrees(t failer, spec Spec, report *Report) {
	t.Helper()
	ceiling := maxVariableDegree
	if spec.MaxDegree != 0 {
		ceiling = spec.MaxDegree
	}
	for j, class := range report.Classes {
		degrees := slices.Sorted(maps.Keys(class.Degrees))
		if slices.Max(degrees) > ceiling || j < len(spec.Classes) && degrees[0] < 3 {
			t.Fatalf("class %s has degrees %v, want 3 to %d", class.Name, degrees, ceiling)
		}
		ceiling = degrees[0]
	}
}
