// Running a kernel.
#pragma once

#include <array>

#include "memory.h"

constexpr int warpSize = 32;
using Lanes = std::array<u64, warpSize>;

template <class Action>
inline void forEachLane(u32 mask, Action action) {
  for (; mask; mask &= mask - 1) action(__builtin_ctz(mask));
}

// Where shared and local memory lie among generic addresses. Each window is 4 GB.
constexpr u64 sharedWindow = 1ull << 40, localWindow = 2ull << 40;

// compute runs an instruction that touches only registers, on the lanes in active.
void compute(const Instruction &instruction, Lanes *rows, u32 active);

// computeFloat is compute for an instruction that reads or makes a float.
void computeFloat(const Instruction &instruction, Lanes *rows, u32 active);

// atomicResult is what an atomic with operands b and c leaves in memory.
u64 atomicResult(const Instruction &instruction, u64 old, u64 b, u64 c);

inline u64 volume(const std::array<u64, 3> &size) { return size[0] * size[1] * size[2]; }

struct Launch {
  const Kernel *kernel;
  std::array<u64, 3> grid, block;
  u64 dynamicSharedBytes, maxSteps;
  std::vector<u8> parameters;
};

// run throws an Error on a fault, and otherwise returns the instructions executed, summed over threads.
u64 run(const Launch &launch, GlobalMemory &memory);
