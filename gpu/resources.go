//go:build cuda

package gpu

import (
	"cmp"
	"slices"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
)

// readPTX is a variable so that tests can damage a kernel.
var readPTX = modules.PTX

// resources acquires things in a context and remembers how to give them back. After its
// first failure, kept in err, it acquires nothing more.
type resources struct {
	context *driver.Context
	err     error
	undo    []func() error
}

func acquire[T any](r *resources, get func() (T, error), put func(T) error) (thing T) {
	if r.err != nil {
		return thing
	}
	if thing, r.err = get(); r.err == nil {
		r.undo = append(r.undo, func() error { return put(thing) })
	}
	return thing
}

// memory takes at least a byte, as the driver refuses a size of 0.
func (r *resources) memory(size int) driver.Pointer {
	return acquire(r, func() (driver.Pointer, error) { return r.context.Alloc(max(size, 1)) }, r.context.Free)
}

func (r *resources) pinned(size int) driver.Pinned {
	return acquire(r, func() (driver.Pinned, error) { return r.context.AllocPinned(size) }, r.context.FreePinned)
}

func (r *resources) table(content []byte) driver.Pointer {
	pointer := r.memory(len(content))
	if r.err == nil {
		r.err = r.context.Upload(pointer, content)
	}
	return pointer
}

func (r *resources) module(name string) driver.Module {
	return acquire(r, func() (module driver.Module, err error) {
		ptx, err := readPTX(name)
		if err != nil {
			return module, err
		}
		return r.context.LoadModule(ptx)
	}, driver.Module.Unload)
}

func (r *resources) function(module driver.Module, name string) (function driver.Function) {
	if r.err == nil {
		function, r.err = module.Function(name)
	}
	return function
}

// release tries to give back everything, and returns the first error. The context must
// be current.
func (r *resources) release() (err error) {
	for _, undo := range slices.Backward(r.undo) {
		err = cmp.Or(err, undo())
	}
	r.undo, r.err = nil, nil
	return err
}
