//go:build cuda

package testdriver

import (
	"regexp"
	"strings"
	"testing"
)

// The expected values are worked by hand from the "Semantics" sections of
// NVIDIA's PTX ISA manual. Each is that of the last register numbered 0.
var scalarCases = map[string]uint64{
	"mov.b32 %r0, -2":      0xfffffffe,
	"mov.b32 %r0, 0x3340U": 0x3340,
	"mov.b16 %h1, -1; mov.b16 %h2, 2; mov.b32 %r0, {%h1, %h2}":            0x0002ffff,
	"mov.b32 %r1, 0x12345678; { .reg .b16 t; mov.b32 {t, %h0}, %r1; }":    0x1234,
	"mov.b64 %d1, 0x1111222233334444; mov.b64 {%h1, %h2, %h0, _}, %d1":    0x2222,
	"mov.b32 %r1, 1; { .reg .b32 %r1; mov.b32 %r1, 2; } mov.b32 %r0, %r1": 1,

	"mov.b32 %r1, 0x180; cvt.s32.s8 %r0, %r1":    0xffffff80,
	"mov.b32 %r1, -1; cvt.u64.u32 %d0, %r1":      0xffffffff,
	"mov.b32 %r1, -1; cvt.u64.s32 %d0, %r1":      0xffffffffffffffff,
	"mov.b32 %r1, 0x12345; cvt.u16.u32 %r0, %r1": 0x2345,
	"mov.b32 %r1, -200; cvt.sat.s8.s32 %r0, %r1": 0xffffff80,
	"mov.b32 %r1, -200; cvt.sat.u8.s32 %r0, %r1": 0,
	"mov.b32 %r1, -200; cvt.sat.s8.u32 %r0, %r1": 127,

	"cvt.pack.sat.s8.s32.b32 %r0, 300, -300, 0x12345678": 0x56787f80,
	"cvt.pack.sat.s8.s32.b32 %r0, -2, 3, 0":              0xfe03,
	"cvt.pack.sat.u8.s32.b32 %r0, -2, 300, 1":            0x100ff,

	"add.s16 %h0, 0x7fff, 1":                      0x8000,
	"add.sat.s32 %r0, 0x7fffffff, 1":              0x7fffffff,
	"sub.s64 %d0, 0, 1":                           0xffffffffffffffff,
	"sub.sat.s32 %r0, -2147483647, 5":             0x80000000,
	"mul.lo.s32 %r0, 0x10001, 0x10001":            0x20001,
	"mul.hi.s32 %r0, -2, 3":                       0xffffffff,
	"mul.hi.u32 %r0, -2, 3":                       2,
	"mul.hi.u64 %d0, -1, -1":                      0xfffffffffffffffe,
	"mul.hi.s64 %d0, -1, -1":                      0,
	"mul.wide.s16 %r0, -2, 3":                     0xfffffffa,
	"mul.wide.u32 %d0, -2, 3":                     0x2fffffffa,
	"mad.lo.s32 %r0, -2, 3, 10":                   4,
	"mad.hi.u32 %r0, -2, 3, 10":                   12,
	"mad.wide.s32 %d0, -2, 3, 0x100000000":        0xfffffffa,
	"div.s32 %r0, -7, 2":                          0xfffffffd,
	"div.u32 %r0, -7, 2":                          0x7ffffffc,
	"rem.s32 %r0, -7, 2":                          0xffffffff,
	"rem.u64 %d0, -1, 10":                         5,
	"min.s16 %h0, -1, 1":                          0xffff,
	"min.u32 %r0, -1, 1":                          1,
	"max.s64 %d0, -1, 1":                          1,
	"max.u16 %h0, -1, 1":                          0xffff,
	"abs.s16 %h0, -5":                             5,
	"abs.s32 %r0, 0x8000":                         0x8000,
	"neg.s32 %r0, 5":                              0xfffffffb,
	"dp4a.u32.u32 %r0, 0xff010203, 0x02ff0101, 1": 510 + 255 + 2 + 3 + 1,
	"dp4a.s32.u32 %r0, 0xff010203, 0x02ff0101, 1": -2 + 255 + 2 + 3 + 1,
	"dp4a.s32.s32 %r0, 0xff010203, 0x02ff0101, 1": -2 - 1 + 2 + 3 + 1,

	"and.b32 %r0, 12, 10":                             8,
	"or.b32 %r0, 12, 10":                              14,
	"xor.b32 %r0, 12, 10":                             6,
	"not.b16 %h0, 1":                                  0xfffe,
	"lop3.b32 %r0, 0xf0, 0xcc, 0xaa, 0x1a":            0x1a,
	"shl.b32 %r0, 3, 31":                              0x80000000,
	"shl.b32 %r0, 3, 32":                              0,
	"shl.b64 %d0, 3, 64":                              0,
	"shr.s16 %h0, 0x8000, 3":                          0xf000,
	"shr.s32 %r0, -5, 200":                            0xffffffff,
	"shr.u32 %r0, -1, 28":                             15,
	"shr.u64 %d0, -1, 64":                             0,
	"shf.l.wrap.b32 %r0, 0x12345678, 0x9abcdef0, 36":  0xabcdef01,
	"shf.l.clamp.b32 %r0, 0x12345678, 0x9abcdef0, 36": 0x12345678,
	"shf.r.wrap.b32 %r0, 0x12345678, 0x9abcdef0, 40":  0xf0123456,
	"shf.r.clamp.b32 %r0, 0x12345678, 0x9abcdef0, 40": 0x9abcdef0,
	"bfe.u32 %r0, 0xabcd, 4, 8":                       0xbc,
	"bfe.s32 %r0, 0xabcd, 4, 8":                       0xffffffbc,
	"bfe.s32 %r0, -1, 4, 0":                           0,
	"bfe.s32 %r0, 0x90000000, 28, 8":                  0xfffffff9,
	"bfe.u32 %r0, -1, 28, 8":                          15,
	"bfe.s64 %d0, -2, 70, 1":                          0xffffffffffffffff,
	"bfi.b32 %r0, 0x1ab, 0x11111111, 4, 8":            0x11111ab1,
	"bfi.b32 %r0, 0xab, 0x11111111, 28, 8":            0xb1111111,
	"bfi.b32 %r0, 0xab, 7, 32, 8":                     7,
	"prmt.b32 %r0, 0x33221100, 0x77665544, 0xf4172":   0x44117722,
	"prmt.b32 %r0, 0x00807f01, 0, 0x2a90":             0x80ff0001,
	"popc.b32 %r0, -1":                                32,
	"popc.b64 %r0, -2":                                63,
	"clz.b32 %r0, 0":                                  32,
	"clz.b32 %r0, 0x10000":                            15,
	"clz.b64 %r0, 1":                                  63,
	"brev.b32 %r0, 6":                                 0x60000000,

	"setp.eq.b16 %p0, -1, 0xffff": 1,
	"setp.ne.s32 %p0, 3, 3":       0,
	"setp.lt.s32 %p0, -1, 0":      1,
	"setp.lt.u32 %p0, -1, 0":      0,
	"setp.lt.s32 %p0, 2, 2":       0,
	"setp.le.s32 %p0, 2, 2":       1,
	"setp.le.s32 %p0, 3, 2":       0,
	"setp.gt.u64 %p0, -1, 2":      1,
	"setp.gt.s16 %p0, 2, 2":       0,
	"setp.ge.s16 %p0, 2, 2":       1,
	"setp.ge.s64 %p0, -1, 2":      0,
	"mov.pred %p1, -1; not.pred %p2, %p1; xor.pred %p0, %p1, %p2":             1,
	"mov.pred %p1, 0; selp.b32 %r0, 5, 6, %p1":                                6,
	"mov.pred %p1, 0; @!%p1 mov.b32 %r0, 5; @%p1 mov.b32 %r0, 6":              5,
	"mov.b32 %r0, 5; bra.uni skip; mov.b32 %r0, 6; skip: add.u32 %r0, %r0, 2": 7,

	// 0f3F800000 is 1, 0f33800000 half of its last place, and 0f00800000 the least normal float.
	"add.rn.f32 %r0, 0f3F800000, 0f33800000":                          0x3f800000,
	"add.rn.f32 %r0, 0f3F800001, 0f33800000":                          0x3f800002,
	"sub.rn.f32 %r0, 0f3F800000, 0f40400000":                          0xc0000000,
	"mul.rn.f32 %r0, 0f3F800001, 0f3F800001":                          0x3f800002,
	"mul.rn.f32 %r0, 0f00800000, 0f3F000000":                          0x00400000,
	"fma.rn.f32 %r0, 0f3F800001, 0f3F800001, 0fBF800002":              0x28800000,
	"div.rn.f32 %r0, 0f3F800000, 0f40400000":                          0x3eaaaaab,
	"div.rn.f32 %r0, 0fBF800000, 0f00000000":                          0xff800000,
	"sqrt.rn.f32 %r0, 0f40000000":                                     0x3fb504f3,
	"sqrt.rn.f32 %r0, 0fBF800000":                                     0x7fffffff,
	"min.f32 %r0, 0fBF800000, 0fC0000000":                             0xc0000000,
	"min.f32 %r0, 0f7FC00000, 0f3F800000":                             0x3f800000,
	"min.f32 %r0, 0f00000000, 0f80000000":                             0x80000000,
	"max.f32 %r0, 0fBF800000, 0fC0000000":                             0xbf800000,
	"max.f32 %r0, 0f80000000, 0f00000000":                             0,
	"abs.f32 %r0, 0fBF800000":                                         0x3f800000,
	"neg.f32 %r0, 0f00000000":                                         0x80000000,
	"mov.b32 %r1, -16777219; cvt.rn.f32.s32 %r0, %r1":                 0xcb800002,
	"mov.b32 %r1, -1; cvt.rn.f32.u32 %r0, %r1":                        0x4f800000,
	"mov.f32 %r1, 0f40200000; cvt.rni.s32.f32 %r0, %r1":               2,
	"mov.f32 %r1, 0fC0600000; cvt.rni.s32.f32 %r0, %r1":               0xfffffffc,
	"mov.f32 %r1, 0f7F800000; cvt.rni.s32.f32 %r0, %r1":               0x7fffffff,
	"mov.f32 %r1, 0f7FC00000; cvt.rni.s32.f32 %r0, %r1":               0,
	"setp.lt.f32 %p0, 0fC0000000, 0fBF800000":                         1,
	"setp.le.f32 %p0, 0f00000000, 0f80000000":                         1,
	"setp.gt.f32 %p0, 0f3F800000, 0f3F800000":                         0,
	"setp.ge.f32 %p0, 0f3F800000, 0f3F800000":                         1,
	"setp.ge.f32 %p0, 0f7FC00000, 0f3F800000":                         0,
	"setp.ltu.f32 %p0, 0f7FC00000, 0f3F800000":                        1,
	"setp.ltu.f32 %p0, 0f3F800000, 0f3F800000":                        0,
	"mov.pred %p1, 0; selp.f32 %r0, 0f3F800000, 0f40000000, %p1":      0x40000000,
	"st.global.f32 [%out+8], 0fBF800000; ld.global.f32 %r0, [%out+8]": 0xbf800000,

	"st.global.u16 [%out+8], 0x80ff; ld.global.s8 %r0, [%out+9]":                                                          0xffffff80,
	"st.volatile.shared.u32 [tile+4], -1; ld.volatile.shared.u8 %h0, [tile+5]":                                            0xff,
	"st.shared.v4.u8 [extra], {1, 2, 3, 4}; ld.shared.v2.u16 {%h1, %h0}, [extra]":                                         0x0403,
	"st.shared.u8 [tile+3], 9; mov.u32 %r1, tile; add.u32 %r1, %r1, 8; ld.shared.u8 %r0, [%r1+-5]":                        9,
	"mov.u64 %d1, tile; cvta.shared.u64 %d2, %d1; st.u32 [%d2], 7; cvta.to.shared.u64 %d3, %d2; ld.shared.u32 %r0, [%d3]": 7,
	"mov.u64 %d1, depot; cvta.local.u64 %d2, %d1; st.u32 [%d2+4], 7; ld.local.u32 %r0, [depot+4]":                         7,
	"cvta.to.global.u64 %d1, %out; ld.global.nc.u32 %r0, [%d1+16]":                                                        0,
	"ld.const.u16 %h0, [table+2]": 3,

	"st.shared.u32 [tile], 5; atom.shared.add.u32 %r0, [tile], 2":                                    5,
	"red.global.add.u64 [%out], -1; red.global.add.u64 [%out], 3; ld.global.u64 %d0, [%out]":         2,
	"red.global.min.s32 [%out], -3; red.global.max.u32 [%out], 1; ld.global.u32 %r0, [%out]":         0xfffffffd,
	"red.or.b32 [%out], 12; red.xor.b32 [%out], 5; red.and.b32 [%out], 3; ld.global.u32 %r0, [%out]": 1,
	"atom.exch.b32 %r1, [%out], 4; atom.cas.b32 %r1, [%out], 3, 8; ld.global.u32 %r0, [%out]":        4,
	"atom.exch.b32 %r1, [%out], 4; atom.cas.b32 %r1, [%out], 4, 8; ld.global.u32 %r0, [%out]":        8,
}

