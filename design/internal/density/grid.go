package density

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
)

const (
	pointsPerLLR = 3
	step         = 1.0 / pointsPerLLR
	// certain is the grid's last point. It stands for every magnitude from 24 up, and
	// counts as infinite: such a message is wrong less than once in 1e10.
	certain = 24 * pointsPerLLR
	// A check passes on the smaller of two magnitudes unchanged if they are this far apart.
	reach = 8 * pointsPerLLR
	// Otherwise it lowers it by at most ln 2, which spans this many points.
	mostDrop = 3
)

// A density holds the mass of each magnitude i·step. It need not add up to 1.
type density [certain + 1]float64

func (d *density) addScaled(factor float64, other *density) { floats.AddScaled(d[:], factor, other[:]) }

func (d *density) normalize() { floats.Scale(1/floats.Sum(d[:]), d[:]) }

// entropy returns in nats what an LLR of magnitude x leaves unknown of its bit.
func entropy(x float64) float64 {
	odds := math.Exp(-x)
	return math.Log1p(odds) + x*odds/(1+odds)
}

// split returns the grid point below a magnitude, and the share of it that goes there.
// The rest goes to the next point.
func split(x float64) (below int, share float64) {
	if x >= certain*step {
		return certain - 1, 0
	}
	below = min(int(x/step), certain-1)
	low, high := entropy(float64(below)*step), entropy(float64(below+1)*step)
	return below, min(max((entropy(x)-high)/(low-high), 0), 1)
}

func (d *density) add(magnitude, mass float64) {
	below, share := split(magnitude)
	d[below] += mass * share
	d[below+1] += mass * (1 - share)
}

// channel returns the density of the received LLR. Samples of a Gaussian at the grid's
// points are symmetric as they are; only a narrow one needs samples between them.
func channel(sigma2 float64) *density {
	mean, deviation := 2/sigma2, 2/math.Sqrt(sigma2)
	spacing := step / math.Ceil(2*step/deviation)
	var d density
	for i := 0.0; i*spacing < min(certain*step-spacing/2, mean+10*deviation); i++ {
		x := i * spacing
		z := (x - mean) / deviation
		mass := math.Exp(-z*z/2) * spacing / (deviation * math.Sqrt(2*math.Pi))
		if i > 0 {
			mass *= 1 + math.Exp(-x)
		}
		d.add(x, mass)
	}
	d[certain] += max(1-floats.Sum(d[:]), 0)
	return &d
}

// drops()[i][k][s] is the share of a check's output that lies s+1 points below i, when
// its inputs are at i and i+k.
var drops = sync.OnceValue(func() *[certain][reach][mostDrop]float64 {
	var table [certain][reach][mostDrop]float64
	for i := 1; i < certain; i++ {
		for k := range reach {
			a, b := float64(i)*step, float64(i+k)*step
			below, share := split(a + math.Log1p(math.Exp(-a-b)) - math.Log1p(math.Exp(a-b)))
			weight := 1.0
			if k == 0 {
				weight = 0.5 // addProduct meets this pair in both orders
			}
			table[i][k][i-below-1] = weight * share
			if below+1 < i {
				table[i][k][i-below-2] = weight * (1 - share)
			}
		}
	}
	return &table
})

// addProduct adds to d what a check makes of two independent inputs.
func (d *density) addProduct(a, b *density) {
	table := drops()
	aboveA, aboveB := a[certain], b[certain]
	d[certain] += aboveA * aboveB
	for i := certain - 1; i >= 0; i-- {
		ai, bi := a[i], b[i]
		near := table[i][:min(reach, certain-i)]
		nearA, nearB := a[i:][:len(near)], b[i:][:len(near)]
		var by1, by2, by3 float64
		for k := range near {
			mass := ai*nearB[k] + bi*nearA[k]
			by1 += mass * near[k][0]
			by2 += mass * near[k][1]
			by3 += mass * near[k][2]
		}
		d[i] += ai*(bi+aboveB) + bi*aboveA - by1 - by2 - by3
		d[max(i-1, 0)] += by1
		d[max(i-2, 0)] += by2
		d[max(i-3, 0)] += by3
		aboveA, aboveB = aboveA+ai, aboveB+bi
	}
}
