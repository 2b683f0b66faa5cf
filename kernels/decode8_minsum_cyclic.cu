// The decoder of quasi-cyclic codes for min-sum.

#include "slots.cuh"

CYCLIC_DECODER(decode8_minsum_cyclic, false)
