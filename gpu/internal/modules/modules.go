// Package modules states what the host must know of the CUDA sources in kernels/.
package modules

import (
	"io/fs"

	"github.com/uepldpc/uepldpc/kernels"
)

// Limits of the kernels.
const (
	// OldestCapability is the PTX's target, as 10*major + minor.
	OldestCapability = 75
	// WarpLanes is the number of threads in a warp.
	WarpLanes = 32
	// MaxWarps bounds a block of a decoder.
	MaxWarps = 16
	// SimulationThreads bounds a block of the kernels of [Simulation] and [Modem].
	SimulationThreads = 128
)

// UnrolledDegrees lists the check degrees that have code of their own, in rising order.
// Any larger multiple of 4 takes a loop.
func UnrolledDegrees() []int { return []int{4, 6, 8, 9, 10, 12, 16} }

// CyclicDegrees lists the check degrees of the kernel for quasi-cyclic codes, in rising order.
// Those of 5G NR need no padding, and the last is the largest of Wi-Fi.
func CyclicDegrees() []int { return []int{3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 19, 22} }

// A Decoder is the module for one arithmetic. Its kernels are Name followed by
// _shared, _split, _large and _global. With 8 bits, Name followed by _packed or _cyclic is
// a further module, and its one kernel.
type Decoder struct {
	Name string
	// PosteriorBytes is the size of one posterior.
	PosteriorBytes int
	// CompressedDegree is the largest degree whose messages fit one word for the whole
	// check. Above it, each edge takes a byte.
	CompressedDegree int
}

// DecoderFor returns the module for posteriors of 8 or 16 bits, and for approximate
// min* or min-sum.
func DecoderFor(bits int, amin bool) Decoder {
	switch {
	case bits == 8 && amin:
		return Decoder{Name: "decode8_amin", PosteriorBytes: 1}
	case bits == 8:
		return Decoder{Name: "decode8_minsum", PosteriorBytes: 1}
	case amin:
		return Decoder{Name: "decode16_amin", PosteriorBytes: 2}
	}
	return Decoder{Name: "decode16_minsum", PosteriorBytes: 2, CompressedDegree: 12}
}

// Simulation names the module with the kernels encode, transmit, count and undecided.
const Simulation = "simulate"

// Modem names the module with the kernel modulate, which alone has floating point.
const Modem = "modem"

// PTX returns the compiled module of that name.
func PTX(name string) (string, error) {
	ptx, err := fs.ReadFile(kernels.PTX(), name+".ptx")
	return string(ptx), err
}
