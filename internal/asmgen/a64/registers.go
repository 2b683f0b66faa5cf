package a64

import (
	"slices"
	"strconv"
)

// A span runs from one instruction to another.
type span struct{ first, last int }

// A Register is virtual until its function ends. It prints as its number.
type Register = *register

type register struct {
	span
	vector bool
	number int
}

func (r *register) String() string { return strconv.Itoa(r.number) }

// newRegister returns a register that the next instruction sets.
func (f *File) newRegister(vector bool) Register {
	r := &register{span: span{first: len(f.code)}, vector: vector}
	f.registers = append(f.registers, r)
	return r
}

func (f *File) add(in instruction) {
	for _, operand := range in.operands {
		if r, ok := operand.(Register); ok {
			r.last = len(f.code)
		}
	}
	f.code = append(f.code, in)
}

// allocate numbers the registers by a linear scan, and reports whether there are enough.
func (f *File) allocate() bool {
	// R18 belongs to the platform, and those from R26 to Go.
	const platform, generals, vectors = 18, 26, 32
	busyUntil := map[bool][]int{false: slices.Repeat([]int{-1}, generals), true: slices.Repeat([]int{-1}, vectors)}
	busyUntil[false][platform] = len(f.code)
	for _, r := range f.registers {
		for _, loop := range f.loops {
			if r.first < loop.first && r.last > loop.first {
				r.last = max(r.last, loop.last)
			}
		}
		// A load may not advance the general register that it sets.
		free := func(last int) bool { return last < r.first || last == r.first && r.vector }
		if r.number = slices.IndexFunc(busyUntil[r.vector], free); r.number < 0 {
			return false
		}
		busyUntil[r.vector][r.number] = r.last
	}
	return true
}