func TestInstructions(t *testing.T) {
	result := regexp.MustCompile(`.*%([phrd])0`)
	widen := map[string]string{
		"p": "selp.u64 %d0, 1, 0, %p0;", "h": "cvt.u64.u16 %d0, %h0;", "r": "cvt.u64.u32 %d0, %r0;", "d": "",
	}
	d := newDevice(t, Config{})
	for code, want := range scalarCases {
		body := code
		if !strings.HasSuffix(code, "; }") {
			body += ";"
		}
		words := d.run(0, body+widen[result.FindStringSubmatch(code)[1]]+"st.global.u64 [%out], %d0;", 1, 1)
		if got := uint64(words[1])<<32 | uint64(words[0]); got != want {
			t.Errorf("%s: got %#x, want %#x", code, got, want)
		}
	}
}

const (
	storeResult = "mad.wide.u32 %d4, %t, 4, %out; st.global.u32 [%d4], %r0;"
	widenP0     = "selp.u32 %r0, 1, 0, %p0;"
	ownWord     = "mov.u32 %r4, tile; mad.lo.u32 %r3, %t, 4, %r4; st.shared.u32 [%r3], %t;"
	// neighbourWord reads the word of thread %t ^ %r2.
	neighbourWord = "xor.b32 %r2, %r2, %t; mad.lo.u32 %r3, %r2, 4, %r4; ld.shared.u32 %r0, [%r3];"
)

