package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/operand"
)

// The twin of this file is package fmath. Each operation takes several vectors, whose
// chains of dependent steps then hide each other's latency.

type vectors []Op

// literals are the constants in the file being generated, by bit pattern.
var literals map[uint32]Mem

func (s isa) pattern(bits uint32) Op {
	at, known := literals[bits]
	if !known {
		at = NewDataAddr(NewStaticSymbol(fmt.Sprintf("x%08x", bits)), 0)
		asm.StaticGlobal(fmt.Sprintf("x%08x", bits))
		asm.DataAttributes(attr.RODATA | attr.NOPTR)
		asm.AppendDatum(U32(bits))
		literals[bits] = at
	}
	return s.unary(asm.VBROADCASTSS, at)
}

func (s isa) float(x float64) Op { return s.pattern(math.Float32bits(float32(x))) }

func each(count int, value func(i int) Op) vectors {
	all := make(vectors, count)
	for i := range all {
		all[i] = value(i)
	}
	return all
}

// with returns each a ∘ b.
func (s isa) with(f instruction, a vectors, b Op) vectors {
	return each(len(a), func(i int) Op { return s.op(f, a[i], b) })
}

// pairs returns each a[i] ∘ b[i].
func (s isa) pairs(f instruction, a, b vectors) vectors {
	return each(len(a), func(i int) Op { return s.op(f, a[i], b[i]) })
}

func (s isa) apply(f instruction, a vectors) vectors {
	return each(len(a), func(i int) Op { return s.unary(f, a[i]) })
}

func (s isa) load(from Mem, count int) vectors {
	return each(count, func(i int) Op { return s.copyOf(from.Offset(i * s.bytes)) })
}

func (s isa) store(a vectors, to Mem) {
	for i, x := range a {
		s.move(x, to.Offset(i*s.bytes))
	}
}

// series evaluates count terms, of which term(i) belongs to the power i.
func (s isa) series(x vectors, count int, term func(i int) float64) vectors {
	sums := each(len(x), func(int) Op { return s.float(term(count - 1)) })
	for i := count - 2; i >= 0; i-- {
		c := s.float(term(i))
		for v := range x {
			asm.VFMADD213PS(c, x[v], sums[v])
		}
	}
	return sums
}

func taylor(x float64, power int) float64 {
	return math.Pow(x, float64(power)) / math.Gamma(float64(power+1))
}

func exp2Term(power int) float64  { return taylor(math.Ln2, power) }
func atanhTerm(power int) float64 { return 2 / float64(2*power+1) }

func (s isa) exp2(fraction, shifted vectors) vectors {
	whole := s.with(asm.VPSLLD, shifted, U8(23))
	return s.pairs(asm.VPADDD, s.series(fraction, exp2Terms, exp2Term), whole)
}

func (s isa) logRatio(top, bottom vectors) vectors {
	exponent := s.with(asm.VPADDD, s.pairs(asm.VPSUBD, top, bottom), s.pattern(1<<22))
	exponent = s.with(s.and(), exponent, s.pattern(0x1FF<<23))
	ratio := each(len(top), func(i int) Op {
		near := s.op(asm.VPADDD, bottom[i], exponent[i])
		return s.op(asm.VDIVPS, s.op(asm.VSUBPS, top[i], near), s.op(asm.VADDPS, top[i], near))
	})
	whole := s.with(asm.VMULPS, s.apply(asm.VCVTDQ2PS, exponent), s.float(math.Ln2/(1<<23)))
	for i, sum := range s.series(s.pairs(asm.VMULPS, ratio, ratio), atanhTerms, atanhTerm) {
		asm.VFMADD231PS(ratio[i], sum, whole[i])
	}
	return whole
}
