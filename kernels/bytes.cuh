// The update of four checks by one thread, each in a byte of a word. It reproduces the 8 bits
// of cpu/scalar_fixed.go. Posteriors and messages are stored plus 128.
//
// Words are added and subtracted whole. That is exact wherever each byte of the result is
// in range, whatever the carries on the way.
#pragma once

#include "device.cuh"

constexpr u32 lowSevens = ~byteSigns;
constexpr int logarithms = 9;

// The rule, as tables that the host derives from internal/fixed.
struct ByteTables {
  u8 logarithm[448];                 // by the sum of the weights of all edges but the weakest
  u8 toWeakest[128 * logarithms];    // by logarithms * second + logarithm; for min-sum, the output for a magnitude
  u8 jacobian[256];
};

struct Constants {
  u32 weights[2];  // of the first 8 pairs of leads over the second weakest edge, less 1
  u32 one;

  // add goes through the multiplier, which has less to do than the unit for logic. The compiler
  // would undo that if it knew the factor.
  METHOD u32 add(u32 a, u32 b) const { return multiplyAdd(a, one, b); }
};

// From this lead on, an edge has no weight. Just below, it has 1.
constexpr u32 weightless = 19;

// blend takes the bits of a where the mask is set, and otherwise those of b.
DEVICE u32 blend(u32 mask, u32 a, u32 b) { return logic<0xCA>(mask, a, b); }

// below marks the bytes in which a < b, for values under 128. A tie may go either way.
DEVICE u32 below(u32 a, u32 b) { return spreadSigns(a - b); }

// countMarks turns a sum of masks into minus their number in each byte, as 255 * eachByte = -1.
DEVICE u32 countMarks(u32 masks, u32 plus) { return multiplyAdd(masks, eachByte, plus); }

// An Edge is what four checks take in at one of their places.
struct Edge {
  u32 difference;  // of the words of posteriors and messages
  // A borrow may make 0 count as negative. That is harmless: the check then sends 0 to its other edges.
  u32 negative;
  u32 size, magnitude;  // of the extrinsic value; the second is at most 127

  METHOD void take(u32 posteriors, u32 messages) {
    difference = posteriors - messages;
    negative = spreadSigns(logic<0x8E>(posteriors, messages, difference));  // the borrows
    size = (difference + negative) ^ negative;
    clip();
  }

  METHOD void clip() { magnitude = (size | spreadSigns(size)) & lowSevens; }

  // A check of high degree has no registers to keep all this. The compiler must not see that it is the same.
  template <int degree> METHOD void recall(const Constants &c) {
    if (degree > 12) size = c.add(difference, negative) ^ negative;
    if (degree > 19) clip();
  }
};

struct Weakest {
  u32 least, second;
};

// tournament ranks count edges, and leaves all magnitudes but the least in losers.
template <int count> DEVICE Weakest tournament(const Edge *edges, u32 *losers) {
  if constexpr (count == 1) {
    return {edges->magnitude, lowSevens};
  } else {
    constexpr int left = count == 2 ? 1 : (count + 2) / 4 * 2;
    Weakest a = tournament<left>(edges, losers), b = tournament<count - left>(edges + left, losers + left);
    u32 aWins = below(a.least, b.least), least = blend(aWins, a.least, b.least), loser = blend(aWins, b.least, a.least);
    losers[left - 1] = loser;
    if constexpr (count == 2) return {least, loser};
    u32 runnerUp = blend(aWins, a.second, b.second);
    return {least, blend(below(loser, runnerUp), loser, runnerUp)};
  }
}

// lookUp returns the entry of a table for each byte.
template <class Index> DEVICE u32 lookUp(const u8 *table, Index index) {
  u32 entries = table[u32(index(0))];
  UNROLLED for (int i = 1; i < 4; i++) entries = multiplyAdd(table[u32(index(i))], 1 << 8 * i, entries);
  return entries;
}

DEVICE u32 lookUpBytes(const u8 *table, u32 bytes) {
  return lookUp(table, [&](int i) { return addByte(0, 1, bytes, i); });
}

// An Answer is what four checks send.
struct Answer {
  u32 least, toWeakest, toRest;
  u32 odd;  // marks the checks that are not satisfied

  // The weights of two edges are looked up at once, by a nibble each.
  template <int count> METHOD void aMin(const ByteTables &t, const Constants &c, u32 second, const u32 *losers) {
    u32 sums[2] = {}, far = 0;
    UNROLLED for (int e = 0; e < count; e += 2) {
      u32 twice[2];
      UNROLLED for (int i = 0; i < 2; i++) {
        twice[i] = 0x1E * eachByte;
        if (e + i == count) continue;
        u32 lead = c.add(losers[e + i], eachByte - second), isFar = spreadSigns(c.add(lead, (127 - weightless) * eachByte));
        twice[i] = logic<0xA8>(lead, isFar, twice[i]);  // (lead | isFar) & twice
        far = e + i ? c.add(far, isFar) : isFar;
      }
      u32 nibbles = opaque(twice[1] * 8) + (twice[0] >> 1);
      UNROLLED for (int i = 0; i < 2; i++) {
        u32 weights = permute(c.weights[0], c.weights[1], nibbles >> 16 * i);
        sums[i] = e ? c.add(sums[i], weights) : weights;
      }
    }
    u32 near = countMarks(far, count * eachByte);
    toWeakest = lookUp(t.toWeakest, [&](int i) {
      u32 sum = addBytes(addByte(0, 1, near, i), sums[i / 2], 0x0101 << 16 * (i % 2));
      return addByte(t.logarithm[sum], logarithms, second, i);
    });
    u32 both = least + toWeakest, lesser = blend(below(least, toWeakest), least, toWeakest);
    toRest = lesser + lookUpBytes(t.jacobian, both) - lookUpBytes(t.jacobian, both - 2 * lesser);
  }

  METHOD void minSum(const ByteTables &t, u32 second) {
    toWeakest = lookUpBytes(t.toWeakest, second);
    toRest = lookUpBytes(t.toWeakest, least);
  }

  // posteriors returns an edge's new ones. A message adds to the magnitude, or in an odd check takes
  // from it. A negative value is worked on as its complement, so that both signs clip at 127.
  METHOD u32 posteriors(const Constants &c, const Edge &e) const {
    u32 lead = multiplyAdd(e.magnitude, -c.one, least + toWeakest - toRest + byteSigns);
    u32 sent = toRest + (lead & spreadSigns(lead) & lowSevens);  // fixed.Outgoing
    u32 raised = c.add(e.magnitude, eachByte), certain = spreadSigns(raised);
    u32 sum = countMarks(e.negative, raised) + logic<0x9A>(sent, certain, odd & lowSevens);  // sent & ~certain ^ odd
    u32 clipped = spreadSigns(logic<0xBA>(sum, odd, e.size));                                // sum & ~odd | size
    return (((sum & ~clipped) + (~odd & lowSevens)) | clipped) ^ e.negative;
  }
};

template <bool amin, int degree> DEVICE Answer answer(const ByteTables &tables, const Constants &constants, const Edge *edges) {
  u32 losers[degree];
  Weakest weakest = tournament<degree>(edges, losers);
  Answer a = {weakest.least, 0, 0, 0};
  UNROLLED for (int e = 0; e < degree; e++) a.odd ^= edges[e].negative;
  if constexpr (amin) {
    a.aMin<degree - 1>(tables, constants, weakest.second, losers);
  } else {
    a.minSum(tables, weakest.second);
  }
  return a;
}
