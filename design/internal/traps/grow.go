package traps

// maxToll bounds that of a set: bitToll·a + checkToll·b.
const maxToll = 100

// A level holds sets with the same number of ears.
type level struct {
	sets        []growing
	bits, opens []node // the store of their slices
}

type growing struct {
	bits, open []node // open are the unsatisfied checks
	toll       int32
}

// A candidate adds a sorted path, from the given place, to a set. For a cycle the set is
// another sorted path.
type candidate struct{ set, path, place, toll int32 }

// A cutoff keeps track of the toll below which there are enough candidates.
type cutoff struct {
	counts     [maxToll + 1]int
	toll, kept int32
}

// offer keeps more candidates than the beam holds, as each set is reached in a few ways.
func (f *Finder) offer(c candidate, limit *cutoff) {
	f.candidates = append(f.candidates, c)
	limit.counts[c.toll]++
	for limit.kept++; int(limit.kept)-limit.counts[limit.toll] >= 2*f.beam; limit.toll-- {
		limit.kept -= int32(limit.counts[limit.toll])
	}
}

// closeCycles joins paths with the same ends. It takes each cycle from a bit of its first
// block column, and parts it in the middle.
func (f *Finder) closeCycles() {
	f.candidates = f.candidates[:0]
	limit := cutoff{toll: maxToll}
	for bucket := range len(f.starts) - 1 {
		from, to := f.starts[bucket], f.starts[bucket+1]
		for i := from; i < to; i++ {
			p := &f.sorted[i]
			for j := from; j < to && p.first.block() == p.leastColumn; j++ {
				q := &f.sorted[j]
				if p.toll+q.toll > limit.toll {
					break
				}
				if q.leastColumn >= p.leastColumn && p.first != q.first && p.last != q.last && p.row == q.row && p.end == q.end &&
					p.toll-q.toll <= f.tolls[p.last.block()] && q.toll-p.toll < f.tolls[q.last.block()] {
					f.offer(candidate{i, j, 0, p.toll + q.toll}, &limit)
				}
			}
		}
	}
	f.admit(limit, true)
}

func (f *Finder) addEars() {
	f.candidates = f.candidates[:0]
	limit := cutoff{toll: maxToll}
	for s, set := range f.level[0].sets {
		f.mark(set.bits)
		for i, from := range set.open {
			for _, to := range set.open[:i] {
				end := f.turned(to, f.z-from.place())
				bucket := f.bucket(from.block(), end)
				for j := f.starts[bucket]; j < f.starts[bucket+1]; j++ {
					p := &f.sorted[j]
					toll := set.toll + p.toll - 2*checkToll
					if toll > limit.toll {
						break
					}
					if f.bitMarks[f.turned(p.first, from.place())] != f.stamp && f.bitMarks[f.turned(p.last, from.place())] != f.stamp &&
						p.row == from.block() && p.end == end {
						f.offer(candidate{int32(s), j, from.place(), toll}, &limit)
					}
				}
			}
		}
	}
	f.admit(limit, false)
}

// mark reports whether the bits are distinct.
func (f *Finder) mark(bits []node) bool {
	f.stamp++
	for _, bit := range bits {
		if f.bitMarks[bit] == f.stamp {
			return false
		}
		f.bitMarks[bit] = f.stamp
	}
	return true
}

// admit makes the next level of the candidates, from the lowest toll up.
func (f *Finder) admit(limit cutoff, cycles bool) {
	var starts [maxToll + 2]int
	for toll, count := range limit.counts[:limit.toll+1] {
		starts[toll+1] = starts[toll] + count
	}
	ordered := make([]candidate, limit.kept)
	for _, c := range f.candidates {
		if c.toll <= limit.toll {
			ordered[starts[c.toll]] = c
			starts[c.toll]++
		}
	}
	next := level{f.level[1].sets[:0], f.level[1].bits[:0], f.level[1].opens[:0]}
	var bits []node
	for _, c := range ordered {
		if len(next.sets) == f.beam {
			break
		}
		if cycles {
			bits = f.appendBits(bits[:0], &f.sorted[c.set], 0)
		} else {
			bits = append(bits[:0], f.level[0].sets[c.set].bits...)
		}
		if bits = f.appendBits(bits, &f.sorted[c.path], c.place); !f.mark(bits) {
			continue
		}
		if name := f.name(bits); !f.seen[name] {
			f.seen[name] = true
			f.add(&next, bits, cycles)
		}
	}
	f.level = [2]level{next, f.level[0]}
}

// add stores a set for the next ear, and notes it if it is a trap. A bare cycle with two
// unsatisfied checks is none.
func (f *Finder) add(to *level, bits []node, isCycle bool) {
	firstBit, firstOpen, size := len(to.bits), len(to.opens), int32(0)
	for _, bit := range bits {
		size += f.sizes[bit.block()]
		for _, check := range f.columns[bit.block()] {
			if check = f.turned(check, bit.place()); f.checkMarks[check] == f.stamp {
				f.checkMarks[check] = 0
			} else {
				f.checkMarks[check], to.opens = f.stamp, append(to.opens, check)
			}
		}
	}
	kept := firstOpen
	for _, check := range to.opens[firstOpen:] {
		if f.checkMarks[check] == f.stamp {
			f.checkMarks[check], to.opens[kept] = 0, check
			kept++
		}
	}
	to.bits, to.opens = append(to.bits, bits...), to.opens[:kept]
	open := kept - firstOpen
	to.sets = append(to.sets, growing{to.bits[firstBit:], to.opens[firstOpen:], bitToll*size + checkToll*int32(open)})
	if open < mostChecks || open == mostChecks && !isCycle {
		set := Set{Bits: int(size), Checks: open, Columns: make([]int, len(bits))}
		for i, bit := range bits {
			set.Columns[i] = int(bit.block()*f.z + bit.place())
		}
		f.found = append(f.found, set)
	}
}

// name hashes a set, the same for all its turns.
func (f *Finder) name(bits []node) (name uint64) {
	least := bits[0].block()
	for _, bit := range bits {
		least = min(least, bit.block())
	}
	for _, anchor := range bits {
		if anchor.block() != least {
			continue
		}
		var sum uint64
		for _, bit := range bits {
			x := uint64(f.turned(bit, f.z-anchor.place())+1) * 0x9e3779b97f4a7c15
			x = (x ^ x>>32) * 0xbf58476d1ce4e5b9
			sum += x ^ x>>29
		}
		name = max(name, sum)
	}
	return name
}
