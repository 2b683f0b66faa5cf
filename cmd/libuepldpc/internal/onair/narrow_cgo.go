package onair

/*
#cgo CFLAGS: -O3
#cgo noescape narrow
#cgo nocallback narrow
#include <stddef.h>

static void narrow(float *restrict llrs, const double *restrict values, size_t count, double scale) {
	for (size_t j = 0; j < count; j++) llrs[j] = values[j] * scale;
}
*/
import "C"

// The C compiler vectorises the loop, which matters since float64 is NumPy's default.
func init() {
	narrow = func(llrs []float32, values []float64, scale float64) {
		C.narrow((*C.float)(&llrs[0]), (*C.double)(&values[0]), C.size_t(min(len(llrs), len(values))), C.double(scale))
	}
}
