//go:build cuda

package driver

import (
	"debug/elf"
	"encoding/binary"
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
)

func TestMain(m *testing.M) {
	if err := testdriver.Use(); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

// addPTX adds two arguments, of 32 and 64 bits, and a table's entry to each thread's word.
const addPTX = `
.version 7.0
.target sm_75
.address_size 64
.visible .entry add(.param .u64 words, .param .u32 small, .param .u64 table, .param .u64 large)
{
	.reg .b32 %r<3>;
	.reg .b64 %rd<12>;
	ld.param.u64 %rd1, [words];
	ld.param.u32 %r1, [small];
	ld.param.u64 %rd2, [table];
	ld.param.u64 %rd3, [large];
	mov.u32 %r2, %tid.x;
	mul.wide.u32 %rd4, %r2, 8;
	cvta.to.global.u64 %rd1, %rd1;
	cvta.to.global.u64 %rd2, %rd2;
	add.s64 %rd5, %rd1, %rd4;
	ld.global.u64 %rd6, [%rd5];
	ld.global.u64 %rd7, [%rd2];
	cvt.u64.u32 %rd8, %r1;
	add.s64 %rd9, %rd6, %rd7;
	add.s64 %rd10, %rd9, %rd8;
	add.s64 %rd11, %rd10, %rd3;
	st.global.u64 [%rd5], %rd11;
	ret;
}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bind returns the first device's context, which is released when the test ends.
func bind(t *testing.T) (Device, *Context) {
	t.Helper()
	_, err := Init()
	must(t, err)
	_, err = DeviceCount()
	must(t, err)
	device, err := GetDevice(0)
	must(t, err)
	context, err := device.Bind()
	must(t, err)
	t.Cleanup(func() {
		must(t, context.Release())
		if testdriver.Emulated() {
			testdriver.Snapshot(t).RequireClean(t)
		}
	})
	return device, context
}

// keep releases a new resource when the test ends.
func keep[T any](t *testing.T, release func(T) error) func(T, error) T {
	return func(resource T, err error) T {
		t.Helper()
		must(t, err)
		t.Cleanup(func() { must(t, release(resource)) })
		return resource
	}
}

func TestRoundTrip(t *testing.T) {
	const threads, size = 4, 4 * 8
	device, c := bind(t)
	add, err := keep(t, Module.Unload)(c.LoadModule(addPTX)).Function("add")
	must(t, err)
	shared := device.SharedMemoryPerBlock - add.StaticSharedMemory
	must(t, add.AllowSharedMemory(shared))
	if blocks, err := add.Occupancy(threads, shared); err != nil || blocks != 1 {
		t.Errorf("%d blocks with all the shared memory fit, error %v", blocks, err)
	}
	if free, err := c.FreeMemory(); err != nil || free <= 0 || free > device.Memory {
		t.Errorf("%d of %d bytes are free, error %v", free, device.Memory, err)
	}
	words, table := keep(t, c.Free)(c.Alloc(size)), keep(t, c.Free)(c.Alloc(8))
	host := keep(t, c.FreePinned)(c.AllocPinned(size))
	first, second := keep(t, Stream.Destroy)(c.NewStream()), keep(t, Stream.Destroy)(c.NewStream())
	launched := keep(t, Event.Destroy)(c.NewEvent())

	must(t, c.Upload(table, binary.LittleEndian.AppendUint64(nil, 100)))
	binary.LittleEndian.PutUint64(host.Bytes()[8:], 5)
	must(t, first.Memset(words, 0, size))
	must(t, first.CopyToDevice(words+16, host.Slice(8, 16)))
	must(t, first.Launch(add, 1, threads, shared, uint64(words), 20, uint64(table), 1<<40))
	must(t, first.Record(launched))
	must(t, second.Wait(launched))
	must(t, second.CopyToHost(host, words))
	_, err = launched.Done()
	must(t, err)
	must(t, second.Synchronize())

	for i, want := range [threads]uint64{120, 120, 125, 120} {
		if got := binary.LittleEndian.Uint64(host.Bytes()[8*i:]); got != 1<<40+want {
			t.Errorf("word %d is %d, want 2^40+%d", i, got, want)
		}
	}
	must(t, launched.Synchronize())
	if done, err := launched.Done(); !done || err != nil {
		t.Errorf("a finished event is done: %v, error %v", done, err)
	}
}

func TestRejectedPTXGivesTheCompilerLog(t *testing.T) {
	_, err := Init()
	must(t, err)
	if testdriver.Emulated() {
		testdriver.Configure(t, testdriver.Config{}) // forgets the fault afterwards
	}
	device, err := GetDevice(0)
	must(t, err)
	c, err := device.Bind()
	must(t, err)
	_, err = c.LoadModule(strings.Replace(addPTX, "mul.wide", "frobnicate", 1))
	must(t, c.Release())
	if err == nil || !regexp.MustCompile(`^cuModuleLoadDataEx: CUDA_ERROR_INVALID_PTX.*frobnicate.*$`).MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}

func TestOutOfMemory(t *testing.T) {
	_, c := bind(t)
	_, err := c.Alloc(1 << 44)
	if failure, ok := errors.AsType[*Error](err); !ok || !errors.Is(err, ErrOutOfMemory) ||
		failure.Call != "cuMemAlloc" || failure.Name != "CUDA_ERROR_OUT_OF_MEMORY" {
		t.Errorf("got %v", err)
	}
}

func TestInitFailures(t *testing.T) {
	failing := func(code int) testdriver.Config {
		return testdriver.Config{Failures: []testdriver.Failure{{Function: "cuInit", Code: code}}}
	}
	causes := []error{ErrNoDriver, ErrOldDriver, ErrNoDevice, ErrOutOfMemory}
	for _, test := range []struct {
		config  testdriver.Config
		cause   error
		message string
	}{
		{testdriver.Config{Devices: testdriver.NoDevices}, ErrNoDevice, "no CUDA device (cuInit: CUDA_ERROR_NO_DEVICE)"},
		{testdriver.Config{DriverVersion: 10020}, ErrOldDriver, "it supports CUDA 10.2, and 11.0 is needed"},
		{failing(34), ErrNoDriver, "CUDA_ERROR_STUB_LIBRARY"},
		{failing(803), nil, "cuInit: CUDA_ERROR_SYSTEM_DRIVER_MISMATCH (system has unsupported"},
		{failing(12345), nil, "cuInit: CUDA error 12345"},
	} {
		testdriver.Configure(t, test.config)
		_, err := Init()
		if err == nil || !strings.Contains(err.Error(), test.message) {
			t.Errorf("got %v, want %q", err, test.message)
		}
		for _, cause := range causes {
			if want := errors.Is(cause, test.cause); errors.Is(err, cause) != want {
				t.Errorf("%v matches %v: want %v", err, cause, want)
			}
		}
	}
}

func TestUnusableLibrary(t *testing.T) {
	library.Lock()
	loaded := library.loaded
	library.Unlock()
	if loaded { // a process loads one driver for good
		output, err := exec.Command(os.Args[0], "-test.v", "-test.run=^TestUnusableLibrary$").CombinedOutput()
		if err != nil || !strings.Contains(string(output), "--- PASS") {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	for name, reason := range map[string]string{filepath.Join(t.TempDir(), "absent.so"): "absent.so", "libm.so.6": "cuInit"} {
		t.Setenv(LibraryVariable, name)
		if _, err := Init(); !errors.Is(err, ErrNoDriver) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v", name, err)
		}
		if _, err := DeviceCount(); err == nil {
			t.Errorf("%s: a call without a driver succeeded", name)
		}
	}
}

// A dependency on libcuda would stop the program from starting without a driver, and an
// exported symbol could capture the driver's calls to itself.
func TestProgramIsNotLinkedToTheDriver(t *testing.T) {
	program, err := elf.Open(os.Args[0])
	must(t, err)
	libraries, err := program.ImportedLibraries()
	must(t, err)
	symbols, err := program.DynamicSymbols()
	must(t, errors.Join(err, program.Close()))
	if slices.ContainsFunc(libraries, func(name string) bool { return strings.Contains(name, "cuda") }) {
		t.Errorf("the program needs %v", libraries)
	}
	driverCall := regexp.MustCompile(`^cu[A-Z]`)
	for _, symbol := range symbols {
		if driverCall.MatchString(symbol.Name) {
			t.Errorf("%s is a dynamic symbol", symbol.Name)
		}
	}
}
