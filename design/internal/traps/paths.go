package traps

import "slices"

const (
	// maxPathToll ends the paths of a graph so sparse that mostPaths does not.
	maxPathToll = 30
	// mostBuckets is exceeded only by long codes, whose paths then share buckets.
	mostBuckets = 1 << 20
)

// A path leads from the first check of a block row to another check.
type path struct {
	first, last, end node  // two bits and a check
	row, before      int32 // before is the path that it extends, or -1
	toll             int32
	leastColumn      int32
}

// paths holds all up to some toll.
type paths struct {
	byToll [maxPathToll + 1][]path // scratch
	all    []path                  // by rising toll
	// Bucket i is sorted[starts[i]:starts[i+1]], by rising toll.
	sorted []path
	starts []int32
}

func (f *Finder) listPaths() {
	for toll := range f.byToll {
		f.byToll[toll] = f.byToll[toll][:0]
	}
	f.all = f.all[:0]
	listed := 0
	extend := func(p path, index int32) {
		for _, bit := range f.rows[p.end.block()] {
			next := path{p.first, f.turned(bit, p.end.place()), 0, p.row, index, p.toll + f.tolls[bit.block()], min(p.leastColumn, bit.block())}
			if next.last == p.last || next.toll > maxPathToll {
				continue
			}
			if index < 0 {
				next.first = next.last
			}
			for _, check := range f.columns[bit.block()] {
				if next.end = f.turned(check, next.last.place()); next.end != p.end {
					f.byToll[next.toll] = append(f.byToll[next.toll], next)
					listed++
				}
			}
		}
	}
	for row := range int32(len(f.rows)) {
		extend(path{last: -1, end: node(row << turnBits), row: row, leastColumn: int32(len(f.columns))}, -1)
	}
	for toll := range f.byToll {
		paths := f.byToll[toll]
		if len(f.all)+len(paths) > f.mostPaths {
			break
		}
		// Extensions charge more than bitToll, so those of the last tolls that fit are not needed.
		extended := len(f.all)+3*len(paths) <= f.mostPaths
		for _, p := range paths {
			if f.all = append(f.all, p); extended && listed < 8*f.mostPaths {
				extend(p, int32(len(f.all)-1))
			}
		}
	}
	f.sortPaths()
}

func (f *Finder) sortPaths() {
	buckets := min(len(f.rows)*len(f.rows)*int(f.z), mostBuckets)
	f.starts = slices.Grow(f.starts[:0], buckets+1)[:buckets+1]
	f.sorted = slices.Grow(f.sorted[:0], len(f.all))[:len(f.all)]
	clear(f.starts)
	for _, p := range f.all {
		f.starts[f.bucket(p.row, p.end)]++
	}
	for i := range buckets {
		f.starts[i+1] += f.starts[i]
	}
	for i := len(f.all) - 1; i >= 0; i-- {
		start := &f.starts[f.bucket(f.all[i].row, f.all[i].end)]
		*start--
		f.sorted[*start] = f.all[i]
	}
}

func (f *Finder) bucket(row int32, end node) int {
	return int(((int64(row)*int64(len(f.rows))+int64(end.block()))*int64(f.z) + int64(end.place())) % mostBuckets)
}

// appendBits adds those of a path that starts at the given place of its block row.
func (f *Finder) appendBits(bits []node, p *path, place int32) []node {
	for ; ; p = &f.all[p.before] {
		if bits = append(bits, f.turned(p.last, place)); p.before < 0 {
			return bits
		}
	}
}
