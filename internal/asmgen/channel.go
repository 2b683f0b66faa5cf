package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/operand"
)

const (
	philoxRounds = 10
	// Independent vectors hide the latency of each routine's long chain.
	philoxSets = 3
	searchSets = 4
)

func channelRoutines(s isa) string {
	philox(s)
	if s.wide() {
		search(s)
		return fmt.Sprintf("\nconst searchBlock = %d // levels\n", searchSets*s.bytes/2)
	}
	negate(s)
	pick()
	weave()
	return fmt.Sprintf("\nconst philoxSets = %d // vectors of counters in a block\n", philoxSets)
}

// philox keeps each 32-bit word in the low half of 64 bits, and ignores the high half.
func philox(s isa) {
	function("philox"+s.name, "func(out *byte, blocks int, state *[4][8]uint64, keys *[23]uint64)",
		"is philoxFillPlain. The keys of each round are followed by the multipliers and the counters' step.")
	out, state, keys := param("out"), param("state"), param("keys")
	key := func(i int) Op { return s.unary(asm.VPBROADCASTQ, Mem{Base: keys, Disp: 8 * i}) }
	word := func(i int) Mem { return Mem{Base: state, Disp: 64 * i} }
	const multiplier, step = 2 * philoxRounds, 2*philoxRounds + 2
	repeat(param("blocks"), func() {
		var sets [philoxSets][4]Op
		for i := range sets {
			sets[i] = [4]Op{s.copyOf(word(0)), word(1), s.copyOf(word(2)), word(3)}
			s.move(s.op(asm.VPADDD, sets[i][0], key(step)), word(0))
		}
		for round := range philoxRounds {
			for half := range 2 {
				factor, k := key(multiplier+half), key(2*round+1-half)
				for i := range sets {
					c := &sets[i]
					product := s.op(asm.VPMULUDQ, c[2*half], factor)
					c[2*half], c[3-2*half] = s.xorThree(s.op(asm.VPSRLQ, product, U8(32)), k, c[3-2*half]), product
				}
			}
			for i, c := range sets {
				sets[i] = [4]Op{c[2], c[1], c[0], c[3]}
			}
		}
		for i, c := range sets {
			even, odd := s.op(asm.VPUNPCKLDQ, c[0], c[1]), s.op(asm.VPUNPCKHDQ, c[0], c[1])
			s.move(s.op(asm.VPUNPCKLQDQ, even, s.op(asm.VPUNPCKLDQ, c[2], c[3])), Mem{Base: out, Disp: 2 * i * s.bytes})
			s.move(s.op(asm.VPUNPCKLQDQ, odd, s.op(asm.VPUNPCKHDQ, c[2], c[3])), Mem{Base: out, Disp: (2*i + 1) * s.bytes})
		}
		advance(out, 2*philoxSets*s.bytes)
	})
	leave()
}

// search bisects the 255 thresholds in registers, which beats a table in memory.
func search(s isa) {
	function("searchAVX512", "func(levels *int8, buckets *uint16, blocks int, tree *[15 * 32]uint16)", "is lookUp.")
	levels, buckets, tree := param("levels"), param("buckets"), param("tree")
	var rows [15]Op
	for i := range rows {
		rows[i] = s.copyOf(Mem{Base: tree, Disp: i * s.bytes})
	}
	tail, lowest, mark, one := rows[12], rows[13], rows[14], s.splat(1<<16|1)
	pair := func(index Op, row int) Op {
		r := s.copyOf(index)
		asm.VPERMI2W(rows[row+1], rows[row], r)
		return r
	}
	const less, greater = U8(1), U8(6)
	repeat(param("blocks"), func() {
		var x, index [searchSets]Op
		for i := range x {
			x[i], index[i] = s.copyOf(Mem{Base: buckets, Disp: i * s.bytes}), s.zero()
		}
		for round := range 8 {
			for i := range x {
				threshold, chosen := rows[0], asm.K()
				if round >= 6 {
					threshold = pair(index[i], 2*round-6)
				} else if round > 0 {
					threshold = s.op(asm.VPERMW, index[i], rows[round])
				}
				if round == 7 {
					asm.VPMOVW2M(s.op(asm.VPSLLW, index[i], U8(9)), chosen)
					asm.VMOVDQU16(pair(index[i], 10), chosen, threshold)
					chosen = asm.K()
				}
				asm.VPCMPUW(greater, threshold, x[i], chosen)
				asm.VPADDW(index[i], index[i], index[i])
				asm.VPADDW(one, index[i], chosen, index[i])
			}
		}
		for i := range x {
			level, inTail := s.op(asm.VPADDW, index[i], lowest), asm.K()
			asm.VPCMPUW(less, s.op(asm.VPADDW, tail, tail), s.op(asm.VPADDW, x[i], tail), inTail)
			asm.VMOVDQU16(mark, inTail, level)
			asm.VPMOVWB(level, Mem{Base: levels, Disp: i * s.bytes / 2})
		}
		advance(buckets, searchSets*s.bytes)
		advance(levels, searchSets*s.bytes/2)
	})
	leave()
}

