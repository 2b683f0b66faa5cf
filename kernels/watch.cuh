// What a decoder looks for in its decisions after an iteration, as cpu/watch.go does. The
// tables name bytes of the posteriors, so they serve any kernel's order of columns. All
// threads of a block call these together, between barriers.
#pragma once

#include "device.cuh"

// Offsets count from the start of the Watch, but for scratch.
struct Watch {
  u32 classes;
  // Thread t of the first width reads the words t + i * width of the posteriors, 8 in a round.
  u32 width, rounds, lastWord;
  u32 masks;               // for each 4 classes, round and thread: the signs that belong to each
  u32 stopColumns, stops;  // the columns of the block to stop at, if any
  u32 scratch;             // in shared memory: a word for each thread, if there is such a block
};

// A CRC is linear, so that of a block is the XOR of a word for each of its ones.
struct alignas(8) StopColumn {
  u32 sign;  // the offset of the byte whose top bit decides
  u32 remainder;
};

// blockPasses reports whether the block has its CRC and is not all zeros. The top bit of a
// raised posterior is 0 if it is negative.
template <bool raised> DEVICE bool blockPasses(const Watch &watch, const u8 *posteriors) {
  u32 remainder = 0, ones = 0, count = watch.stopColumns;
  ROLLED for (u32 i = threadIndex(); i < count; i += threadCount()) {
    StopColumn column = tableOf<StopColumn>(watch, watch.stops)[i];
    u32 one = u32(load<signed char>(posteriors + column.sign) >> 7) ^ (raised ? ~0u : 0);
    remainder ^= column.remainder & one;
    ones |= one;
  }
  u8 *scratch = sharedMemory + watch.scratch;
  store<u32>(scratch + 4 * threadIndex(), remainder);
  barrier();  // every share is there
  remainder = 0;
  ROLLED for (u32 at = 0; at < 4 * threadCount(); at += sizeof(FourWords)) {
    FourWords shares = load<FourWords>(scratch + at);
    remainder ^= shares.x ^ shares.y ^ shares.z ^ shares.w;
  }
  return barrierAny(ones) && remainder == 0;
}

// ownSigns returns where this thread keeps its signs between two looks.
DEVICE u32 *ownSigns(const Watch &watch, u32 *signs) { return signs + blockIndex() * watch.rounds * watch.width + threadIndex(); }

DEVICE void clearSigns(const Watch &watch, u32 *signs) {
  if (threadIndex() >= watch.width) return;
  ROLLED for (u32 round = 0; round < watch.rounds; round++) ownSigns(watch, signs)[round * watch.width] = 0;
}

// trackChanges calls note(class, changes) for each class. Byte i of changes is not 0 if a sign of the
// class has changed since the last call, in byte i of one of this thread's words.
template <class Note> DEVICE void trackChanges(const Watch &watch, const u8 *posteriors, u32 *signs, Note note) {
  const u32 width = watch.width, classes = watch.classes, last = 4 * watch.lastWord;
  const u32 size = watch.rounds * width, own = threadIndex() < width ? size : 0;
  signs = ownSigns(watch, signs);
  const FourWords *masks = tableOf<FourWords>(watch, watch.masks) + threadIndex();
  ROLLED for (u32 first = 0; first < classes; first += 4, masks += size) {
    FourWords changes = 0;
    u32 at = 4 * threadIndex();
    _Pragma("unroll 2") for (u32 i = 0; i < own; i += width) {
      u32 now = 0;
      UNROLLED for (int k = 0; k < 8; k++, at += 4 * width) now = now >> 1 | (load<u32>(posteriors + u32(min(at, last))) & byteSigns);
      changes |= masks[i] & (now ^ signs[i]);
      if (first + 4 >= classes) signs[i] = now;
    }
    ROLLED for (u32 c = first; c < u32(min(first + 4, classes)); c++, changes = changes.yzwx) note(c, changes.x);
  }
}
