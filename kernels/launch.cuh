// What every decoding kernel is given.
#pragma once

#include "watch.cuh"

struct Launch {
  u32 frames;
  u32 *tickets;  // 0 at the launch
  const u8 *levels;
  u8 *workspace;
  u32 *status;  // for each frame, iterations << 1 | converged
  u8 *bits;
  u8 *soft;            // may be null
  const Watch *watch;  // null if there is nothing to look for
  // If not null, a word for each frame and class. Those of a frame to be watched start as 1, and
  // become the last iteration that changed the class. The others are 0.
  u32 *settled;
  u32 *signs;

  METHOD bool watches(u32 frame) const { return settled && settled[frame * watch->classes]; }
  METHOD void noteChange(u32 frame, u32 c, u32 iteration) const { settled[frame * watch->classes + c] = iteration; }
};

// DECODER defines a kernel that calls a function of its plan and its Launch. Every parameter takes 8 bytes.
#define DECODER(name, threads, Plan, ...)                                                                      \
  KERNEL(threads)                                                                                              \
  name(const Plan *plan, u64 frames, u32 *tickets, const u8 *levels, u8 *workspace, u32 *status, u8 *bits,     \
       u8 *soft, const Watch *watch, u32 *settled, u32 *signs) {                                               \
    __VA_ARGS__(*plan, Launch{u32(frames), tickets, levels, workspace, status, bits, soft, watch, settled, signs}); \
  }
