package exit

import (
	"math"
	"slices"
	"testing"
)

// protographOf takes the number of circulants in each block, and each column's gain.
func protographOf(blocks [][]int, gains ...float64) Protograph {
	p := Protograph{Columns: len(gains), Rows: make([][]int, len(blocks))}
	for j, gain := range gains {
		p.Parts = append(p.Parts, Part{Column: j, Share: 1, Gain: gain})
		for i, row := range blocks {
			p.Rows[i] = append(p.Rows[i], slices.Repeat([]int{j}, row[j])...)
		}
	}
	return p
}

func (p Protograph) errorRates(sigma2 float64, iterations int) []float64 {
	flow, rates := p.NewFlow(), make([]float64, len(p.Parts))
	flow.SetLevels([]float64{4 / sigma2})
	state := flow.Start()
	for range iterations + 1 {
		flow.Step(state, rates)
	}
	return rates
}

func TestProtographThresholds(t *testing.T) {
	for name, c := range map[string]struct {
		p  Protograph
		db float64
	}{
		"(3,6)":                      {protographOf([][]int{{3, 3}}, 1, 1), 1.10},
		"(3,6) with twice the power": {protographOf([][]int{{3, 3}}, 2, 2), 1.10 - 3.01},
		"AR4JA":                      {protographOf([][]int{{0, 0, 1, 0, 2}, {1, 1, 0, 1, 3}, {1, 2, 0, 2, 1}}, 1, 1, 1, 1, 0), 0.63},
	} {
		below, above := c.p.errorRates(Sigma2(c.db-0.015, 0.5), 2000)[1], c.p.errorRates(Sigma2(c.db+0.015, 0.5), 2000)[1]
		if below < 1e-2 || above > 1e-9 {
			t.Errorf("%s: the error rate is %g just below %g dB, and %g just above", name, below, c.db, above)
		}
	}
}

// With one block row and a class for each block column, the two recursions are the same.
func TestProtographAgreesWithMultiEdge(t *testing.T) {
	e := Ensemble{Lambda: [][]float64{{2: 1}, {3: 1}, {7: 1}}, Checks: []Check{{Degrees: []int{2, 3, 7}, Count: 1}}}
	p := protographOf([][]int{{2, 3, 7, 4}}, 1, 1, 1, 1)
	p.Parts = p.Parts[:3] // the last column is shortened
	for _, iterations := range []int{1, 2, 4} {
		want := e.BitErrors([]float64{4 / 0.45}, iterations)
		for j, got := range p.errorRates(0.45, iterations) {
			if !(math.Abs(got/want[j]-1) < 1e-6) {
				t.Errorf("column %d after %d iterations: got %g, want %g", j, iterations, got, want[j])
			}
		}
	}
}
