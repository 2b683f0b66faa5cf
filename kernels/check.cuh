// The update of one check by one thread. It reproduces cpu/scalar_fixed.go.
//
// Edges are handled in quads, whose messages share a word. A check is padded to
// the degree of its warp with edges to a spare posterior, which is certain.
#pragma once

#include "device.cuh"

constexpr int certain = 127;

// The rule, as byte tables that the host derives from internal/fixed.
struct Tables {
  u8 weight[256];      // by certain + magnitude - second
  u8 logarithm[256];   // by the sum of the weights
  u8 raised[128];      // by second
  u8 toWeakest[256];   // by raised + logarithm; for min-sum, the output for a magnitude
  u8 jacobian[32];
};

// What a thread knows of its frame.
struct Frame {
  const Tables *tables;
  u8 *posteriors;
  u8 *messages;  // of the warp's current checks
  u32 lane;
  u32 lanes;  // of the warp, that have a check in this step; a multiple of 4
  u32 spare;  // the offset of this thread's spare posterior
};

// Up to four edges of a check.
struct Quad {
  int count;
  u32 offset[4];  // of each posterior
  u32 messages;
  int posterior[4], extrinsic[4];
  u32 magnitudes;  // a byte each, at most certain
};

// What a check learns from its edges, and what it answers.
struct Summary {
  int least = certain, second = certain, signs = 0, weights = 0;
  int toWeakest, toRest;

  METHOD void add(Quad &q) {
    int magnitude[4];
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e >= q.count) continue;
      magnitude[e] = abs(q.extrinsic[e]);
      signs ^= q.extrinsic[e];
      second = min(second, max(least, magnitude[e]));
      least = min(least, magnitude[e]);
    }
    q.magnitudes = packClipped(magnitude, q.count);
  }

  METHOD void weigh(const Tables &t, const Quad &q) {
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) weights += t.weight[u32(addByte(certain - second, 1, q.magnitudes, e))];
    }
  }

  METHOD void concludeAMin(const Tables &t) {
    int x = t.raised[u32(second)] + t.logarithm[u32(min(weights, sizeof t.logarithm - 1))];
    toWeakest = min(t.toWeakest[u32(x)], second);
    constexpr int last = sizeof t.jacobian - 1;
    int correction = t.jacobian[u32(min(least + toWeakest, last))] - t.jacobian[u32(min(abs(least - toWeakest), last))];
    toRest = max(min(least, toWeakest) + correction, 0);
  }

  METHOD void concludeMinSum(const Tables &t) {
    toWeakest = t.toWeakest[u32(second)];
    toRest = t.toWeakest[u32(least)];
  }
};

// Narrow is a rule with 8-bit posteriors. Posteriors and messages are stored
// plus 128, so that four of them add in one word without a carry between them.
template <bool isAMin> struct Narrow {
  using Posterior = u8;
  static constexpr u32 noMessages = byteSigns;
  static constexpr int compressedDegree = 0;
  static constexpr bool amin = isAMin;

  DEVICE void start(u8 *posteriors, u32 column, u32 levels) { store<u32>(posteriors + column, levels ^ byteSigns); }
  DEVICE int value(const u8 *posterior) { return *posterior - 128; }
  DEVICE void resetSpare(const Frame &f) { f.posteriors[f.spare] = certain + 128; }
  // A certain edge is sent 0, so the spare posterior never changes.
  DEVICE void repairSpare(const Frame &) {}

  DEVICE void gather(const Frame &f, Quad &q) {
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e >= q.count) continue;
      q.posterior[e] = f.posteriors[q.offset[e]];
      q.extrinsic[e] = addByte(q.posterior[e], -1, q.messages, e);
    }
  }

  // An edge is sent toWeakest less its lead over the weakest, but at least toRest, which is
  // fixed.Outgoing. A certain edge is sent 0.
  DEVICE void scatter(const Frame &f, Quad &q, const Summary &s) {
    if (q.count == 1) return scatterOne(f, q, s);
    u32 sent = (s.least + s.toWeakest - s.toRest + 128) * eachByte - q.magnitudes;  // less toRest, plus 128
    sent = ((sent & spreadSigns(sent) & ~byteSigns) + s.toRest * eachByte) & ~spreadSigns(q.magnitudes + eachByte);
    u32 negative = spreadSigns(packClipped(q.extrinsic, q.count)) ^ (s.signs >> 31);
    u32 messages = (byteSigns + (sent ^ negative) - negative) ^ byteSigns;
    int sums[4];
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) sums[e] = addSignedByte(q.extrinsic[e], 1, messages, e);
    }
    u32 posteriors = packClipped(sums, q.count) ^ byteSigns;

    // A message moves by as much as its posterior does.
    u32 before = 0;
    UNROLLED for (int e = 3; e >= 0; e--) {
      if (e >= q.count) continue;
      before = before << 8 | q.posterior[e];
      f.posteriors[q.offset[e]] = posteriors >> 8 * e;
    }
    q.messages += posteriors - before;
  }

  // A lone edge is cheaper without the masks.
  DEVICE void scatterOne(const Frame &f, Quad &q, const Summary &s) {
    int sent = q.magnitudes == certain ? 0 : max(s.toRest, s.least + s.toWeakest - q.magnitudes);
    int posterior = min(max(q.extrinsic[0] + ((s.signs ^ q.extrinsic[0]) < 0 ? -sent : sent), -128), 127) + 128;
    f.posteriors[q.offset[0]] = posterior;
    q.messages = posterior - q.extrinsic[0];
  }
};

