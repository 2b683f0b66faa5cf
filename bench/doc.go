// Package bench gathers under one name three packages that measure LDPC decoders,
// and that hold the documentation:
//
//   - [errorrate] measures the error rates of each protection class.
//   - [throughput] times decoders.
//   - [crosscheck] tells whether two decoders agree.
//
// Its types and errors are theirs, so the two sets of names can be mixed.
// Packages plot and report, below this one, present the measurements.
package bench
