package driver

import "errors"

// Causes that callers tell apart, with errors.Is.
var (
	ErrNoDriver    = errors.New("no NVIDIA driver")
	ErrOldDriver   = errors.New("the NVIDIA driver is too old")
	ErrNoDevice    = errors.New("no CUDA device")
	ErrOutOfMemory = errors.New("out of memory")
	ErrUnavailable = errors.New("the GPU takes no work")
	ErrFaulted     = errors.New("the GPU faulted, and CUDA stays unusable until the process is restarted")
)
