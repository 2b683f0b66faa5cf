package npy

import "fmt"

// BitsHeader is [Float32Header] for uint8. With 0 columns the array is 1-D.
func BitsHeader(rows int64, columns int) []byte {
	const textBytes = 128 - len(Magic) - 4
	shape := fmt.Sprintf("%d, %d", rows, columns)
	if columns == 0 {
		shape = fmt.Sprintf("%d,", rows)
	}
	text := "{'descr': '|u1', 'fortran_order': False, 'shape': (" + shape + "), }"
	return fmt.Appendf(append([]byte(Magic), 1, 0, byte(textBytes), 0), "%-*s\n", textBytes-1, text)
}
