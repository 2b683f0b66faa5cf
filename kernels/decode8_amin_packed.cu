// The decoder for approximate min* with four frames in a word.

#include "slots.cuh"

PACKED_DECODER(decode8_amin_packed, true)
