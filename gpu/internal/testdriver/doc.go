// Package testdriver builds a stand-in for libcuda.so.1 that interprets PTX,
// so that tests without a GPU go from Go through the driver API to the shipped
// kernels. It needs the build tag cuda and a C++17 compiler ($CXX, else c++).
// It checks logic: it is never a backend or a source of speed figures.
//
// The driver is at least as strict as NVIDIA's. A call needs the right context
// on its thread, asynchronous copies need pinned memory, launch limits hold,
// and a kernel's fault stays until the context is released. Work on a stream
// runs only when something waits for it, so a missing wait leaves stale data.
//
// The interpreter runs PTX a warp at a time, and interleaves a few
// blocks. Each byte of memory remembers its last writer and its readers, so a
// race is found whichever thread happens to run first. These are faults, which
// name the line of PTX:
//
//   - an instruction that the interpreter does not know, when the module loads;
//   - an access out of bounds or misaligned, or a read of unwritten memory;
//   - two threads touching a byte with no barrier between them, unless both
//     read or both are atomic (nothing orders two blocks of one launch);
//   - a barrier that not all live threads reach, and a runaway loop.
//
// Of floating point it knows only float32 operations that round to nearest, so it
// refuses one that approximates, flushes to zero or may be fused. It does not
// model calls, fences or timing.
package testdriver