func negate(s isa) {
	function("negateAVX2", "func(levels *int8, word *byte, blocks int, spread *[32]byte)",
		"negates the levels whose bits are 1, in blocks of 32. Spread gives each level's byte.")
	levels, word := param("levels"), param("word")
	spread := s.copyOf(Mem{Base: param("spread")})
	pattern, x := asm.GP64(), asm.XMM()
	asm.MOVQ(U64(0x0102040810204080), pattern)
	asm.VMOVQ(pattern, x)
	bit := s.unary(asm.VPBROADCASTQ, x)
	repeat(param("blocks"), func() {
		bytes := s.op(asm.VPSHUFB, s.unary(asm.VPBROADCASTD, Mem{Base: word}), spread)
		ones := s.op(asm.VPCMPEQB, s.op(s.and(), bytes, bit), bit)
		s.move(s.op(asm.VPSUBB, s.op(s.xor(), ones, Mem{Base: levels}), ones), Mem{Base: levels})
		advance(levels, s.bytes)
		advance(word, s.bytes/8)
	})
	leave()
}

// pick needs no vectors. Its loads are as fast as a gather's at best.
func pick() {
	const unrolled = 16
	function("pickBytes", "func(to, from *int8, places *int32, blocks int)", "is pick for blocks of 16.")
	to, from, places := param("to"), param("from"), param("places")
	repeat(param("blocks"), func() {
		for i := 0; i < unrolled; i += 2 {
			pair, first, low, high := asm.GP64(), asm.GP64(), asm.GP32(), asm.GP32()
			asm.MOVQ(Mem{Base: places, Disp: 4 * i}, pair)
			asm.MOVL(pair.As32(), first.As32())
			asm.SHRQ(U8(32), pair)
			asm.MOVBLZX(element(from, first), low)
			asm.MOVBLZX(element(from, pair), high)
			asm.SHLL(U8(8), high)
			asm.ORL(high, low)
			asm.MOVW(low.As16(), Mem{Base: to, Disp: i})
		}
		advance(to, unrolled)
		advance(places, 4*unrolled)
	})
	asm.RET()
}

// weave needs only SSE2, which every x86-64 processor has.
func weave() {
	function("weaveBytes", weaveSignature, weaveDoc)
	to, from, starts := param("to"), param("from"), param("starts")
	var runs [4]Mem
	for i := range runs {
		start := asm.GP64()
		asm.MOVLQSX(Mem{Base: starts, Disp: 4 * i}, start)
		runs[i] = element(from, start)
	}
	zip := func(low, high func(Op, Op), a, b Op) []Op {
		second := asm.XMM()
		asm.MOVO(a, second)
		low(b, a)
		high(b, second)
		return []Op{a, second}
	}
	repeat(param("blocks"), func() {
		var v [4]Op
		for i, run := range runs {
			v[i] = asm.XMM()
			asm.MOVOU(run, v[i])
		}
		front, back := zip(asm.PUNPCKLBW, asm.PUNPCKHBW, v[0], v[1]), zip(asm.PUNPCKLBW, asm.PUNPCKHBW, v[2], v[3])
		for half := range 2 {
			for i, quarter := range zip(asm.PUNPCKLWL, asm.PUNPCKHWL, front[half], back[half]) {
				asm.MOVOU(quarter, Mem{Base: to, Disp: 16 * (2*half + i)})
			}
		}
		advance(to, 64)
		advance(from, 16)
	})
	asm.RET()
}
