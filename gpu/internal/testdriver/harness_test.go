//go:build cuda

package testdriver

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"
)

// Values of CUresult.
const (
	invalidValue       = 1
	outOfMemory        = 2
	noDevice           = 100
	invalidDevice      = 101
	invalidContext     = 201
	invalidPTX         = 218
	unsupportedPTX     = 222
	invalidHandle      = 400
	notFound           = 500
	notReady           = 600
	illegalAddress     = 700
	launchTimeout      = 702
	contextDestroyed   = 709
	illegalInstruction = 715
	misalignedAddress  = 716
	launchFailed       = 719
)

// device is a retained context that is current on the test's thread.
type device struct {
	testing.TB
	context uintptr
}

func newDevice(tb testing.TB, c Config) device {
	tb.Helper()
	Configure(tb, c)
	runtime.LockOSThread()
	d := device{TB: tb}
	d.must("cuInit", 0)
	d.context = d.create("cuDevicePrimaryCtxRetain", 0)
	d.must("cuCtxSetCurrent", d.context)
	tb.Cleanup(func() {
		d.must("cuDevicePrimaryCtxRelease_v2", 0)
		d.must("cuCtxSetCurrent", 0)
		runtime.UnlockOSThread()
	})
	return d
}

//go:uintptrescapes
func (d device) expect(want int, name string, args ...uintptr) {
	d.Helper()
	if got, err := call(name, args...); err != nil || got != want {
		d.Fatalf("%s: status %d, error %v, want status %d", name, got, err, want)
	}
}

//go:uintptrescapes
func (d device) must(name string, args ...uintptr) {
	d.Helper()
	d.expect(0, name, args...)
}

// create calls a function whose first parameter receives its result.
//
//go:uintptrescapes
func (d device) create(name string, args ...uintptr) uintptr {
	d.Helper()
	var result uintptr
	d.must(name, append([]uintptr{d.pin(unsafe.Pointer(&result))}, args...)...)
	return result
}

// pin keeps Go memory in place until the test ends.
func (d device) pin(pointer unsafe.Pointer) uintptr {
	var pinner runtime.Pinner
	pinner.Pin(pointer)
	d.Cleanup(pinner.Unpin)
	return uintptr(pointer)
}

// sample wraps instructions in a kernel. They find the address of a buffer in
// %out, the thread's index in %t and the block's in %b. The kernel has 256
// bytes of shared memory named tile, and dynamic shared memory named extra.
func sample(body string) string {
	return `.version 7.0
.target sm_75
.address_size 64
.const .align 2 .b8 table[4] = {1, 2, 3};
.extern .shared .align 16 .b8 extra[];
.visible .entry sample(.param .u64 out) .maxntid 256, 1, 1 {
.reg .pred %p<4>; .reg .b16 %h<5>; .reg .b32 %r<5>, %t, %b; .reg .b64 %d<5>, %out;
.shared .align 16 .b8 tile[256]; .local .align 4 .b8 depot[8];
ld.param.u64 %out, [out]; mov.u32 %t, %tid.x; mov.u32 %b, %ctaid.x; /* the body is line 10 */
` + body + "\nret;\n}\n"
}

func (d device) load(body string) (function uintptr) {
	d.Helper()
	assemble(d, sample(body))
	module := d.create("cuModuleLoadData", uintptr(cString(sample(body))))
	return d.create("cuModuleGetFunction", module, uintptr(cString("sample")))
}

// assemble checks that a sample is true PTX, if UEPLDPC_PTXAS names NVIDIA's assembler.
func assemble(tb testing.TB, ptx string) {
	tb.Helper()
	ptxas := os.Getenv("UEPLDPC_PTXAS")
	if ptxas == "" {
		return
	}
	path := filepath.Join(tb.TempDir(), "sample.ptx")
	if err := os.WriteFile(path, []byte(ptx), 0o600); err != nil {
		tb.Fatal(err)
	}
	if output, err := exec.Command(ptxas, "-arch=sm_75", "-o", path+".cubin", path).CombinedOutput(); err != nil {
		tb.Fatalf("ptxas: %v\n%s", err, output)
	}
}

type shape struct{ blocks, threads, shared, stream uintptr }

func (d device) launch(want int, function uintptr, s shape, out uintptr) {
	d.Helper()
	arguments := [1]uintptr{d.pin(unsafe.Pointer(&out))}
	d.expect(want, "cuLaunchKernel", function, s.blocks, 1, 1, s.threads, 1, 1, s.shared, s.stream,
		uintptr(unsafe.Pointer(&arguments)), 0)
}

const outBytes = 512

// run gives the kernel a buffer whose first half is zero and whose second is
// unwritten, and expects a status from waiting for it.
func (d device) run(want int, body string, blocks, threads uintptr) (words [outBytes / 4]uint32) {
	d.Helper()
	out := d.create("cuMemAlloc_v2", outBytes)
	d.must("cuMemsetD8_v2", out, 0, outBytes/2)
	d.launch(0, d.load(body), shape{blocks: blocks, threads: threads, shared: 16}, out)
	d.expect(want, "cuMemcpyDtoH_v2", uintptr(unsafe.Pointer(&words)), out, outBytes)
	return words
}

func (d device) expectFault(parts ...string) {
	d.Helper()
	faults := fmt.Sprint(Snapshot(d).Faults)
	for _, part := range parts {
		if !strings.Contains(faults, part) {
			d.Errorf("faults %s lack %q", faults, part)
		}
	}
}
