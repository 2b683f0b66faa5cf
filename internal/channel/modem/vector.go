package modem

// routines are the vector twins of one instruction set. Counts are in blocks.
type routines struct {
	amplitudes func(amplitudes *float32, words *uint32, blocks int, power float32)
	rotate     func(re, im *float32, words *uint32, blocks int)
	demap      map[railKey]demapRoutine
}

type railKey struct {
	bits           int
	planar, maxLog bool
}

type demapRoutine func(llrs *float32, labels *byte, shift int, gains, along, across *float32, points *[2][MaxPoints]float32, blocks int)

// vector is the fastest set, or nil. It is a variable so that tests reach all.
var vector = append(availableRoutines(), nil)[0]

// Amplitudes sets Rayleigh amplitudes of a mean power, one from each random word.
func Amplitudes(amplitudes []float32, words []uint32, power float32) {
	if vector == nil {
		amplitudesPlain(amplitudes, words, power)
		return
	}
	vector.amplitudes(&amplitudes[0], &words[:len(amplitudes)][0], len(amplitudes)/Block, power)
}

// Rotate turns the amplitudes in re by uniform angles, one from each random word.
func Rotate(re, im []float32, words []uint32) {
	if vector == nil {
		rotatePlain(re, im, words)
		return
	}
	vector.rotate(&re[0], &im[:len(re)][0], &words[:len(re)][0], len(re)/Block)
}

// Demap sends the symbols, and writes the LLRs of all first bits, then of all second bits,
// and so on.
func (r *Rail) Demap(llrs []float32, in Symbols) {
	if vector == nil {
		r.demapPlain(llrs, in)
		return
	}
	n := len(in.Gains)
	vector.demap[railKey{r.Bits, r.Planar, r.MaxLog}](
		&llrs[:r.Bits*n][0], &in.Labels[:n][0], in.Shift, &in.Gains[0], &in.Noise[0][:n][0], &in.Noise[1][:n][0], &r.Points, n/Block)
}