// Wide is a rule with 16-bit posteriors. Only min-sum sends no more than two
// magnitudes, so only its state compresses.
template <bool isAMin> struct Wide {
  using Posterior = short;
  static constexpr u32 noMessages = 0;
  static constexpr int compressedDegree = isAMin ? 0 : 12;
  static constexpr bool amin = isAMin;

  DEVICE int value(const u8 *posterior) { return load<short>(posterior); }
  DEVICE int widen(int level) { return abs(level) >= certain ? level * 128 : level; }
  DEVICE int saturate(int x) { return min(max(x, -32768), 32767); }
  DEVICE void resetSpare(const Frame &f) { store<short>(f.posteriors + f.spare, widen(certain)); }
  DEVICE void repairSpare(const Frame &f) { resetSpare(f); }

  DEVICE void start(u8 *posteriors, u32 column, u32 levels) {
    UNROLLED for (int i = 0; i < 4; i++) store<short>(posteriors + 2 * (column + i), widen(addSignedByte(0, 1, levels, i)));
  }

  DEVICE void gather(const Frame &f, Quad &q) {
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) q.extrinsic[e] = addSignedByte(value(f.posteriors + q.offset[e]), -1, q.messages, e);
    }
  }

  DEVICE void put(const Frame &f, u32 offset, int posterior) { store<short>(f.posteriors + offset, saturate(posterior)); }

  DEVICE void scatter(const Frame &f, Quad &q, const Summary &s) {
    int message[4];
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e >= q.count) continue;
      int magnitude = max(s.toRest, addByte(s.least + s.toWeakest, -1, q.magnitudes, e));
      message[e] = (s.signs ^ q.extrinsic[e]) < 0 ? -magnitude : magnitude;
      put(f, q.offset[e], saturate(q.extrinsic[e]) + message[e]);
    }
    q.messages = packClipped(message, q.count);
  }
};

// The messages of quad i of a warp's checks lie side by side, count bytes a lane.
DEVICE u8 *messagesOf(const Frame &f, u32 i, int count) { return f.messages + 4 * f.lanes * i + count * f.lane; }

DEVICE void loadMessages(const Frame &f, Quad &q, u32 i) {
  const u8 *from = messagesOf(f, i, q.count);
  q.messages = q.count == 4 ? load<u32>(from) : q.count == 2 ? load<u16>(from) : *from;
}

DEVICE void storeMessages(const Frame &f, const Quad &q, u32 i) {
  u8 *to = messagesOf(f, i, q.count);
  if (q.count == 4) store<u32>(to, q.messages);
  if (q.count == 2) store<u16>(to, q.messages);
  if (q.count == 1) *to = q.messages;
}

// updateInRegisters updates a check whose degree is known at compile time.
template <class Arithmetic, int degree, class Record> DEVICE void updateInRegisters(const Frame &f, const Record &record) {
  static_assert(degree % 4 != 3, "a quad has 1, 2 or 4 edges");
  constexpr int count = (degree + 3) / 4;
  Quad quads[count];
  Summary s;
  UNROLLED for (int i = 0; i < count; i++) {
    Quad &q = quads[i];
    q.count = min(4, degree - 4 * i);
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) q.offset[e] = record.offset(4 * i + e);
    }
    loadMessages(f, q, i);
    Arithmetic::gather(f, q);
    s.add(q);
  }
  if constexpr (Arithmetic::amin) {
    UNROLLED for (int i = 0; i < count; i++) s.weigh(*f.tables, quads[i]);
    s.concludeAMin(*f.tables);
  } else {
    s.concludeMinSum(*f.tables);
  }
  UNROLLED for (int i = 0; i < count; i++) {
    Arithmetic::scatter(f, quads[i], s);
    storeMessages(f, quads[i], i);
  }
  Arithmetic::repairSpare(f);
}

// The state of a min-sum check is one word: toRest and the weakest edge's lead over it
// in a byte each, the number of that edge in 4 bits, and the signs of 12 messages.
constexpr int edgeShift = 16, signShift = 20;

// expand returns the signed messages of quad i. The product moves bit e to the top of byte e.
DEVICE u32 expand(u32 state, int i) {
  u32 magnitudes = (state & 255) * eachByte + shiftLeft(state >> 8 & 255, 8 * (state >> edgeShift & 15) - 32 * i);
  u32 negative = spreadSigns((state >> (signShift + 4 * i) & 15) * 0x10204080);
  return (byteSigns + (magnitudes ^ negative) - negative) ^ byteSigns;
}

