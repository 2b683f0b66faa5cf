package main

import (
	"math"

	"github.com/uepldpc/uepldpc/internal/asmgen/a64"
)

// This file is modem.go and floats.go for NEON. A vector's metrics stay in registers.

func (n neon) modemRoutines() string {
	n.Function("amplitudesNEON", amplitudesSignature, amplitudesDoc, func() {
		out, words, power := n.Param("amplitudes"), n.Param("words"), n.Do(a64.DUPS, n.Param("power"))
		top, half, logRatio := n.float(1<<31), n.float(0.5), n.logRatio()
		n.overBlocks(func() {
			uniform := n.Do(a64.FADD, n.Do(a64.SCVTF, n.Do(a64.USHR(32, 1), n.loadNext(words))), half)
			n.storeNext(n.Do(a64.FSQRT, n.Do(a64.FMUL, logRatio(top, uniform), power)), out)
		})
	})
	n.Function("rotateNEON", rotateSignature, rotateDoc, func() {
		re, im, words := n.Param("re"), n.Param("im"), n.Param("words")
		sign, unit := n.pattern(1<<31), n.float(1.0/(1<<31))
		cosine, sine := n.series(quarterTurnTerms, quarterTurnTerm(0)), n.series(quarterTurnTerms, quarterTurnTerm(1))
		n.overBlocks(func() {
			random := n.loadNext(words)
			amplitude := n.Do(a64.EOR, n.Do(a64.AND, random, sign), n.load(re, 0))
			t := n.Do(a64.FMUL, n.Do(a64.SCVTF, n.Do(a64.SHL(32, 1), random)), unit)
			square := n.Do(a64.FMUL, t, t)
			n.storeNext(n.Do(a64.FMUL, amplitude, cosine(square)), re)
			n.storeNext(n.Do(a64.FMUL, n.Do(a64.FMUL, amplitude, t), sine(square)), im)
		})
	})
	return modemTable(isa{"NEON", neonBytes}, func(r rail) {
		n.Function(r.name(), demapSignature, demapDoc, func() { n.demap(r) })
	})
}

func (n neon) overBlocks(body func()) {
	n.countDown(n.Scalar("MUL R%v, R%v", n.number(rowBytes), n.Param("blocks")), neonBytes, body)
}

func (n neon) pattern(bits uint32) register {
	return n.literal(uint64(bits)*(1<<32+1), uint64(bits)*(1<<32+1))
}

func (n neon) float(x float64) register { return n.pattern(math.Float32bits(float32(x))) }

// series loads the terms, and returns their evaluation. So do the functions below.
func (n neon) series(count int, term func(power int) float64) func(x register) register {
	terms := several(count, func(i int) register { return n.float(term(i)) })
	return func(x register) register {
		sum := terms[count-1]
		for i := count - 2; i >= 0; i-- {
			sum = n.Into(n.clone(terms[i]), a64.FMLA, sum, x)
		}
		return sum
	}
}

func (n neon) logRatio() func(top, bottom register) register {
	half, mask, unit := n.pattern(1<<22), n.pattern(0x1FF<<23), n.float(math.Ln2/(1<<23))
	atanh := n.series(atanhTerms, atanhTerm)
	return func(top, bottom register) register {
		exponent := n.Do(a64.AND, n.Do(a64.ADDS, n.Do(a64.SUBS, top, bottom), half), mask)
		near := n.Do(a64.ADDS, bottom, exponent)
		ratio := n.Do(a64.FDIV, n.Do(a64.FSUB, top, near), n.Do(a64.FADD, top, near))
		sum := atanh(n.Do(a64.FMUL, ratio, ratio))
		return n.Into(n.Do(a64.FMUL, n.Do(a64.SCVTF, exponent), unit), a64.FMLA, ratio, sum)
	}
}

func (n neon) likelihood() func(exponent register) register {
	lowest, shift, exp2 := n.float(-exponentRange), n.float(3<<22+topExponent), n.series(exp2Terms, exp2Term)
	return func(exponent register) register {
		exponent = n.Do(a64.FMAX, exponent, lowest)
		shifted := n.Do(a64.FADD, exponent, shift)
		return n.Do(a64.ADDS, exp2(n.Do(a64.FSUB, exponent, n.Do(a64.FSUB, shifted, shift))), n.Do(a64.SHL(32, 23), shifted))
	}
}

func (n neon) demap(r rail) {
	labels, shift, gains, points := n.Param("labels"), n.Param("shift"), n.Param("gains"), n.Param("points")
	noise := []register{n.Param("along")}
	if r.planar {
		noise = append(noise, n.Param("across"))
	}
	planes, planeBytes := []register{n.Param("llrs")}, n.Scalar("MUL R%v, R%v", n.number(rowBytes), n.Param("blocks"))
	for bit := range r.bits - 1 {
		planes = append(planes, n.sum(planes[bit], planeBytes))
	}
	n.overBlocks(func() {
		gain, sent := n.loadNext(gains), n.Scalar("LSR R%v, R%v", shift, n.nextWord(labels))
		metrics := make([]register, 1<<r.bits)
		for part, pointer := range noise {
			table := n.Scalar("ADD $%d, R%v", 4*maxPoints*part, points)
			received := n.Into(n.loadNext(pointer), a64.FMLA, gain, n.pointsOf(sent, table, len(metrics)))
			for to := range metrics {
				if d := n.Into(n.clone(received), a64.FMLS, gain, n.Do(a64.LD1RS, table)); part == 0 {
					metrics[to] = n.Do(a64.FMUL, d, d)
				} else {
					n.Into(metrics[to], a64.FMLA, d, d)
				}
			}
		}
		n.storeLLRs(planes, metrics, r.maxLog)
	})
}

// pointsOf looks up the labels in the low halves of four bytes.
func (n neon) pointsOf(labels, table register, count int) register {
	offsets := n.Do(a64.DUPS, n.Scalar("LSL $2, R%v", n.Scalar("ANDW $0x0f0f0f0f, R%v", labels)))
	index := n.Do(a64.ADD, n.Do(a64.TBL, offsets, n.literal(0x0101010100000000, 0x0303030302020202)), n.pattern(0x03020100))
	points := n.Do(a64.TBL, n.load(table, 0), index)
	for at := neonBytes; at < 4*count; at += neonBytes {
		n.Into(points, a64.TBX, n.load(table, at), n.Do(a64.SUB, index, n.Do(a64.MOVI(uint32(at)))))
	}
	return points
}

func (n neon) storeLLRs(planes, metrics []register, maxLog bool) {
	fold := func(join a64.Op, first, step int) register {
		all := metrics[first]
		for i := first + step; i < len(metrics); i += step {
			all = n.Do(join, all, metrics[i])
		}
		return all
	}
	join, llr := a64.FMIN, func(zero, one register) register { return n.Do(a64.FMUL, n.Do(a64.FSUB, one, zero), n.float(math.Ln2)) }
	if !maxLog {
		least, likelihood := fold(a64.FMIN, 0, 1), n.likelihood()
		metrics = several(len(metrics), func(i int) register { return likelihood(n.Do(a64.FSUB, least, metrics[i])) })
		join, llr = a64.FADD, n.logRatio()
	}
	for bit := len(planes) - 1; bit >= 0; bit-- {
		if n.storeNext(llr(fold(join, 0, 2), fold(join, 1, 2)), planes[bit]); bit > 0 {
			metrics = several(len(metrics)/2, func(i int) register { return n.Do(join, metrics[2*i], metrics[2*i+1]) })
		}
	}
}
