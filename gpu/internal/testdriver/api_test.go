//go:build cuda

package testdriver

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"unsafe"
)

const (
	nonBlocking = 1
	storeSeven  = "st.global.u32 [%out], 7;"
)

func (d device) pinnedWord() (word *uint32, address uintptr) {
	d.must("cuMemHostAlloc", uintptr(unsafe.Pointer(&word)), 4, 0)
	return word, uintptr(unsafe.Pointer(word))
}

func TestConfiguration(t *testing.T) {
	d := newDevice(t, Config{
		Devices: 3, Multiprocessors: 5, SharedMemoryOptIn: 65536, TotalMemory: 1000, DriverVersion: 11020, ComputeCapability: 120,
	})
	got := [...]uintptr{
		d.create("cuDeviceGetCount"), d.create("cuDeviceGetAttribute", 16, 2), d.create("cuDeviceGetAttribute", 97, 2),
		d.create("cuDeviceTotalMem_v2", 2), d.create("cuDriverGetVersion"),
		d.create("cuDeviceGetAttribute", 75, 2), d.create("cuDeviceGetAttribute", 76, 2),
	}
	if want := [...]uintptr{3, 5, 65536, 1000, 11020, 12, 0}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	var name [9]byte
	if d.must("cuDeviceGetName", uintptr(unsafe.Pointer(&name)), 9, 0); string(name[:]) != "Emulated\x00" {
		t.Errorf("the name starts with %q", name)
	}
	result := d.pin(unsafe.Pointer(new(uintptr)))
	d.expect(invalidDevice, "cuDeviceGet", result, 3)
	first := d.create("cuMemAlloc_v2", 600)
	d.expect(outOfMemory, "cuMemAlloc_v2", result, 600)
	d.must("cuMemFree_v2", first)
	d.must("cuMemAlloc_v2", result, 600)

	Configure(t, Config{DriverVersion: 10020})
	d.expect(unsupportedPTX, "cuModuleLoadData", result, uintptr(cString(sample(""))))
	Configure(t, Config{ComputeCapability: 61})
	d.expect(invalidPTX, "cuModuleLoadData", result, uintptr(cString(sample(""))))
	Configure(t, Config{Devices: NoDevices})
	d.expect(noDevice, "cuInit", 0)
}

func TestCallsNeedTheRightContext(t *testing.T) {
	d := newDevice(t, Config{Devices: 2})
	out, stream := d.create("cuMemAlloc_v2", 4), d.create("cuStreamCreate", 0)
	fromAnotherThread := make(chan int)
	go func() {
		runtime.LockOSThread()
		status, _ := call("cuMemFree_v2", out)
		fromAnotherThread <- status
	}()
	if status := <-fromAnotherThread; status != invalidContext {
		t.Errorf("a call from another thread has status %d", status)
	}
	d.expectFault("cuMemFree: no context is current on this thread")

	d.must("cuCtxSetCurrent", d.create("cuDevicePrimaryCtxRetain", 1))
	d.expect(invalidValue, "cuMemFree_v2", out)
	d.expect(invalidHandle, "cuStreamSynchronize", stream)
	d.must("cuDevicePrimaryCtxRelease_v2", 1)
	d.expect(contextDestroyed, "cuCtxSynchronize")
	d.expect(invalidContext, "cuDevicePrimaryCtxRelease_v2", 1)
}

func TestStreamsRunOnlyWhatIsWaitedFor(t *testing.T) {
	for _, wait := range []bool{false, true} {
		t.Run(map[bool]string{false: "missing wait", true: "wait"}[wait], func(t *testing.T) {
			d := newDevice(t, Config{})
			compute, copying := d.create("cuStreamCreate", nonBlocking), d.create("cuStreamCreate", nonBlocking)
			out, event := d.create("cuMemAlloc_v2", 4), d.create("cuEventCreate", 0)
			word, host := d.pinnedWord()
			*word = 0
			d.launch(0, d.load(storeSeven), shape{blocks: 1, threads: 1, stream: compute}, out)
			d.must("cuEventRecord", event, compute)
			if wait {
				d.must("cuStreamWaitEvent", copying, event, 0)
			}
			if d.must("cuMemcpyDtoHAsync_v2", host, out, 4, copying); *word != 0 {
				t.Error("the copy ran before anything waited for it")
			}
			d.expect(notReady, "cuStreamQuery", copying)
			if d.must("cuStreamQuery", copying); *word != choose(wait, 7, 0xa5a5a5a5) {
				t.Errorf("copied %#x", *word)
			}
		})
	}
}

func TestOnlyBlockingStreamsWaitForTheDefaultStream(t *testing.T) {
	d := newDevice(t, Config{})
	word, host := d.pinnedWord()
	out, seven := d.create("cuMemAlloc_v2", 4), uint32(7)
	d.must("cuMemcpyHtoD_v2", out, uintptr(unsafe.Pointer(&seven)), 4)
	for _, flags := range []uintptr{nonBlocking, 0} {
		stream := d.create("cuStreamCreate", flags)
		d.must("cuMemcpyDtoHAsync_v2", host, out, 4, stream)
		if d.must("cuStreamSynchronize", stream); (*word == 7) != (flags == 0) {
			t.Errorf("a stream with flags %d copied %#x", flags, *word)
		}
	}
}

