// The decoder of quasi-cyclic codes for approximate min*.

#include "slots.cuh"

CYCLIC_DECODER(decode8_amin_cyclic, true)
