// internal/fmath, step for step. Each operation rounds once, to nearest.
#pragma once

#include "device.cuh"

constexpr double ln2 = 0.693147180559945309417;
constexpr int mantissaBits = 23;
constexpr float roundingShift = 3 << 22;

DEVICE u32 bitsOf(float x) { return __builtin_bit_cast(u32, x); }
DEVICE float floatOf(u32 bits) { return __builtin_bit_cast(float, bits); }

DEVICE float fused(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
DEVICE float root(float x) { return __nvvm_sqrt_rn_f(x); }
DEVICE float min(float a, float b) { return __builtin_fminf(a, b); }
DEVICE float max(float a, float b) { return __builtin_fmaxf(a, b); }
DEVICE int nearest(float x) { return __nvvm_f2i_rn(x); }

// horner evaluates a series whose highest power comes first.
template <class... Rest> DEVICE float horner(float x, float sum, Rest... rest) {
  ((sum = fused(sum, x, float(rest))), ...);
  return sum;
}

// powerOfTwo takes a fraction within ±0.5 plus the integer that roundingShift left in shifted.
DEVICE float powerOfTwo(float fraction, float shifted) {
  constexpr double square = ln2 * ln2;
  float power = horner(fraction, square * square * ln2 / 120, square * square / 24, square * ln2 / 6, square / 2, ln2, 1);
  return floatOf(bitsOf(power) + (bitsOf(shifted) << mantissaBits));
}

DEVICE float logRatio(float top, float bottom) {
  u32 exponent = (bitsOf(top) - bitsOf(bottom) + (1 << (mantissaBits - 1))) & ~0u << mantissaBits;
  bottom = floatOf(bitsOf(bottom) + exponent);
  float s = (top - bottom) / (top + bottom);
  return fused(s, horner(s * s, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2), float(int(exponent)) * float(ln2 / (1 << mantissaBits)));
}
