// The decoder for min-sum with four frames in a word.

#include "slots.cuh"

PACKED_DECODER(decode8_minsum_packed, false)
