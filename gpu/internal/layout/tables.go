package layout

import "github.com/uepldpc/uepldpc/internal/fixed"

// The kernels clip to signed bytes. This fails to compile if Certain is anything else.
var _ [127]struct{} = [fixed.Certain]struct{}{}

// tables is Tables in check.cuh: the steps of [fixed.Rule.Check], each as one look-up.
type tables struct {
	Weight, Logarithm [256]uint8
	Raised            [fixed.Certain + 1]uint8
	ToWeakest         [256]uint8
	Jacobian          [32]uint8
}

func newTables(rule fixed.Rule) (t tables) {
	if !rule.AMin {
		for magnitude := range fixed.Certain + 1 {
			_, _, output := rule.Check([]int{magnitude})
			t.ToWeakest[magnitude] = uint8(output)
		}
		return t
	}
	for i := range t.Weight {
		t.Weight[i] = uint8(fixed.Weight.At((max(i-fixed.Certain, 0) + 1) / 2))
		t.Logarithm[i] = uint8(fixed.LogComplement.At(max(i-2*fixed.WeightOne, 0) / 4))
		t.ToWeakest[i] = uint8(max(i-fixed.LogLimit, 0) + fixed.Lift.At(i))
	}
	for second := range t.Raised {
		t.Raised[second] = uint8(second + max(second-fixed.MinSumFrom, 0))
	}
	for i := range t.Jacobian {
		t.Jacobian[i] = uint8(fixed.Jacobian.At(i))
	}
	return t
}

// logarithms is the number of values that [fixed.LogComplement] takes.
const logarithms = fixed.LogLimit + 1

// byteTables is ByteTables in bytes.cuh.
type byteTables struct {
	Logarithm [448]uint8
	ToWeakest [(fixed.Certain + 1) * logarithms]uint8
	Jacobian  [256]uint8
}

func newByteTables(rule fixed.Rule) (b byteTables) {
	t := newTables(rule)
	if !rule.AMin {
		copy(b.ToWeakest[:], t.ToWeakest[:])
		return b
	}
	for sum := range b.Logarithm {
		b.Logarithm[sum] = t.Logarithm[min(sum+fixed.WeightOne, len(t.Logarithm)-1)]
	}
	for i := range b.ToWeakest {
		second := i / logarithms
		b.ToWeakest[i] = min(t.ToWeakest[int(t.Raised[second])+i%logarithms], uint8(second))
	}
	copy(b.Jacobian[:], t.Jacobian[:])
	return b
}

// nearWeights is Weights in bytes.cuh.
func nearWeights() (weights [8]uint8) {
	for i := range weights {
		weights[i] = uint8(fixed.Weight.At(i) - 1)
	}
	return weights
}
