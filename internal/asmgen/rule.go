package main

import . "github.com/mmcloughlin/avo/operand"

// The twin of this file is fixed.Rule.Check.

// outputs returns toWeakest + least, and toRest.
func (k *kernel) outputs(s survey, sumWeights func(survey) Op) (reach, toRest Op) {
	if k.rule != "amin" {
		return k.op(asm.VPADDB, k.shrink(s.second), s.least), k.shrink(s.least)
	}
	quarter := k.op(asm.VPAVGB, k.op(asm.VPAVGB, sumWeights(s), k.constant("QuarterA")), k.constant("QuarterB"))
	raised := k.op(asm.VPADDB, s.second, k.op(asm.VPSUBUSB, s.second, k.constant("MinSumFrom")))
	x := k.op(asm.VPADDB, raised, k.op(asm.VPSHUFB, k.constant("LogComplement"), quarter))
	lifted := k.op(asm.VPADDB, k.lookUp("Lift", x), k.op(asm.VPSUBUSB, x, k.constant("LogLimit")))
	toWeakest := k.op(asm.VPMINUB, lifted, s.second)

	reach = k.op(asm.VPADDB, toWeakest, s.least)
	distance := k.unary(asm.VPABSB, k.op(asm.VPSUBB, toWeakest, s.least))
	upper := k.op(asm.VPADDB, k.op(asm.VPMINUB, toWeakest, s.least), k.lookUp("Jacobian", reach))
	return reach, k.op(asm.VPSUBUSB, upper, k.lookUp("Jacobian", distance))
}

func (k *kernel) sumWeights(s survey) Op {
	bias := k.weightBias(s)
	table := k.copyOf(k.constant("Weight"))
	weight := func(e edge) Op {
		return k.weight(table, bias, recall(s.other, e, otherSlot))
	}
	if k.degree == 0 {
		sum := k.zero()
		k.eachEdge(func(e edge) { asm.VPADDUSB(weight(e), sum, sum) })
		return sum
	}
	// At the unrolled degrees no sum overflows. A tree is faster than a chain, but takes registers.
	var sum func(from, to int) Op
	sum = func(from, to int) Op {
		if to-from == 1 {
			return weight(k.unrolledEdge(from))
		}
		middle := to - 1
		if k.wide() {
			middle = (from + to) / 2
		}
		return k.op(asm.VPADDB, sum(from, middle), sum(middle, to))
	}
	return sum(1, k.degree)
}

// weightBias returns what, averaged with a magnitude, gives its index in the weight table.
func (k *kernel) weightBias(s survey) Op {
	return k.op(asm.VPSUBB, k.constant("TwiceTableBase"), s.second)
}

func (k *kernel) weight(table, bias, magnitude Op) Op {
	return k.op(asm.VPSHUFB, table, k.op(asm.VPAVGB, bias, magnitude))
}

func (k *kernel) lookUp(table string, x Op) Op {
	return k.op(asm.VPSHUFB, k.constant(table), k.op(asm.VPADDUSB, x, k.constant("TableBase")))
}

func (k *kernel) shrink(a Op) Op {
	switch {
	case k.rule == "oms":
		return k.op(asm.VPSUBUSB, a, k.constant("Offset"))
	case k.bits == 16:
		return k.scale(k.op(k.and(), a, k.constant("LowByte")))
	}
	odd := k.op(asm.VPSLLW, k.scale(k.op(asm.VPSRLW, a, U8(8))), U8(8))
	return k.op(k.or(), odd, k.scale(k.op(k.and(), a, k.constant("LowByte"))))
}

func (k *kernel) scale(words Op) Op {
	return k.op(asm.VPMULHRSW, k.op(asm.VPSUBW, k.zero(), words), k.constant("NegatedFactor"))
}
