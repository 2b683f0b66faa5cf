package cpu

// storeSoft writes a frame's posteriors and its undecided columns, as far as its batch asks
// for them. The posteriors are every stride-th value.
func storeSoft[T int | int8 | int16 | float32](to frame, n int, values []T, stride int, unitsPerLLR float32) {
	llrs, undecided := part(to, to.batch.Posteriors), part(to, to.batch.Undecided)
	for j := range llrs {
		llrs[j] = float32(values[j*stride]) / unitsPerLLR
	}
	for at := range undecided {
		var set byte
		for j := 8 * at; j < min(8*at+8, n); j++ {
			var bit byte
			if values[j*stride] == 0 {
				bit = 0x80
			}
			set |= bit >> (j % 8)
		}
		undecided[at] = set
	}
}
