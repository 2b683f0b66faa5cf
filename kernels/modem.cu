// The channels that send symbols. This reproduces internal/channel/modem bit for bit.
// Every parameter takes 8 bytes. gpu/internal/layout makes the tables.

#include "channel.cuh"
#include "fmath.cuh"

constexpr float noisePower = 1 / ln2, certainLLR = 1000;
constexpr int maxPoints = 16;

// A frame's LLRs first lie in planes, as channel.Symbols describes.
struct Symbols {
  u32 n, cells;  // of the encoder
  u32 count, stride, rails, bits, planar, maxLog, fadingLength;
  float power, scale, limit;  // an LLR's level is its product with scale, within the limit
  float points[2][maxPoints];
  u32 labels, starts, places;  // where the tables lie in words

  // For each place in the planes, labels has the cell of the bit that is sent. The LLR of
  // column j is the sum of those at places[starts[j]] to places[starts[j+1]-1].
  METHOD const u32 *table(u32 offset) const { return reinterpret_cast<const u32 *>(this + 1) + offset; }
  METHOD u32 size() const { return rails * bits * stride; }
};

DEVICE u32 drawWord(const Channel &channel, u32 stream, u32 i, u64 frame) {
  Words words = draw(channel, stream + i / 4, frame);
  return i & 2 ? (i & 1 ? words.w : words.z) : (i & 1 ? words.y : words.x);
}

DEVICE float amplitude(u32 word, float power) { return root(logRatio(0x1p31f, float(int(word >> 1)) + 0.5f) * power); }

constexpr double quarterTurn = 1.57079632679489661923;

// The Taylor coefficient of t to that power in cos(πt/2) or sin(πt/2).
DEVICE constexpr double turnTerm(int power) {
  double term = power % 2 ? quarterTurn : 1;
  for (int p = power; p > 1; p -= 2) term *= -quarterTurn * quarterTurn / (p * (p - 1));
  return term;
}

template <int... powers> DEVICE float turnSeries(float x) { return horner(x, turnTerm(powers)...); }

struct Noise {
  float along, across;
};

DEVICE Noise rotate(float radius, u32 word) {
  radius = floatOf(bitsOf(radius) ^ (word & 1u << 31));
  float t = float(int(word << 1)) * 0x1p-31f;
  return {radius * turnSeries<10, 8, 6, 4, 2, 0>(t * t), radius * t * turnSeries<11, 9, 7, 5, 3, 1>(t * t)};
}

DEVICE float likelihood(float exponent) {
  constexpr float topExponent = 120, exponentRange = 245, shift = roundingShift + topExponent;
  exponent = max(exponent, -exponentRange);
  float shifted = exponent + shift;
  return powerOfTwo(exponent - (shifted - shift), shifted);
}

// writeLLRs goes from the labels' lowest bit up, and halves the metrics each time.
template <int bits, bool maxLog> DEVICE void writeLLRs(float *llrs, u32 stride, float *metrics) {
  auto join = [](float a, float b) { return maxLog ? min(a, b) : a + b; };
  float zero = metrics[0], one = metrics[1];
  UNROLLED for (int pair = 0; pair < 1 << (bits - 1); pair++) {
    if (pair > 0) zero = join(zero, metrics[2 * pair]), one = join(one, metrics[2 * pair + 1]);
    metrics[pair] = join(metrics[2 * pair], metrics[2 * pair + 1]);
  }
  llrs[(bits - 1) * stride] = maxLog ? (one - zero) * float(ln2) : logRatio(zero, one);
  if constexpr (bits > 1) writeLLRs<bits - 1, maxLog>(llrs, stride, metrics);
}

