// What the kernels of a simulation share: its frames and its random numbers.
#pragma once

#include "device.cuh"

constexpr int maxThreads = 128;
constexpr u32 blockFrames = 64;
constexpr u32 dataStream = 0 << 28, noiseStream = 1 << 28, tailStream = 2 << 28;
constexpr u32 radiusStream = 3 << 28, angleStream = 4 << 28, fadingStream = 5 << 28;
constexpr int certain = 127, inTail = -128;

using Words = u32 __attribute__((ext_vector_type(4)));

// Consecutive frames within one aligned block of blockFrames.
struct Range {
  u64 first;
  u32 frames;
  u32 slot;  // of the first frame in the launch's buffers
};

struct Channel {
  u64 seed;
  u32 point;
  int shortened;  // the level of a shortened bit
  u64 steps[2 * certain];
  signed char levels[1 << 16];
};

// Philox4x32-10.
DEVICE Words draw(const Channel &channel, u32 index, u64 n) {
  u32 k0 = channel.seed, k1 = channel.seed >> 32;
  u32 c0 = index, c1 = n, c2 = n >> 32, c3 = channel.point;
  UNROLLED for (int round = 0; round < 10; round++) {
    u64 p0 = u64(c0) * 0xD2511F53u, p1 = u64(c2) * 0xCD9E8D57u;
    c0 = u32(p1 >> 32) ^ c1 ^ k0;
    c1 = p1;
    c2 = u32(p0 >> 32) ^ c3 ^ k1;
    c3 = p0;
    k0 += 0x9E3779B9;
    k1 += 0xBB67AE85;
  }
  return Words{c0, c1, c2, c3};
}
