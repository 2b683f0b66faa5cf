// The two ends of a simulation. They reproduce internal/channel and internal/sim.
// Every parameter takes 8 bytes. gpu/internal/layout makes the tables.

#include "channel.cuh"

// An operation sets cell x to the XOR of cells y, z and w. Those of a stage are
// independent, and stage s is the operations starts[s] to starts[s+1]-1.
DEVICE void runStages(u64 *cells, const Words *operations, const u32 *starts, u32 from, u32 to) {
  ROLLED for (u32 stage = from; stage < to; stage++) {
    u32 end = starts[stage + 1];
    ROLLED for (u32 i = starts[stage] + threadIndex(); i < end; i += threadCount()) {
      Words operation = operations[i];
      cells[operation.x] = cells[operation.y] ^ cells[operation.z] ^ cells[operation.w];
    }
    barrier();  // the next stage reads these cells
  }
}

// The sizes of an encoder, followed by the offsets of its tables from its start.
struct Encoder {
  u32 n, k, cells, gap, solveWords;
  u32 gapStages, stages;  // the first gapStages come before the gap is solved
  u32 info, starts, operations, gapColumns, solve;

  template <class T> METHOD const T *table(u32 offset) const {
    return reinterpret_cast<const T *>(reinterpret_cast<const u8 *>(this) + offset);
  }
};

DEVICE void solveGap(u64 *cells, const Encoder &encoder) {
  ROLLED for (u32 g = threadIndex(); g < encoder.gap; g += threadCount()) {
    u64 sum = 0;
    ROLLED for (u32 w = 0; w < encoder.solveWords; w++) {
      u32 selection = encoder.table<u32>(encoder.solve)[w * encoder.gap + g];
      ROLLED for (u32 cell = encoder.n + 32 * w; selection != 0; selection >>= 1, cell++) {
        if (selection & 1) sum ^= cells[cell];
      }
    }
    cells[encoder.table<u32>(encoder.gapColumns)[g]] = sum;
  }
}

// encode has a block for each range. Bit f of cell j becomes column j of frame f of
// the range's block of frames. The last cell is 0.
KERNEL(maxThreads) encode(const Encoder *encoder, const Channel *channel, const Range *ranges, u64 *cells) {
  cells += u64(blockIndex()) * encoder->cells;
  const u32 *info = encoder->table<u32>(encoder->info), *starts = encoder->table<u32>(encoder->starts);
  const Words *operations = encoder->table<Words>(encoder->operations);
  u32 k = encoder->k;
  ROLLED for (u32 i = 2 * threadIndex(); i < k; i += 2 * threadCount()) {
    Words data = draw(*channel, dataStream + i / 2, ranges[blockIndex()].first / blockFrames);
    cells[info[i]] = u64(data.y) << 32 | data.x;
    if (i + 1 < k) cells[info[i + 1]] = u64(data.w) << 32 | data.z;
  }
  if (threadIndex() == 0) cells[encoder->cells - 1] = 0;
  barrier();  // the information bits are there
  runStages(cells, operations, starts, 0, encoder->gapStages);
  solveGap(cells, *encoder);
  barrier();  // the gap is solved
  runStages(cells, operations, starts, encoder->gapStages, encoder->stages);
}

DEVICE int tailLevel(const Channel &channel, u64 frame, u32 column, u32 bucket) {
  u64 uniform = u64(bucket) << 32 | draw(channel, tailStream + column, frame).x;
  u32 low = 0, high = 2 * certain;
  ROLLED while (low < high) {
    u32 middle = (low + high) / 2;
    if (channel.steps[middle] > uniform) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return int(low) - certain;
}

// transmit has blockFrames blocks for each range, one for each frame. It writes the
// frame's levels and packed codeword, and clears its counts. masks holds the packed
// sets of the punctured and of the shortened columns.
KERNEL(maxThreads)
transmit(const Encoder *encoder, const Channel *channel, const Range *ranges, const u64 *cells, const u8 *masks,
         u64 columns, u64 *levels, u8 *sent, u32 *counts, u64 countsPerFrame) {
  const Range &range = ranges[blockIndex() / blockFrames];
  u32 f = blockIndex() % blockFrames, bytes = u32(columns) / 8, n = encoder->n;
  if (f >= range.frames) return;
  u64 frame = range.first + f, slot = range.slot + f;
  cells += u64(blockIndex() / blockFrames) * encoder->cells;
  ROLLED for (u32 i = threadIndex(); i < u32(countsPerFrame); i += threadCount()) counts[slot * countsPerFrame + i] = 0;

  ROLLED for (u32 at = threadIndex(); at < bytes; at += threadCount()) {
    Words buckets = draw(*channel, noiseStream + at, frame);
    u32 punctured = masks[at], shortened = masks[bytes + at], bits = 0;
    u64 packed = 0;
    UNROLLED for (u32 i = 0; i < 8; i++) {
      u32 column = 8 * at + i, bucket = u16(buckets[i / 2] >> 16 * (i % 2)), place = 0x80 >> i;
      if (column >= n) continue;
      int level = channel->levels[bucket];
      if (level == inTail) level = tailLevel(*channel, frame, column, bucket);
      if (cells[column] >> frame % blockFrames & 1) {
        level = -level;
        bits |= place;
      }
      if (punctured & place) level = 0;
      if (shortened & place) level = channel->shortened;
      packed |= u64(u8(level)) << 8 * i;
    }
    levels[slot * bytes + at] = packed;
    sent[slot * bytes + at] = bits;
  }
}

// count has a block for each frame. Count i is the wrong bits among the packed set
// of columns masks[i].
KERNEL(maxThreads) count(const u32 *bits, const u32 *sent, const u32 *masks, u64 columns, u32 *counts, u64 countsPerFrame) {
  u32 words = u32(columns) / 32;
  u64 frame = blockIndex();
  ROLLED for (u32 at = threadIndex(); at < words; at += threadCount()) {
    u32 wrong = bits[frame * words + at] ^ sent[frame * words + at];
    if (wrong == 0) continue;
    ROLLED for (u32 i = 0; i < u32(countsPerFrame); i++) {
      if (u32 errors = __builtin_popcount(wrong & masks[i * words + at])) atomicAdd(counts + frame * countsPerFrame + i, errors);
    }
  }
}

// undecided has a block for each frame. It packs the set of columns whose posterior is 0.
// A posterior takes width bytes: one that is raised by 128, or two.
KERNEL(maxThreads) undecided(const u8 *posteriors, u64 width, u64 n, u64 columns, u8 *sets) {
  u32 bytes = u32(columns) / 8;
  posteriors += blockIndex() * columns * width;
  ROLLED for (u32 at = threadIndex(); at < bytes; at += threadCount()) {
    u32 set = 0;
    UNROLLED for (u32 i = 0; i < 8; i++) {
      u32 column = 8 * at + i;
      if (column >= u32(n)) continue;
      if (width == 1 ? posteriors[column] == 128 : load<u16>(posteriors + 2 * column) == 0) set |= 0x80 >> i;
    }
    sets[u64(blockIndex()) * bytes + at] = set;
  }
}