func TestCopiesAreChecked(t *testing.T) {
	d := newDevice(t, Config{})
	_, host := d.pinnedWord()
	out := d.create("cuMemAlloc_v2", 8)
	d.must("cuMemcpyHtoDAsync_v2", out+4, host, 4, 0)
	d.expect(invalidValue, "cuMemcpyHtoDAsync_v2", out+5, host, 4, 0)
	d.expect(invalidValue, "cuMemcpyHtoDAsync_v2", out, host, 5, 0)
	d.expect(invalidValue, "cuMemcpyDtoHAsync_v2", uintptr(unsafe.Pointer(new(uint32))), out, 4, 0)
	d.expect(invalidValue, "cuMemsetD8Async", out, 0, 9, 0)
	d.expectFault("needs pinned memory", "not within an allocation")
}

func TestLaunchLimits(t *testing.T) {
	const maxDynamicShared, staticShared = 8, 256
	d := newDevice(t, Config{})
	function := d.load("")
	d.launch(0, function, shape{blocks: 1, threads: 256, shared: 48<<10 - staticShared}, 0)
	d.launch(invalidValue, function, shape{blocks: 0, threads: 1}, 0)
	d.launch(invalidValue, function, shape{blocks: 1, threads: 257}, 0)
	large := shape{blocks: 1, threads: 1, shared: 48 << 10}
	d.launch(invalidValue, function, large, 0)
	d.expect(invalidValue, "cuFuncSetAttribute", function, maxDynamicShared, 101376-staticShared+1)
	d.must("cuFuncSetAttribute", function, maxDynamicShared, 101376-staticShared)
	d.launch(0, function, large, 0)
	// A multiprocessor has 100 KB, and reserves 1 KB for each block.
	for shared, want := range map[uintptr]uintptr{0: 12, 24<<10 - staticShared: 4, 24 << 10: 3} {
		if got := d.create("cuOccupancyMaxActiveBlocksPerMultiprocessor", function, 128, shared); got != want {
			t.Errorf("%d blocks fit with %d bytes each, want %d", got, shared, want)
		}
	}
}

func TestInjectedFailures(t *testing.T) {
	d := newDevice(t, Config{Failures: []Failure{
		{Function: "cuMemAlloc", Call: 2, Code: outOfMemory},
		{Function: "cuEventCreate", Call: 2, Onward: true, Code: 999},
		{Function: "cuCtxSynchronize", Code: launchFailed},
	}})
	result := d.pin(unsafe.Pointer(new(uintptr)))
	for _, want := range [][2]int{{0, 0}, {outOfMemory, 999}, {0, 999}} {
		d.expect(want[0], "cuMemAlloc_v2", result, 1)
		d.expect(want[1], "cuEventCreate", result, 0)
	}
	d.expect(launchFailed, "cuCtxSynchronize")
	d.expect(launchFailed, "cuMemAlloc_v2", result, 1)
	if r := Snapshot(t); r.Calls["cuMemAlloc"] != 4 || r.Live.Allocations != 2 || len(r.Faults) != 0 {
		t.Errorf("got %+v", r)
	}
	d.must("cuDevicePrimaryCtxRelease_v2", 0)
	Snapshot(t).RequireClean(t)
	d.create("cuDevicePrimaryCtxRetain", 0)
}

func TestLeaksAreCounted(t *testing.T) {
	d := newDevice(t, Config{})
	acquire := func() map[string]uintptr {
		module := d.create("cuModuleLoadData", uintptr(cString(sample(""))))
		d.expect(notFound, "cuModuleGetFunction", uintptr(unsafe.Pointer(new(uintptr))), module, uintptr(cString("absent")))
		return map[string]uintptr{
			"cuMemFree_v2": d.create("cuMemAlloc_v2", 1), "cuMemFreeHost": d.create("cuMemHostAlloc", 1, 0),
			"cuStreamDestroy_v2": d.create("cuStreamCreate", 0), "cuEventDestroy_v2": d.create("cuEventCreate", 0),
			"cuModuleUnload": module,
		}
	}
	acquire()
	for release, handle := range acquire() {
		d.must(release, handle)
	}
	d.must("cuDevicePrimaryCtxRelease_v2", 0) // must not hide the leaks
	d.create("cuDevicePrimaryCtxRetain", 0)
	if got, want := Snapshot(t).Live, (Resources{1, 1, 1, 1, 1, 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSubprocessIsConfiguredAndReports(t *testing.T) {
	if os.Getenv(reportVariable) != "" { // the subprocess
		d := device{TB: t}
		d.expect(803, "cuInit", 0)
		d.must("cuInit", 0)
		d.create("cuDevicePrimaryCtxRetain", 1)
		d.expect(invalidContext, "cuCtxSynchronize")
		return
	}
	path := filepath.Join(t.TempDir(), "report.json")
	config := Config{Devices: 2, Failures: []Failure{{Function: "cuInit", Call: 1, Code: 803}}}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), config.Env(t, path)...)
	if output, err := child.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if r := ReadReport(t, path); r.Live != (Resources{ContextRetains: 1}) || len(r.Faults) != 1 || r.Calls["cuInit"] != 2 {
		t.Errorf("got %+v", r)
	}
}
