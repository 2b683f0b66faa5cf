//go:build cuda

package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/internal/guard"
)

func findDevices() ([]driver.Device, error) {
	if _, err := driver.Init(); err != nil {
		return nil, err
	}
	count, err := driver.DeviceCount()
	if err != nil {
		return nil, err
	}
	devices := make([]driver.Device, count)
	for i := range devices {
		if devices[i], err = driver.GetDevice(i); err != nil {
			return nil, onDevice(i, err)
		}
	}
	return devices, nil
}

func listDevices() (list []Device, err error) {
	devices, err := findDevices()
	if err != nil {
		return nil, err
	}
	list = make([]Device, len(devices))
	var group sync.WaitGroup
	for i, d := range devices {
		group.Go(func() {
			list[i] = Device{
				Index: d.Ordinal, Name: d.Name, Capability: fmt.Sprintf("%d.%d", d.Major, d.Minor),
				Multiprocessors: d.Multiprocessors, Memory: d.Memory, Unavailable: guard.Do(func() error { return probe(d) }),
			}
		})
	}
	group.Wait()
	return list, nil
}

// probe asks for a context, as nothing else tells whether a device is free.
func probe(d driver.Device) error {
	if err := checkCapability(d); err != nil {
		return err
	}
	release, err := d.Retain()
	if err != nil {
		return err
	}
	return release()
}

func checkCapability(d driver.Device) error {
	const oldest = modules.OldestCapability
	if 10*d.Major+d.Minor < oldest {
		return fmt.Errorf("compute capability %d.%d is below %d.%d", d.Major, d.Minor, oldest/10, oldest%10)
	}
	return nil
}

// pickDevices returns those named, or else all that can run the kernels.
func pickDevices(indices []int) (picked []driver.Device, err error) {
	devices, err := findDevices()
	if err != nil {
		return nil, err
	}
	for _, i := range indices {
		if i < 0 || i >= len(devices) {
			return nil, fmt.Errorf("there is no device %d; the last is %d", i, len(devices)-1)
		}
		if err := checkCapability(devices[i]); err != nil {
			return nil, onDevice(i, err)
		}
		picked = append(picked, devices[i])
	}
	if len(picked) > 0 {
		return picked, nil
	}
	var refusal error
	for i, d := range devices {
		if err := checkCapability(d); err != nil {
			refusal = cmp.Or(refusal, onDevice(i, err))
		} else {
			picked = append(picked, d)
		}
	}
	if len(picked) == 0 {
		return nil, refusal
	}
	return picked, nil
}

// openDevices opens all of the decoder's devices. Unless they were named, it leaves out
// those that are busy, prohibited or full, as long as one remains.
func (d *decoder) openDevices(named bool, open func(*device) error) error {
	var refusals sync.Map
	err := d.onEach(func(device *device) error {
		err := open(device)
		if named || !errors.Is(err, driver.ErrUnavailable) && !errors.Is(err, driver.ErrOutOfMemory) {
			return err
		}
		refusals.Store(device, err)
		return nil
	})
	var usable []*device
	var firstRefusal error
	for _, device := range d.devices {
		if refusal, refused := refusals.Load(device); refused {
			firstRefusal, err = cmp.Or(firstRefusal, refusal.(error)), cmp.Or(err, device.close())
		} else {
			usable = append(usable, device)
		}
	}
	if d.devices = usable; len(usable) == 0 {
		return firstRefusal
	}
	return err
}

// afterFault says so if a driver's error follows an earlier fault, which may be nil.
func afterFault(earlier *driver.Error, err error) error {
	if err == nil {
		driver.ForgetFault(earlier)
	}
	if failure, ok := errors.AsType[*driver.Error](err); ok && earlier != nil {
		return fmt.Errorf("%s fails after an earlier fault: %w", failure.Call, earlier)
	}
	return err
}

func onDevice(index int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("device %d: %w", index, err)
}