template <int bits, bool planar> DEVICE void demap(const Symbols &s, float *llrs, u32 label, float gain, Noise noise) {
  float along = fused(gain, s.points[0][label], noise.along), across = fused(gain, s.points[1][label], noise.across);
  float metrics[1 << bits];
  UNROLLED for (int to = 0; to < 1 << bits; to++) {
    float x = fused(-gain, s.points[0][to], along), y = fused(-gain, s.points[1][to], across);
    metrics[to] = planar ? fused(y, y, x * x) : x * x;
  }
  if (bits == 1 || s.maxLog) return writeLLRs<bits, true>(llrs, s.stride, metrics);
  float least = metrics[0];
  UNROLLED for (int to = 1; to < 1 << bits; to++) least = min(least, metrics[to]);
  UNROLLED for (int to = 0; to < 1 << bits; to++) metrics[to] = likelihood(least - metrics[to]);
  writeLLRs<bits, false>(llrs, s.stride, metrics);
}

DEVICE u32 sentBit(const u64 *cells, u32 cell, u64 frame) { return cells[cell] >> frame % blockFrames & 1; }

DEVICE void sendSymbol(const Symbols &s, const Channel &channel, const u64 *cells, u64 frame, u32 i, float *planes) {
  float radius = amplitude(drawWord(channel, radiusStream, i, frame), noisePower);
  Noise noise = rotate(radius, drawWord(channel, angleStream, i, frame));
  float gain = s.fadingLength ? amplitude(drawWord(channel, fadingStream, i / s.fadingLength, frame), s.power) : root(s.power);
  ROLLED for (u32 rail = 0; rail < s.rails; rail++, noise.along = noise.across) {
    u32 first = rail * s.bits * s.stride + i, label = 0;
    ROLLED for (u32 bit = 0; bit < s.bits; bit++) label = label << 1 | sentBit(cells, s.table(s.labels)[first + bit * s.stride], frame);
    float *llrs = planes + first;
    if (s.planar) demap<3, true>(s, llrs, label, gain, noise);
    else if (s.bits == 1) demap<1, false>(s, llrs, label, gain, noise);
    else if (s.bits == 2) demap<2, false>(s, llrs, label, gain, noise);
    else if (s.bits == 3) demap<3, false>(s, llrs, label, gain, noise);
    else demap<4, false>(s, llrs, label, gain, noise);
  }
}

DEVICE int levelOf(const Symbols &s, const float *planes, u32 column) {
  const u32 *starts = s.table(s.starts);
  float llr = 0;
  ROLLED for (u32 copy = starts[column]; copy < starts[column + 1]; copy++) llr += planes[s.table(s.places)[copy]];
  float limit = __builtin_fabsf(llr) >= certainLLR ? certain : s.limit;
  return nearest(min(max(llr * s.scale, -limit), limit));
}

// modulate takes the place of transmit in simulate.cu. The blocks share out the frames,
// and each has planes of its own.
KERNEL(maxThreads)
modulate(const Symbols *symbols, const Channel *channel, const Range *range, u64 frames, const u64 *cells, float *planes,
         u64 columns, u64 *levels, u8 *sent, u32 *counts, u64 countsPerFrame) {
  const Symbols &s = *symbols;
  u32 bytes = u32(columns) / 8;
  planes += u64(blockIndex()) * (s.size() + 2);
  if (threadIndex() == 0) planes[s.size()] = 0, planes[s.size() + 1] = certainLLR;
  ROLLED for (u64 slot = blockIndex(); slot < frames; slot += blockCount()) {
    ROLLED while (slot >= range->slot + range->frames) range++, cells += s.cells;
    u64 frame = range->first + (slot - range->slot);
    ROLLED for (u32 i = threadIndex(); i < u32(countsPerFrame); i += threadCount()) counts[slot * countsPerFrame + i] = 0;
    ROLLED for (u32 i = threadIndex(); i < s.count; i += threadCount()) sendSymbol(s, *channel, cells, frame, i, planes);
    barrier();  // the planes are full
    ROLLED for (u32 at = threadIndex(); at < bytes; at += threadCount()) {
      u32 bits = 0;
      u64 packed = 0;
      ROLLED for (u32 i = 0, column = 8 * at; i < 8 && column < s.n; i++, column++) {
        bits |= sentBit(cells, column, frame) << (7 - i);
        packed |= u64(u8(levelOf(s, planes, column))) << 8 * i;
      }
      levels[slot * bytes + at] = packed;
      sent[slot * bytes + at] = bits;
    }
    barrier();  // the next frame overwrites the planes
  }
}