func choose(condition bool, yes, no uint32) uint32 {
	if condition {
		return yes
	}
	return no
}

// Each case runs on two warps, and gives %r0 as a function of the thread.
var blockCases = map[string]func(t uint32) uint32{
	"mov.u32 %r1, %laneid; mov.u32 %r2, %ntid.x; mov.u32 %r3, %nctaid.y; mad.lo.u32 %r0, %r2, %r3, %r1;": func(t uint32) uint32 { return 64 + t%32 },

	"mov.u32 %r0, 0; mov.u32 %r1, 0; loop: add.u32 %r0, %r0, %r1; add.u32 %r1, %r1, 1; setp.le.u32 %p1, %r1, %t; @%p1 bra loop;": func(t uint32) uint32 { return t * (t + 1) / 2 },

	ownWord + "bar.sync 0; mov.u32 %r2, 32;" + neighbourWord:      func(t uint32) uint32 { return t ^ 32 },
	ownWord + "barrier.sync 0; mov.u32 %r2, 33;" + neighbourWord:  func(t uint32) uint32 { return t ^ 33 },
	ownWord + "bar.warp.sync -1; mov.u32 %r2, 1;" + neighbourWord: func(t uint32) uint32 { return t ^ 1 },

	"setp.lt.u32 %p1, %t, 5; bar.red.popc.u32 %r0, 0, !%p1;":             func(uint32) uint32 { return 59 },
	"setp.eq.u32 %p1, %t, 40; bar.red.or.pred %p0, 0, %p1;" + widenP0:    func(uint32) uint32 { return 1 },
	"setp.ne.u32 %p1, %t, 40; bar.red.and.pred %p0, 0, %p1;" + widenP0:   func(uint32) uint32 { return 0 },
	"setp.ge.u32 %p1, %t, 40; @%p1 exit; bar.red.popc.u32 %r0, 0, !%p1;": func(t uint32) uint32 { return choose(t < 40, 40, 0) },

	"setp.lt.u32 %p1, %t, 35; vote.sync.ballot.b32 %r0, %p1, -1;":          func(t uint32) uint32 { return choose(t < 32, 0xffffffff, 7) },
	"setp.lt.u32 %p1, %t, 35; vote.sync.all.pred %p0, %p1, -1;" + widenP0:  func(t uint32) uint32 { return choose(t < 32, 1, 0) },
	"setp.lt.u32 %p1, %t, 35; vote.sync.any.pred %p0, !%p1, -1;" + widenP0: func(t uint32) uint32 { return choose(t < 32, 0, 1) },
	"setp.gt.u32 %p1, %t, 35; vote.sync.uni.pred %p0, %p1, -1;" + widenP0:  func(t uint32) uint32 { return choose(t < 32, 1, 0) },

	"shfl.sync.bfly.b32 %r0, %t, 5, 31, -1;":               func(t uint32) uint32 { return t ^ 5 },
	"shfl.sync.up.b32 %r0, %t, 2, 0, -1;":                  func(t uint32) uint32 { return choose(t%32 < 2, t, t-2) },
	"shfl.sync.down.b32 %r0, %t, 3, 0x181f, -1;":           func(t uint32) uint32 { return choose(t%8 > 4, t, t+3) },
	"shfl.sync.idx.b32 %r0, %t, 19, 0x101f, -1;":           func(t uint32) uint32 { return t/16*16 + 3 },
	"shfl.sync.down.b32 %r1|%p0, %t, 1, 31, -1;" + widenP0: func(t uint32) uint32 { return choose(t%32 < 31, 1, 0) },

	// Odd threads take a detour that lies after the shuffle, where the even ones have to wait.
	"mov.u32 %r1, %t; and.b32 %r2, %t, 1; setp.eq.u32 %p1, %r2, 1; @%p1 bra odd; join: shfl.sync.bfly.b32 %r0, %r1, 1, 31, -1;" +
		"bra done; odd: mov.u32 %r1, 99; bra join; done:": func(t uint32) uint32 { return choose(t%2 == 0, 99, t-1) },
}

