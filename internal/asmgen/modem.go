package main

import (
	"fmt"
	"math"
	"strings"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The twin of this file is package modem's plain code, operation for operation.

const (
	modemBlock       = 64
	maxPoints        = 16
	topExponent      = 120
	exponentRange    = 245
	quarterTurnTerms = 6
	// modemSets is the number of vectors that a loop takes at a time.
	modemSets = 2
)

func modemRoutines(s isa) string {
	amplitudes(s)
	rotate(s)
	return modemTable(s, rail.demap)
}

// modemTable has each demapper emitted.
func modemTable(s isa, emit func(rail)) string {
	var table strings.Builder
	fmt.Fprintf(&table, "\nvar %s = &routines{\namplitudes: amplitudes%s,\nrotate: rotate%[2]s,\ndemap: map[railKey]demapRoutine{\n", s.variable(), s.name)
	for _, r := range []rail{{bits: 1}, {bits: 2}, {bits: 3}, {bits: 4}, {bits: 3, planar: true}} {
		for _, r.maxLog = range []bool{true, false} {
			if r.isa = s; r.maxLog || r.bits > 1 {
				fmt.Fprintf(&table, "{%d, %t, %t}: %s,\n", r.bits, r.planar, r.maxLog, r.name())
				emit(r)
			}
		}
	}
	return table.String() + "},\n}\n"
}

// overBlocks repeats body, which takes modemSets vectors of floats at the offset at.
func (s isa) overBlocks(body func(at reg.Register)) {
	at, count := asm.GP64(), asm.GP64()
	asm.XORQ(at, at)
	asm.IMUL3Q(U8(4*modemBlock/(modemSets*s.bytes)), param("blocks"), count)
	repeat(count, func() {
		body(at)
		advance(at, modemSets*s.bytes)
	})
	leave()
}

func element(base, at reg.Register) Mem { return Mem{Base: base, Index: at, Scale: 1} }

func amplitudes(s isa) {
	function("amplitudes"+s.name, amplitudesSignature, amplitudesDoc)
	out, words := param("amplitudes"), param("words")
	power, top := s.unary(asm.VBROADCASTSS, asm.Load(asm.Param("power"), asm.XMM())), s.float(1<<31)
	s.overBlocks(func(at reg.Register) {
		uniform := s.apply(asm.VCVTDQ2PS, s.with(asm.VPSRLD, s.load(element(words, at), modemSets), U8(1)))
		exponential := s.logRatio(each(modemSets, func(int) Op { return top }), s.with(asm.VADDPS, uniform, s.float(0.5)))
		s.store(s.apply(asm.VSQRTPS, s.with(asm.VMULPS, exponential, power)), element(out, at))
	})
}

func rotate(s isa) {
	function("rotate"+s.name, rotateSignature, rotateDoc)
	re, im, words := param("re"), param("im"), param("words")
	s.overBlocks(func(at reg.Register) {
		random := s.load(element(words, at), modemSets)
		amplitude := s.pairs(s.xor(), s.with(s.and(), random, s.pattern(1<<31)), s.load(element(re, at), modemSets))
		t := s.with(asm.VMULPS, s.apply(asm.VCVTDQ2PS, s.pairs(asm.VPADDD, random, random)), s.float(1.0/(1<<31)))
		square := s.pairs(asm.VMULPS, t, t)
		quarterTurn := func(parity int) vectors { return s.series(square, quarterTurnTerms, quarterTurnTerm(parity)) }
		s.store(s.pairs(asm.VMULPS, amplitude, quarterTurn(0)), element(re, at))
		s.store(s.pairs(asm.VMULPS, s.pairs(asm.VMULPS, amplitude, t), quarterTurn(1)), element(im, at))
	})
}

func quarterTurnTerm(parity int) func(power int) float64 {
	return func(i int) float64 { return float64(1-i%2*2) * taylor(math.Pi/2, 2*i+parity) }
}

type rail struct {
	isa
	bits           int
	planar, maxLog bool

	points, scratch reg.Register
}

func (r rail) name() string {
	name := fmt.Sprint("demap", 1<<r.bits)
	if r.planar {
		name += "Planar"
	}
	if r.maxLog {
		name += "MaxLog"
	}
	return name + r.isa.name
}

// A block's metrics wait in scratch between passes, a row for each label. Short passes
// over a block overlap far better than one long chain for each vector.
const rowBytes = 4 * modemBlock

func (r rail) metric(label int, at reg.Register) Mem {
	return element(r.scratch, at).Offset(label * rowBytes)
}

// over repeats body, which takes a step of bytes at the offset at.
func over(bytes, step int, body func(at reg.Register)) {
	at, top := asm.GP64(), newLabel("pass")
	asm.XORQ(at, at)
	asm.Label(top)
	body(at)
	advance(at, step)
	asm.CMPQ(at, U32(bytes))
	asm.JNE(LabelRef(top))
}

func (r rail) demap() {
	function(r.name(), demapSignature, demapDoc)
	asm.Attributes(0) // the frame is too large for NOSPLIT
	llrs, labels, gains := param("llrs"), param("labels"), param("gains")
	noise := []reg.Register{param("along")}
	if r.planar {
		noise = append(noise, param("across"))
	}
	r.points, r.scratch = param("points"), asm.GP64()
	asm.LEAQ(asm.AllocLocal((1<<r.bits+1)*rowBytes+r.bytes).Offset(r.bytes-1), r.scratch)
	asm.ANDQ(I8(-r.bytes), r.scratch)
	plane, shift, step := asm.GP64(), asm.XMM(), modemSets*r.bytes
	asm.IMUL3Q(U32(rowBytes), param("blocks"), plane)
	asm.VMOVQ(param("shift"), shift)
	repeat(param("blocks"), func() {
		over(rowBytes, step, func(at reg.Register) {
			gain := r.load(element(gains, at), modemSets)
			sent := each(modemSets, func(i int) Op {
				return r.op(asm.VPSRLD, r.unary(asm.VPMOVZXBD, Mem{Base: labels, Disp: i * r.bytes / 4}), shift)
			})
			advance(labels, step/4)
			var received []vectors
			for part, base := range noise {
				received = append(received, r.load(element(base, at), modemSets))
				for i, y := range received[part] {
					asm.VFMADD231PS(r.pointOf(sent[i], part), gain[i], y)
				}
			}
			r.squaredDistances(received, gain, at)
		})
		if !r.maxLog {
			r.likelihoods()
		}
		for bit := r.bits - 1; bit >= 0; bit-- {
			to := asm.GP64()
			asm.IMUL3Q(U8(bit), plane, to)
			asm.ADDQ(llrs, to)
			over(rowBytes, step, func(at reg.Register) { r.store(r.lastBit(2<<bit, at), element(to, at)) })
		}
		for _, pointer := range append(noise, llrs, gains) {
			advance(pointer, rowBytes)
		}
	})
	leave()
}

func (r rail) pointOf(label Op, part int) Op {
	table := Mem{Base: r.points, Disp: part * 4 * maxPoints}
	point := r.op(asm.VPERMPS, label, table)
	if !r.wide() && r.bits == 4 {
		asm.VBLENDVPS(r.op(asm.VPSLLD, label, U8(28)), r.op(asm.VPERMPS, label, table.Offset(r.bytes)), point, point)
	}
	return point
}

// squaredDistances stores the metrics, and after them the least.
func (r rail) squaredDistances(received []vectors, gain vectors, at reg.Register) {
	var least vectors
	for to := range 1 << r.bits {
		var metric vectors
		for part, y := range received {
			point := r.unary(asm.VBROADCASTSS, Mem{Base: r.points, Disp: 4 * (part*maxPoints + to)})
			d := each(modemSets, func(i int) Op { return r.copyOf(y[i]) })
			for i := range d {
				if asm.VFNMADD231PS(point, gain[i], d[i]); part > 0 {
					asm.VFMADD231PS(d[i], d[i], metric[i])
				}
			}
			if part == 0 {
				metric = r.pairs(asm.VMULPS, d, d)
			}
		}
		if r.store(metric, r.metric(to, at)); to == 0 {
			least = metric
		} else if !r.maxLog {
			least = r.pairs(asm.VMINPS, least, metric)
		}
	}
	r.store(least, r.metric(1<<r.bits, at))
}

func (r rail) likelihoods() {
	const count = 4
	lowest, shift := r.float(-exponentRange), r.float(3<<22+topExponent)
	over(rowBytes<<r.bits, count*r.bytes, func(at reg.Register) {
		inRow := copyOf64(at)
		asm.ANDQ(U32(rowBytes-1), inRow)
		exponent := each(count, func(i int) Op {
			least, metric := r.metric(1<<r.bits, inRow).Offset(i*r.bytes), r.metric(0, at).Offset(i*r.bytes)
			return r.op(asm.VMAXPS, r.op(asm.VSUBPS, least, metric), lowest)
		})
		shifted := r.with(asm.VADDPS, exponent, shift)
		fraction := each(count, func(i int) Op { return r.op(asm.VSUBPS, exponent[i], r.op(asm.VSUBPS, shifted[i], shift)) })
		r.store(r.exp2(fraction, shifted), r.metric(0, at))
	})
}

func (r rail) lastBit(labels int, at reg.Register) vectors {
	join := instruction(asm.VADDPS)
	if r.maxLog {
		join = asm.VMINPS
	}
	var zero, one vectors
	for pair := range labels / 2 {
		even, odd := r.load(r.metric(2*pair, at), modemSets), r.load(r.metric(2*pair+1, at), modemSets)
		if labels > 2 {
			r.store(r.pairs(join, even, odd), r.metric(pair, at))
		}
		if pair > 0 {
			even, odd = r.pairs(join, zero, even), r.pairs(join, one, odd)
		}
		zero, one = even, odd
	}
	if r.maxLog {
		return r.with(asm.VMULPS, r.pairs(asm.VSUBPS, one, zero), r.float(math.Ln2))
	}
	return r.logRatio(zero, one)
}
