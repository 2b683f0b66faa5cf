package npy

import "fmt"

// HeaderOf returns the header of an array in C order, such as "<i4" and "(3,)".
func HeaderOf(kind, shape string) []byte {
	const textBytes = 128 - len(Magic) - 4
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", kind, shape)
	return fmt.Appendf(append([]byte(Magic), 1, 0, byte(textBytes), 0), "%-*s\n", textBytes-1, text)
}
