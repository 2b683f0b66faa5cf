package ldpc

// Unreachable returns the number of information bits that iterative decoding cannot find
// even without noise, because they are in a stopping set of the punctured columns.
func (c *Code) Unreachable() int {
	if len(c.def.Punctured) == 0 {
		return 0
	}
	// A row's sum of unknown columns is the column itself once only one is left.
	unknown, count, sum := make([]bool, c.N()), make([]int, c.M()), make([]int, c.M())
	for _, j := range c.def.Punctured {
		unknown[j] = true
		for _, i := range c.columns[j] {
			count[i]++
			sum[i] ^= j
		}
	}
	var ready []int
	for i := range count {
		if count[i] == 1 {
			ready = append(ready, i)
		}
	}
	for ; len(ready) > 0; ready = ready[1:] {
		if count[ready[0]] == 0 {
			continue
		}
		j := sum[ready[0]]
		unknown[j] = false
		for _, i := range c.columns[j] {
			sum[i] ^= j
			if count[i]--; count[i] == 1 {
				ready = append(ready, i)
			}
		}
	}
	lost := 0
	for _, j := range c.def.Info {
		if unknown[j] {
			lost++
		}
	}
	return lost
}
