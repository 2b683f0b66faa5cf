package main

import "github.com/uepldpc/uepldpc/internal/asmgen/a64"

// This file is intra.go and intraframe.go for NEON.

func (n neon) intraRoutines() string {
	n.copyVectors()
	n.transposeTiles()
	n.firstFailure()
	n.packSigns()
	return intraTable("NEON", func(name, rule string, first bool) {
		n.Function(name, iterationSignature, "is an intraKernel.", func() { n.iteration(rule, first) })
	})
}

type neonIntra struct {
	neonRule
	first          bool // all messages are 0, and are not read
	step, messages register
	// These are the words of the step's header.
	length, wrap, mask register
}

func (n neon) iteration(rule string, first bool) {
	k := neonIntra{neonRule: n.newRule(rule, n.Param("memory")), first: first, step: n.Param("steps"), messages: n.Param("messages")}
	n.Loop(func(next string) {
		kind := n.nextWord(k.step)
		k.length, k.wrap, k.mask = n.nextWord(k.step), n.nextWord(k.step), n.nextWord(k.step)
		for vectors := groupVectors; vectors > 0; vectors-- {
			n.when(kind, vectors, func() {
				k.group(vectors)
				n.Emit("B %s", next)
			})
		}
		n.when(kind, stepMerge, func() {
			k.merge()
			n.Emit("B %s", next)
		})
	})
}

func (k neonIntra) group(vectors int) {
	checks := several(vectors, func(int) *neonCheck { return k.newCheck() })
	eachEdge := func(body func()) { k.countDown(k.copyOf(k.length), vectors*neonBytes, body) }
	scratch := func() register { return k.Scalar("ADD $%d, R%v", len(slotNames)*slotBytes, k.work) }

	words, messages, magnitudes := k.copyOf(k.step), k.copyOf(k.messages), scratch()
	eachEdge(func() {
		for _, c := range checks {
			t := k.loadListed(k.work, words)
			if !k.first {
				k.accumulate(a64.SQSUB, t, k.loadNext(messages))
			}
			if a := c.survey(t); k.rule == "amin" {
				k.storeNext(a, magnitudes)
			}
		}
		k.advance(words, 4)
	})
	if k.rule == "amin" {
		for _, c := range checks {
			c.startWeighing()
		}
		magnitudes = scratch()
		eachEdge(func() {
			for _, c := range checks {
				c.weigh(k.loadNext(magnitudes))
			}
		})
	}
	for _, c := range checks {
		c.answer()
	}
	k.muteIdleLanes(checks)
	eachEdge(func() { k.send(checks) })
}

func (k neonIntra) muteIdleLanes(checks []*neonCheck) {
	k.Block(func(end string) {
		k.Emit("CBZ R%v, %s", k.mask, end)
		masks := k.sum(k.work, k.mask)
		for v, c := range checks {
			active := k.load(masks, v*neonBytes)
			k.accumulate(a64.AND, c.reach, active)
			k.accumulate(a64.AND, c.toRest, active)
		}
	})
}

// send reads all of an edge's vectors before it writes one, so it can work in place. It
// always writes the first twice: without a wrap, to the same place.
func (k neonIntra) send(checks []*neonCheck) {
	olds := several(len(checks), func(int) register { return k.loadListed(k.work, k.step) })
	to := k.sum(k.work, k.nextWord(k.step))
	posteriors := several(len(checks), func(v int) register {
		t, wrapped := olds[v], olds[v]
		if !k.first {
			message := k.load(k.messages, 0)
			t, wrapped = k.Do(a64.SQSUB, t, message), k.Do(a64.SUB, t, message)
		}
		updated := checks[v].updated(t, k.Do(a64.SQABS, t))
		k.store(updated, to, v*neonBytes)
		k.storeNext(k.Do(a64.SUB, updated, wrapped), k.messages)
		return updated
	})
	k.Into(posteriors[0], a64.STR, to, k.wrap)
}

func (k neonIntra) merge() {
	operand := func() register { return k.loadListed(k.work, k.step) }
	k.repeat(k.length, func() { k.storeListed(k.Do(a64.SUB, k.Do(a64.ADD, operand(), operand()), operand()), k.work, k.step) })
}

func (n neon) copyVectors() {
	n.Function("copyVectorsNEON", copySignature, copyDoc, func() {
		memory, pairs := n.Param("memory"), n.Param("pairs")
		n.repeat(n.Param("count"), func() { n.storeListed(n.loadListed(memory, pairs), memory, pairs) })
	})
}

func (n neon) transposeTiles() {
	n.Function("transposeTilesNEON", tilesSignature, tilesDoc, func() {
		memory, pairs, fromStride, toStride := n.Param("memory"), n.Param("pairs"), n.Param("fromStride"), n.Param("toStride")
		n.repeat(n.Param("count"), func() {
			from, to := n.sum(memory, n.nextWord(pairs)), n.sum(memory, n.nextWord(pairs))
			rows := several(tileSide, func(int) register {
				defer n.Emit("ADD R%v, R%v", fromStride, from)
				return n.Vector("FMOVD (R%v), F", from)
			})
			for _, twoRows := range n.interleaveBytes(several(tileSide/2, func(i int) register { return n.Do(a64.ZIP1, rows[i], rows[i+tileSide/2]) })) {
				for _, row := range []register{twoRows, n.Do(a64.DUP1D, twoRows)} {
					n.Emit("FMOVD F%v, (R%v)", row, to)
					n.Emit("ADD R%v, R%v", toStride, to)
				}
			}
		})
	})
}

func (n neon) firstFailure() {
	n.Function("firstFailureNEON", failureSignature, failureDoc, func() {
		memory, checks, at, to := n.Param("memory"), n.Param("checks"), n.Param("from"), n.Param("to")
		signs := n.Do(a64.AND, n.bitSpreader(true)(n.Do(a64.DUPH, n.Param("lanes"))), n.Do(a64.MOVI(0x80)))
		words := n.Scalar("ADD R%v<<2, R%v", at, checks)
		n.Block(func(done string) {
			n.Loop(func(next string) {
				n.Emit("CMP R%v, R%v", to, at)
				n.Emit("BGE %s", done)
				sums := [2]register{n.zero(), n.zero()}
				n.repeat(n.nextWord(words), func() {
					for _, sum := range sums {
						n.accumulate(a64.EOR, sum, n.loadListed(memory, words))
					}
				})
				n.Emit("CBNZ R%v, %s", n.anySet(n.Do(a64.AND, n.Do(a64.ORR, sums[0], sums[1]), signs)), done)
				n.Emit("LSR $2, R%v, R%v", n.Scalar("SUB R%v, R%v", checks, words), at)
				n.Emit("B %s", next)
			})
		})
		n.Result(at)
	})
}

func (n neon) packSigns() {
	n.Function("packSignsNEON", packSignature, packDoc, func() {
		word, posteriors, bits := n.Param("word"), n.Param("posteriors"), n.bitOfEachByte(false)
		n.repeat(n.Param("vectors"), func() { n.Emit("VST1.P V%v.H[0], 2(R%v)", n.signBytes(posteriors, bits, 1), word) })
	})
}