func TestThreadsCooperate(t *testing.T) {
	d := newDevice(t, Config{})
	for code, want := range blockCases {
		words := d.run(0, code+storeResult, 1, 64)
		for thread := range uint32(64) {
			if words[thread] != want(thread) {
				t.Errorf("%s: thread %d has %#x, want %#x", code, thread, words[thread], want(thread))
				break
			}
		}
	}
}

func TestBlocksTakeTurnsAtAWorkCounter(t *testing.T) {
	words := newDevice(t, Config{}).run(0, `
		next: atom.global.add.u32 %r1, [%out], 1; setp.ge.u32 %p1, %r1, 12; @%p1 ret;
		mad.wide.u32 %d1, %b, 4, %out; red.global.add.u32 [%d1+4], 1; bar.sync 0; bra next;`, 3, 1)
	if got, want := [4]uint32(words[:4]), [4]uint32{15, 4, 4, 4}; got != want {
		t.Errorf("the counter and each block's share are %v, want %v", got, want)
	}
}

func BenchmarkInterpreter(b *testing.B) {
	d := newDevice(b, Config{})
	body := ownWord + `mov.u32 %r1, 0; loop: ld.shared.u32 %r0, [%r3]; xor.b32 %r0, %r0, %r1; min.s32 %r0, %r0, 99;
		prmt.b32 %r2, %r0, %t, 0x5410; add.u32 %r0, %r0, %r2; st.shared.u32 [%r3], %r0; bar.sync 0;
		add.u32 %r1, %r1, 1; setp.lt.u32 %p1, %r1, 10000; @%p1 bra loop;`
	for b.Loop() {
		d.run(0, body, 1, 64)
	}
	b.ReportMetric(float64(Snapshot(b).Instructions)/b.Elapsed().Seconds()/1e6, "Minstructions/s")
}
