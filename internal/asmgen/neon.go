package main

import (
	"path/filepath"
	"slices"

	"github.com/uepldpc/uepldpc/internal/asmgen/a64"
)

const neonBytes = 16

// A neon writes one file for arm64. Its vector operations have the destination first.
type neon struct{ *a64.File }

type register = a64.Register

// generateNEON is generate for arm64.
func generateNEON(root, pkg, prefix string, body func(neon) string) {
	n := neon{new(a64.File)}
	extra := body(n)
	base, top := filepath.Join(root, pkg, prefix+"neon_arm64"), header("!purego")
	write(base+".s", []byte(top+"#include \"textflag.h\"\n"+n.Text()))
	write(base+".go", goSource(top+"package "+filepath.Base(pkg)+"\n"+n.Stubs()+extra))
}

func (n neon) load(base register, offset int) register {
	return n.Vector("FMOVQ %d(R%v), F", offset, base)
}

func (n neon) store(x, base register, offset int) { n.Emit("FMOVQ F%v, %d(R%v)", x, offset, base) }

// loadNext and storeNext advance the pointer.
func (n neon) loadNext(pointer register) register { return n.Vector("FMOVQ.P 16(R%v), F", pointer) }
func (n neon) storeNext(x, pointer register)      { n.Emit("FMOVQ.P F%v, 16(R%v)", x, pointer) }
func (n neon) nextWord(pointer register) register { return n.Scalar("MOVWU.P 4(R%v)", pointer) }

// loadListed and storeListed take an offset from a list, and advance the list.
func (n neon) loadListed(memory, list register) register {
	return n.Do(a64.LDR, memory, n.nextWord(list))
}

func (n neon) storeListed(x, memory, list register) {
	n.Into(x, a64.STR, memory, n.nextWord(list))
}

func (n neon) copyOf(r register) register           { return n.Scalar("MOVD R%v", r) }
func (n neon) number(value int) register            { return n.Scalar("MOVD $%d", value) }
func (n neon) sum(a, b register) register           { return n.Scalar("ADD R%v, R%v", a, b) }
func (n neon) advance(r register, by int)           { n.Emit("ADD $%d, R%v", by, r) }
func (n neon) clone(x register) register            { return n.Do(a64.ORR, x, x) }
func (n neon) zero() register                       { return n.Do(a64.MOVI(0)) }
func (n neon) accumulate(op a64.Op, to, x register) { n.Into(to, op, to, x) }

func (n neon) literal(low, high uint64) register {
	return n.Vector("VMOVQ $0x%016x, $0x%016x, V", low, high)
}

// bitOfEachByte repeats the bits of a byte, from the lowest or from the highest.
func (n neon) bitOfEachByte(lowestFirst bool) register {
	if lowestFirst {
		return n.literal(0x8040201008040201, 0x8040201008040201)
	}
	return n.literal(0x0102040810204080, 0x0102040810204080)
}

// bitSpreader returns a function that makes a byte of ones or zeros of each of the first 16 bits.
func (n neon) bitSpreader(lowestFirst bool) func(x register) register {
	bytes, bits := n.literal(0, 0x0101010101010101), n.bitOfEachByte(lowestFirst)
	return func(x register) register { return n.Do(a64.CMTST, n.Do(a64.TBL, x, bytes), bits) }
}

// anySet returns a general register that is 0 only if the vector is.
func (n neon) anySet(x register) register { return n.Scalar("FMOVD F%v", n.Do(a64.UMAXP, x, x)) }

// countDown runs body until count, which it uses up in steps, is 0. It runs at least once.
func (n neon) countDown(count register, step int, body func()) {
	n.Loop(func(start string) {
		body()
		n.Emit("SUBS $%d, R%v", step, count)
		n.Emit("BNE %s", start)
	})
}

func (n neon) repeat(count register, body func()) { n.countDown(count, 1, body) }

// when emits a body for one value of a register.
func (n neon) when(r register, value int, body func()) {
	n.Block(func(end string) {
		n.Emit("CMP $%d, R%v", value, r)
		n.Emit("BNE %s", end)
		body()
	})
}

func several[T any](count int, value func(i int) T) []T {
	all := make([]T, count)
	for i := range all {
		all[i] = value(i)
	}
	return all
}

// interleave returns the first elements of all vectors, then the second ones, and so on.
func (n neon) interleave(x []register, low, high a64.Op) []register {
	for span := 1; span < len(x); span *= 2 {
		old := slices.Clone(x)
		x = several(len(x), func(i int) register { return n.Do([]a64.Op{low, high}[i%2], old[i/2], old[(i+len(old))/2]) })
	}
	return x
}

func (n neon) interleaveBytes(x []register) []register { return n.interleave(x, a64.ZIP1, a64.ZIP2) }
