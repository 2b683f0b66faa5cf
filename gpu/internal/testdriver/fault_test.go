//go:build cuda

package testdriver

import (
	"strings"
	"testing"
	"unsafe"
)

func TestKernelFaults(t *testing.T) {
	const first = "setp.eq.u32 %p1, %t, 0;"
	cases := []struct {
		name            string
		blocks, threads uintptr
		body            string
		status          int
		message         string
	}{
		{"past an allocation", 1, 1, "st.global.u8 [%out+512], 1;", illegalAddress, "out of bounds"},
		{"before an allocation", 1, 1, "ld.global.u8 %r0, [%out+-1];", illegalAddress, "out of bounds"},
		{"past shared memory", 1, 1, "st.shared.u8 [extra+16], 1;", illegalAddress, "byte 272 of 272 in shared"},
		{"past local memory", 1, 1, "st.local.u8 [depot+8], 1;", illegalAddress, "in local memory"},
		{"misaligned word", 1, 1, "ld.global.u32 %r0, [%out+2];", misalignedAddress, "misaligned"},
		{"misaligned vector", 1, 1, "st.shared.v2.u32 [tile+4], {%t, %t};", misalignedAddress, "misaligned"},
		{"unwritten global", 1, 1, "ld.global.u32 %r0, [%out+256];", launchFailed, "unwritten memory at byte 256"},
		{"partly written shared", 1, 1, "st.shared.u16 [tile], 1; ld.shared.u32 %r0, [tile];", launchFailed, "unwritten memory at byte 2"},
		{"another block's shared", 6, 1, "setp.lt.u32 %p1, %b, 5; @%p1 st.shared.u8 [tile], 1; ld.shared.u8 %r0, [tile];", launchFailed, "block 5 thread 0: read of unwritten"},
		{"write after write", 1, 2, "st.shared.u8 [tile], %t;", launchFailed, "thread 1: race with a write by block 0 thread 0"},
		{"read after write", 1, 2, ownWord + "mov.u32 %r2, 1;" + neighbourWord, launchFailed, "race with a write"},
		{"write after own and other reads", 1, 2, ownWord + "bar.sync 0; ld.shared.u32 %r0, [tile+4];" + ownWord, launchFailed, "race with a plain access"},
		{"warp barrier between warps", 1, 64, ownWord + "bar.warp.sync -1; mov.u32 %r2, 32; setp.lt.u32 %p1, %t, 32; @%p1 ret;" + neighbourWord, launchFailed, "race with a write"},
		{"global within a block", 1, 2, first + "@%p1 st.global.u32 [%out], 1; ld.global.u8 %r0, [%out+3];", launchFailed, "race with a write"},
		{"global between blocks", 9, 1, "bar.sync 0; ld.global.u32 %r0, [%out]; bar.sync 0; setp.eq.u32 %p1, %b, 8; @%p1 st.global.u32 [%out], 1;", launchFailed, "race with a plain access"},
		{"read after atomics", 1, 2, "red.global.add.u32 [%out], 1; ld.global.u32 %r0, [%out];", launchFailed, "race with a write"},
		{"atomic after write", 1, 2, first + "@%p1 st.global.u32 [%out], 1; red.global.add.u32 [%out], 1;", launchFailed, "race with a plain access"},
		{"stale cache", 1, 1, "st.global.u32 [%out], 1; ld.global.nc.u32 %r0, [%out];", launchFailed, "non-coherent"},
		{"split barrier", 1, 64, first + "@%p1 bra other; bar.sync 0; ret; other: bar.sync 0;", launchFailed, "not all live threads"},
		{"split warp", 1, 32, first + "@%p1 bar.warp.sync -1; bar.sync 0;", launchFailed, "not all members"},
		{"outside the mask", 1, 2, "bar.warp.sync 1;", illegalInstruction, "member mask"},
		{"division by zero", 1, 1, "div.u32 %r0, 1, %t;", launchFailed, "division by zero"},
		{"runaway", 1, 1, "loop: bra loop;", launchTimeout, "(loop: bra loop;), block 0 thread 0: runaway"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			d := newDevice(t, Config{MaxSteps: 1000})
			d.run(c.status, c.body, c.blocks, c.threads)
			d.expectFault("sample, PTX line 10 ", c.message)
			d.expect(c.status, "cuCtxSynchronize") // faults are sticky
		})
	}
}

func TestNeighbouringBytesDoNotRace(t *testing.T) {
	words := newDevice(t, Config{}).run(0,
		"mad.lo.u32 %r0, %b, 2, %t; mad.wide.u32 %d1, %r0, 1, %out; st.global.u8 [%d1], %r0;", 2, 2)
	if words[0] != 0x03020100 {
		t.Errorf("got %#x", words[0])
	}
}

func TestUnknownPTXIsRefusedWithItsLine(t *testing.T) {
	const errorLog, errorLogSize = 5, 6
	for body, want := range map[string]string{
		"frob.b32 %r0, %t;":            "unknown opcode frob.b32",
		"div.approx.f32 %r0, %t, %t;":  "unknown opcode div.approx.f32",
		"mul.rn.ftz.f32 %r0, %t, %t;":  "unknown opcode mul.rn.ftz.f32",
		"add.f32 %r0, %t, %t;":         "unknown opcode add.f32",
		"prmt.b32.f4e %r0, %t, %t, 1;": "unknown opcode prmt.b32.f4e",
		"add.u32 %r0, %t;":             "unsupported operands of add.u32",
		"add.u32 1, %t, %t;":           "unsupported operands of add.u32",
		"bar.sync 1;":                  "unsupported operands of bar.sync",
		"mov.u32 %r9, 1;":              "unknown name %r9",
		"bra nowhere;":                 "unknown label nowhere",
	} {
		t.Run(body, func(t *testing.T) {
			d := newDevice(t, Config{})
			var module uintptr
			var log [200]byte
			options, values := [2]int32{errorLog, errorLogSize}, [2]uintptr{d.pin(unsafe.Pointer(&log)), uintptr(len(log))}
			d.expect(invalidPTX, "cuModuleLoadDataEx", uintptr(unsafe.Pointer(&module)), uintptr(cString(sample(body))),
				2, uintptr(unsafe.Pointer(&options)), uintptr(unsafe.Pointer(&values)))
			if got := string(log[:values[1]]); got != "PTX line 10: "+want {
				t.Errorf("the log is %q, want %q", got, want)
			}
		})
	}
}

func FuzzLoad(f *testing.F) {
	whole := sample(ownWord + "loop: @%p1 bra loop; { .reg .b16 t; mov.b32 {t, _}, %t; }")
	for end := 0; end < len(whole); end += 23 {
		f.Add([]byte(whole[:end]))
	}
	f.Add([]byte(whole))
	f.Add([]byte(strings.ReplaceAll(whole, "16", "0")))
	f.Fuzz(func(t *testing.T, text []byte) {
		d := newDevice(t, Config{})
		var module uintptr
		status, err := call("cuModuleLoadData", uintptr(unsafe.Pointer(&module)), uintptr(cString(string(text))))
		if err != nil || status != 0 && status != invalidPTX && status != unsupportedPTX {
			t.Fatalf("status %d, error %v", status, err)
		}
		if status == 0 {
			d.must("cuModuleUnload", module)
		} else if live := Snapshot(t).Live; live.Modules != 0 {
			t.Fatalf("status %d left %+v", status, live)
		}
	})
}
