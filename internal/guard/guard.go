// Package guard turns a panic into an error. A caller cannot recover from a panic on a
// goroutine that we start, and it would end a host such as Python.
package guard

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// ErrPanic is wrapped by the error for a panic.
var ErrPanic = errors.New("internal error")

// Do returns the error of work, or its panic with the stack.
func Do(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v\n%s", ErrPanic, cause, debug.Stack())
		}
	}()
	return work()
}
