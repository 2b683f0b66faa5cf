//go:build cuda

package gpu

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/ldpc"
)

// busyWarps gives each of a multiprocessor's four schedulers two warps to switch between.
// It is reasoned, not measured.
const busyWarps = 8

// A decodingKernel is a kernel that is loaded on a device.
type decodingKernel struct {
	layout.Kernel
	function driver.Function
	resident int // blocks on a multiprocessor; 0 if the device cannot run one
}

// loadKernel leaves the kernel's module among the device's, so that the driver compiles it only once.
func (d *device) loadKernel(kernel layout.Kernel) (k decodingKernel, err error) {
	if k.Kernel = kernel; k.SharedBytes > d.SharedMemoryPerBlock {
		return k, nil
	}
	if _, loaded := d.modules[k.Module]; !loaded {
		d.modules[k.Module] = d.fixed.module(k.Module)
	}
	if k.function = d.fixed.function(d.modules[k.Module], k.Entry); d.fixed.err != nil {
		return k, d.fixed.err
	}
	if err := k.function.AllowSharedMemory(k.SharedBytes); err != nil {
		return k, err
	}
	k.resident, err = k.function.Occupancy(k.Threads, k.SharedBytes)
	return k, err
}

// busy returns a multiprocessor's warps, weighted by their pace. One with four checks in
// a word does more and waits less, and one with its posteriors in global memory mostly waits.
func (k decodingKernel) busy() int {
	warps := k.resident * k.Threads / modules.WarpLanes
	switch {
	case k.Kind.FourInWord():
		warps *= 3
	case k.Kind == layout.Global:
		warps = (warps + 1) / 2
	}
	return min(warps, busyWarps)
}

// pickKernel takes the one that is asked for. Without one, it takes the first that keeps
// a multiprocessor busy, or else the one that comes closest.
func (d *device) pickKernel(asked Kernel) error {
	for _, kernel := range d.plan.Kernels {
		if asked != "" && asked != Kernel(kernel.Kind) {
			continue
		}
		k, err := d.loadKernel(kernel)
		if err != nil {
			return err
		}
		if k.busy() > d.decode.busy() {
			d.decode = k
		}
		if k.busy() == busyWarps {
			break
		}
	}
	switch {
	case d.decode.resident > 0:
		return nil
	case asked == "":
		return fmt.Errorf("no kernel can run a block of %d threads", d.plan.Kernels[len(d.plan.Kernels)-1].Threads)
	case slices.ContainsFunc(d.plan.Kernels, func(k layout.Kernel) bool { return asked == Kernel(k.Kind) }):
		return fmt.Errorf("a block of kernel %s does not fit a multiprocessor", asked)
	}
	return fmt.Errorf("kernel %s does not apply to this code with these settings", asked)
}

func listKernels(code *ldpc.Code, settings ldpc.Settings, options Options) (kernels []Kernel, err error) {
	d, err := openDecoder(code, settings, options)
	if err != nil {
		return nil, err
	}
	first := d.devices[0]
	for _, kernel := range first.plan.Kernels {
		runs := true
		for _, device := range d.devices {
			err = cmp.Or(err, device.within(func(*driver.Context) error {
				k, err := device.loadKernel(kernel)
				runs = runs && k.resident > 0
				return onDevice(device.Ordinal, err)
			}))
		}
		if runs && kernel.Kind == first.decode.Kind {
			kernels = slices.Insert(kernels, 0, Kernel(kernel.Kind))
		} else if runs {
			kernels = append(kernels, Kernel(kernel.Kind))
		}
	}
	if err = cmp.Or(err, d.Close()); err != nil {
		return nil, err
	}
	return kernels, nil
}
