package main

import (
	. "github.com/mmcloughlin/avo/operand"
)

// This file takes a frame into the intra-frame layout, tests it and takes it out.

func copyVectors(s isa) {
	function("copyVectors"+s.name, copySignature, copyDoc)
	memory, pairs := param("memory"), param("pairs")
	repeat(param("count"), func() {
		s.move(s.copyOf(within(memory, Mem{Base: pairs})), within(memory, Mem{Base: pairs, Disp: 4}))
		advance(pairs, 8)
	})
	leave()
}

// tileSide is small, since one side of the matrices is often below 8.
const tileSide = 8

func transposeTiles(s isa) {
	function("transposeTiles"+s.name, tilesSignature, tilesDoc)
	memory, pairs, fromStride, toStride := param("memory"), param("pairs"), param("fromStride"), param("toStride")
	unpack := func(f instruction, a, b Op) Op {
		r := asm.XMM()
		f(b, a, r)
		return r
	}
	repeat(param("count"), func() {
		from, to := word(Mem{Base: pairs}), word(Mem{Base: pairs, Disp: 4})
		asm.ADDQ(memory, from)
		asm.ADDQ(memory, to)
		x := each(tileSide/2, func(int) Op {
			even, odd := asm.XMM(), asm.XMM()
			asm.VMOVQ(Mem{Base: from}, even)
			asm.VMOVQ(Mem{Base: from, Index: fromStride, Scale: 1}, odd)
			asm.LEAQ(Mem{Base: from, Index: fromStride, Scale: 2}, from)
			return unpack(asm.VPUNPCKLBW, even, odd)
		})
		for _, words := range []instruction{asm.VPUNPCKLWD, asm.VPUNPCKHWD} {
			upper, lower := unpack(words, x[0], x[1]), unpack(words, x[2], x[3])
			for _, doubleWords := range []instruction{asm.VPUNPCKLDQ, asm.VPUNPCKHDQ} {
				twoRows := unpack(doubleWords, upper, lower)
				asm.VMOVQ(twoRows, Mem{Base: to})
				asm.VMOVHPS(twoRows, Mem{Base: to, Index: toStride, Scale: 1})
				asm.LEAQ(Mem{Base: to, Index: toStride, Scale: 2}, to)
			}
		}
		advance(pairs, 8)
	})
	leave()
}

func firstFailure(s isa) {
	function("firstFailure"+s.name, failureSignature, failureDoc)
	memory, checks, at, end, lanes := param("memory"), param("checks"), param("from"), param("to"), param("lanes")
	top, done := newLabel("check"), newLabel("done")
	asm.Label(top)
	asm.CMPQ(at, end)
	asm.JGE(LabelRef(done))
	next, sums := copyOf64(at), [2]Op{s.zero(), s.zero()}
	entry := Mem{Base: checks, Index: next, Scale: 4}
	repeat(word(entry), func() {
		for v, sum := range sums {
			s.xor()(within(memory, entry.Offset(4+4*v)), sum, sum)
		}
		advance(next, len(sums))
	})
	asm.TESTQ(s.signMask(s.op(s.or(), sums[0], sums[1])), lanes)
	asm.JNZ(LabelRef(done))
	asm.LEAQ(Mem{Base: next, Disp: 1}, at)
	asm.JMP(LabelRef(top))
	asm.Label(done)
	asm.Store(at, asm.ReturnIndex(0))
	leave()
}

func packSigns(s isa) {
	function("packSigns"+s.name, packSignature, packDoc)
	out, posteriors := param("word"), param("posteriors")
	pattern, x := asm.GP64(), asm.XMM()
	asm.MOVQ(U64(0x0001020304050607), pattern)
	asm.VMOVQ(pattern, x)
	asm.MOVQ(U64(0x08090a0b0c0d0e0f), pattern)
	asm.VPINSRQ(U8(1), pattern, x, x)
	local := asm.AllocLocal(16)
	asm.VMOVDQU(x, local)
	reversal := s.repeated16(local)
	repeat(param("vectors"), func() {
		if mask := s.signMask(s.op(asm.VPSHUFB, Mem{Base: posteriors}, reversal)); s.wide() {
			asm.MOVQ(mask, Mem{Base: out})
		} else {
			asm.MOVL(mask.As32(), Mem{Base: out})
		}
		advance(posteriors, s.bytes)
		advance(out, s.bytes/8)
	})
	leave()
}
