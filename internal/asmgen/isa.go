package main

import (
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa hides the differences between AVX2 and AVX-512. Its operations return a
// new virtual register.
type isa struct {
	name  string
	bytes int
}

type instruction func(...Op)

func (s isa) wide() bool       { return s.bytes == 64 }
func (s isa) variable() string { return strings.ToLower(s.name) }

func (s isa) vector() reg.VecVirtual {
	if s.wide() {
		return asm.ZMM()
	}
	return asm.YMM()
}

func (s isa) move(from, to Op) {
	if s.wide() {
		asm.VMOVDQU64(from, to)
	} else {
		asm.VMOVDQU(from, to)
	}
}

func (s isa) copyOf(x Op) Op {
	r := s.vector()
	s.move(x, r)
	return r
}

func (s isa) inRegister(x Op) Op {
	if IsMem(x) {
		return s.copyOf(x)
	}
	return x
}

// op returns a ∘ b.
func (s isa) op(f instruction, a, b Op) Op {
	r := s.vector()
	f(b, s.inRegister(a), r)
	return r
}

func (s isa) unary(f instruction, a Op) Op {
	r := s.vector()
	f(a, r)
	return r
}

func (s isa) either(wide instruction, narrow func(a, b, c Op)) instruction {
	if s.wide() {
		return wide
	}
	return func(ops ...Op) { narrow(ops[0], ops[1], ops[2]) }
}

func (s isa) and() instruction    { return s.either(asm.VPANDD, asm.VPAND) }
func (s isa) andNot() instruction { return s.either(asm.VPANDND, asm.VPANDN) }
func (s isa) or() instruction     { return s.either(asm.VPORD, asm.VPOR) }
func (s isa) xor() instruction    { return s.either(asm.VPXORD, asm.VPXOR) }

// xorThree leaves a ^ b ^ c in a.
func (s isa) xorThree(a, b, c Op) Op {
	if s.wide() {
		asm.VPTERNLOGD(U8(0x96), c, b, a)
	} else {
		asm.VPXOR(b, a, a)
		asm.VPXOR(c, a, a)
	}
	return a
}

func (s isa) zero() Op {
	r := s.vector()
	s.xor()(r, r, r)
	// avo does not know that the AVX-512 form reads nothing, and would keep r alive.
	nodes := currentFunction().Nodes
	nodes[len(nodes)-1].(*ir.Instruction).CancellingInputs = true
	return r
}

func currentFunction() *ir.Function {
	file, err := asm.Result()
	check(err)
	functions := file.Functions()
	return functions[len(functions)-1]
}

// interleave emits count independent chains of equal length, an instruction of each in turn.
func interleave(count int, chain func(i int)) {
	f := currentFunction()
	start := len(f.Nodes)
	for i := range count {
		chain(i)
	}
	emitted := slices.Clone(f.Nodes[start:])
	length := len(emitted) / count
	for at, node := range emitted {
		f.Nodes[start+at%length*count+at/length] = node
	}
}

// signMask returns the top bit of every byte.
func (s isa) signMask(x Op) reg.GPVirtual {
	r := asm.GP64()
	if s.wide() {
		mask := asm.K()
		asm.VPMOVB2M(x, mask)
		asm.KMOVQ(mask, r)
	} else {
		asm.VPMOVMSKB(x, r.As32())
	}
	return r
}

// word returns an unsigned 32-bit value from memory.
func word(at Mem) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVL(at, r.As32())
	return r
}

func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

func copyOf64(r Op) reg.GPVirtual {
	c := asm.GP64()
	asm.MOVQ(r, c)
	return c
}

// advance adds a constant to a pointer.
func advance(pointer Op, bytes int) { asm.ADDQ(U32(bytes), pointer) }

// repeat runs body count times, at least once, and uses up count.
func repeat(count Op, body func()) {
	top := newLabel("loop")
	asm.Label(top)
	body()
	asm.DECQ(count)
	asm.JNZ(LabelRef(top))
}

func leave() {
	asm.VZEROUPPER()
	asm.RET()
}

// byDegree emits body for each degree from 3 to unrolled, and with degree 0 for
// all others. Each body must return.
func byDegree(degree Op, unrolled int, body func(degree int)) {
	for d := unrolled; d >= 3; d-- {
		other := newLabel("otherDegree")
		asm.CMPQ(degree, U8(d))
		asm.JNE(LabelRef(other))
		body(d)
		asm.Label(other)
	}
	body(0)
}