// gatherSigns moves the top bit of byte e to bit e.
DEVICE u32 gatherSigns(u32 bytes) { return (bytes & byteSigns) * 0x00204081 >> 28; }

// updateCompressed is updateInRegisters for 16-bit min-sum.
template <class Arithmetic, int degree, class Record> DEVICE void updateCompressed(const Frame &f, const Record &record) {
  constexpr int count = (degree + 3) / 4;
  u8 *place = messagesOf(f, 0, 4);
  u32 state = load<u32>(place), signs = 0;
  Quad quads[count];
  // The key of an edge is its magnitude, then its number.
  int least = certain * 16, second = certain * 16;
  UNROLLED for (int i = 0; i < count; i++) {
    Quad &q = quads[i];
    q.count = min(4, degree - 4 * i);
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) q.offset[e] = record.offset(4 * i + e);
    }
    q.messages = expand(state, i);
    Arithmetic::gather(f, q);
    signs |= gatherSigns(packClipped(q.extrinsic, q.count)) << 4 * i;
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e >= q.count) continue;
      int key = abs(q.extrinsic[e]) * 16 + 4 * i + e;
      second = min(second, max(least, key));
      least = min(least, key);
    }
  }
  Summary s;
  s.least = least >> 4;
  s.second = second >> 4;
  s.concludeMinSum(*f.tables);
  if (__builtin_popcount(signs) & 1) signs = ~signs;
  state = s.toRest | (s.toWeakest - s.toRest) << 8 | (least & 15) << edgeShift | signs << signShift;
  UNROLLED for (int i = 0; i < count; i++) {
    Quad &q = quads[i];
    q.messages = expand(state, i);
    UNROLLED for (int e = 0; e < 4; e++) {
      if (e < q.count) Arithmetic::put(f, q.offset[e], addSignedByte(Arithmetic::saturate(q.extrinsic[e]), 1, q.messages, e));
    }
  }
  store<u32>(place, state);
  Arithmetic::repairSpare(f);
}

template <class Arithmetic, class Record> DEVICE Quad fetchQuad(const Frame &f, const Record &record, u32 i) {
  Quad q;
  q.count = 4;
  record.loadQuad(q.offset, i);
  loadMessages(f, q, i);
  Arithmetic::gather(f, q);
  return q;
}

// updateInPasses takes any degree that is a multiple of 4, by reading the edges
// again for each pass.
template <class Arithmetic, class Record> DEVICE void updateInPasses(const Frame &f, const Record &record) {
  u32 count = record.degree() / 4;
  Summary s;
  ROLLED for (u32 i = 0; i < count; i++) {
    Quad q = fetchQuad<Arithmetic>(f, record, i);
    s.add(q);
  }
  if constexpr (Arithmetic::amin) {
    ROLLED for (u32 i = 0; i < count; i++) {
      Quad q = fetchQuad<Arithmetic>(f, record, i);
      Summary().add(q);
      s.weigh(*f.tables, q);
    }
    s.concludeAMin(*f.tables);
  } else {
    s.concludeMinSum(*f.tables);
  }
  ROLLED for (u32 i = 0; i < count; i++) {
    Quad q = fetchQuad<Arithmetic>(f, record, i);
    Summary().add(q);
    Arithmetic::scatter(f, q, s);
    storeMessages(f, q, i);
    Arithmetic::repairSpare(f);
  }
}

template <class Arithmetic, int degree, class Record> DEVICE void updateUnrolled(const Frame &f, const Record &record) {
  if constexpr (degree <= Arithmetic::compressedDegree) {
    updateCompressed<Arithmetic, degree>(f, record);
  } else {
    updateInRegisters<Arithmetic, degree>(f, record);
  }
}

// The degrees here are modules.UnrolledDegrees. All lanes of a warp take one branch.
template <class Arithmetic, class Record> DEVICE void updateCheck(const Frame &f, const Record &record) {
  // The paper's codes have little else, and this spares them the jump table.
  if (__builtin_expect(record.degree() == 9, 1)) return updateUnrolled<Arithmetic, 9>(f, record);
  switch (record.degree()) {
    case 4: return updateUnrolled<Arithmetic, 4>(f, record);
    case 6: return updateUnrolled<Arithmetic, 6>(f, record);
    case 8: return updateUnrolled<Arithmetic, 8>(f, record);
    case 10: return updateUnrolled<Arithmetic, 10>(f, record);
    case 12: return updateUnrolled<Arithmetic, 12>(f, record);
    case 16:
      // With 64-bit addresses, 16 edges do not fit the registers.
      if constexpr (Record::perWord > 1) return updateUnrolled<Arithmetic, 16>(f, record);
      [[fallthrough]];
    default: return updateInPasses<Arithmetic>(f, record);
  }
}
