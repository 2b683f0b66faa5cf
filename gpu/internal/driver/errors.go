//go:build cuda

package driver

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
)

// The kernels ship as PTX, which only the driver's compiler can turn into machine code.
var (
	errNoCompiler = errors.New("the driver's PTX compiler is missing: install libnvidia-ptxjitcompiler " +
		"in the driver's version, or give the container the driver capability compute")
	errCompilerDisabled = errors.New("the driver's PTX compiler is switched off: unset CUDA_DISABLE_PTX_JIT and CUDA_DISABLE_JIT")
)

// fault is the first error that matched [ErrFaulted].
var fault atomic.Pointer[Error]

// Fault returns the call that first reported a kernel's fault in this process, or nil.
// Later calls may fail with any code, which does not tell that cause.
func Fault() *Error { return fault.Load() }

// ForgetFault is for a fault that the driver has turned out to survive.
func ForgetFault(survived *Error) { fault.CompareAndSwap(survived, nil) }

// An Error is a failed call of the driver.
type Error struct {
	Call string // such as "cuMemAlloc"
	Code int    // the CUresult
	Name string // such as "CUDA_ERROR_OUT_OF_MEMORY"
	Text string // the driver's explanation, if it has one
}

func (e *Error) Error() string {
	message := e.Call + ": " + e.Name
	if cause := e.Unwrap(); cause != nil {
		return fmt.Sprintf("%v (%s)", cause, message)
	}
	if e.Text != "" {
		message += " (" + e.Text + ")"
	}
	return message
}

// Unwrap returns the cause that the code stands for, if it is one of this package's.
func (e *Error) Unwrap() error {
	switch e.Code {
	case codeStubLibrary:
		return ErrNoDriver
	case codeRequiresNewerDriver, codeUnsupportedPTX:
		return ErrOldDriver
	case codeNoDevice:
		return ErrNoDevice
	case codeOutOfMemory:
		return ErrOutOfMemory
	case codeDeviceUnavailable:
		return ErrUnavailable
	case codeNoCompiler:
		return errNoCompiler
	case codeCompilerDisabled:
		return errCompilerDisabled
	}
	if slices.Contains(faultCodes, e.Code) {
		return ErrFaulted
	}
	return nil
}

func checkCode(call string, code int) error {
	if code == 0 {
		return nil
	}
	name, text := describeCode(code)
	err := &Error{Call: call, Code: code, Name: name, Text: text}
	if errors.Is(err, ErrFaulted) {
		fault.CompareAndSwap(nil, err)
	}
	return err
}

// check converts an error of cu, which is a CUresult in an unexported integer type.
func check(call string, err error) error {
	if err == nil {
		return nil
	}
	if value := reflect.ValueOf(err); value.CanInt() {
		return checkCode(call, int(value.Int()))
	}
	return &Error{Call: call, Code: codeUnknown, Name: err.Error()}
}
