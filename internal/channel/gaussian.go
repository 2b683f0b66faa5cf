package channel

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// A noise sample is the normal quantile of a uniform integer. Its top 16 bits
// pick one of Buckets equally likely intervals. The outermost TailBuckets on each
// side (beyond 3.1 sigma) are wide, so there 32 more bits pick a point within the
// interval, which carries the tails to 7.8 sigma. Elsewhere the median serves.
const (
	Buckets     = 1 << 16
	TailBuckets = 64
	uniformBits = 48
)

func inTail(bucket uint16) bool { return bucket+TailBuckets < 2*TailBuckets }

// A gaussianLaw is BPSK in Gaussian noise.
type gaussianLaw struct{ mean, deviation float64 }

func newGaussianLaw(rate float64, microDB int32) gaussianLaw {
	// With σ² = 1/(2·R·Eb/N0), the LLR 2y/σ² has mean 2/σ² and twice that variance.
	// Here and below, a conversion keeps arm64 from fusing a product into a sum.
	mean := float64(4 * rate * math.Pow(10, float64(microDB)/1e7))
	return gaussianLaw{mean, math.Sqrt(2 * mean)}
}

func (l gaussianLaw) llr(u uint64) float32 { return float32(l.mean + float64(l.deviation*normal(u))) }

func (gaussianLaw) needsTail(bucket uint16) bool { return inTail(bucket) }

// normal maps a uniform 48-bit integer to a standard normal value. It never falls.
func normal(u uint64) float64 {
	if bucket := uint16(u >> 32); !inTail(bucket) {
		return bucketMedians()[bucket]
	}
	return mathext.NormalQuantile((float64(u) + 0.5) / (1 << uniformBits))
}

var bucketMedians = sync.OnceValue(func() *[Buckets]float64 {
	medians := new([Buckets]float64)
	for b := range Buckets / 2 {
		medians[b] = mathext.NormalQuantile((float64(b) + 0.5) / Buckets)
		medians[Buckets-1-b] = -medians[b]
	}
	return medians
})
