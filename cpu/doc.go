// Package cpu decodes LDPC codes by belief propagation on the processor.
//
// The scalar backend is plain Go and defines the arithmetic. The AVX2 and AVX-512
// backends give the same bits, iteration counts and posteriors for every rule.
// They keep one frame in each lane of a vector, test the checks on packed sign
// bits after each iteration, and give a lane a new frame as soon as its own ends.
//
// The build tag purego leaves the assembly out.
package cpu
