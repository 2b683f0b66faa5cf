package exit

import (
	"math"
	"testing"
)

func TestJMatchesKnownValues(t *testing.T) {
	for sigma, want := range map[float64]float64{0: 0, 0.5: 0.043730, 1: 0.160747, 2: 0.485944, 3: 0.759979, 5: 0.975179, 100: 1} {
		if got := J(sigma); !(math.Abs(got-want) <= 2e-6) {
			t.Errorf("J(%g) = %.7f, want %g", sigma, got, want)
		}
	}
}

// plainLoss integrates the definition of 1-J by the trapezoidal rule.
func plainLoss(sigma float64) float64 {
	sum, step := 0.0, 0.01
	for z := -20.0; z < 20; z += step {
		sum += step * math.Exp(-z*z/2) * math.Log1p(math.Exp(-sigma*sigma/2-sigma*z))
	}
	return sum / math.Sqrt(2*math.Pi) / math.Ln2
}

func TestTableKeepsRelativePrecision(t *testing.T) {
	for sigma := 3e-4; sigma < 20; sigma *= 1.17 {
		want := plainLoss(sigma)
		if got := loss(sigma * sigma); !(math.Abs(got/want-1) < 2e-4) {
			t.Errorf("1-J(%g) = %g, want %g", sigma, got, want)
		}
		if got := J(sigma); !(math.Abs(got/(1-want)-1) < 2e-4) {
			t.Errorf("J(%g) = %g, want %g", sigma, got, 1-want)
		}
		if got := InverseJ(J(sigma)); sigma < 10 && !(math.Abs(got/sigma-1) < 1e-8) {
			t.Errorf("InverseJ(J(%g)) = %g", sigma, got)
		}
	}
}

func TestRegularThreshold(t *testing.T) {
	three := []float64{3: 1}
	for name, ensemble := range map[string]Ensemble{
		"one class":   {Lambda: [][]float64{three}, Checks: []Check{{[]int{6}, 1}}},
		"two classes": {Lambda: [][]float64{three, three}, Checks: []Check{{[]int{1, 5}, 3}, {[]int{4, 2}, 1}}},
	} {
		if got := EbN0DB(ensemble.Threshold(), 0.5); math.Abs(got-1.102) > 0.002 {
			t.Errorf("%s: the (3,6) threshold is %.4f dB, want 1.102", name, got)
		}
	}
}

func TestBottleneckSeparatesEnsembles(t *testing.T) {
	regular := Ensemble{Lambda: [][]float64{{3: 1}}, Checks: []Check{{[]int{6}, 1}}}
	bottleneck := regular.Bottleneck(Sigma2(1.0, 0.5))
	if own, easier := bottleneck.Loss([]int{6}), 1.2*bottleneck.Loss([]int{5}); own <= 1 || easier >= 1 {
		t.Errorf("losses are %g for degree 6 and %g for degree 5; only the second should pass", own, easier)
	}
}
