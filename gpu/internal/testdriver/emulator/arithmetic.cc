// Instructions on registers, after the "Semantics" sections of NVIDIA's PTX ISA manual.
#include <algorithm>

#include "interpreter.h"

namespace {

using i128 = __int128;

i128 exact(Type type, u64 value) { return type.sign ? i128(i64(type.extend(value))) : i128(value & type.mask); }

u64 saturate(Type type, i128 value) { return std::clamp<i128>(value, -i128(type.sign), type.mask - type.sign); }

u64 lowBits(u64 count) { return count >= 64 ? ~0ull : (1ull << count) - 1; }

u64 multiplyHigh(Type type, u64 a, u64 b) {
  using u128 = unsigned __int128;
  return u128(exact(type, a)) * u128(exact(type, b)) >> type.bits;
}

i128 divisor(Type type, u64 value) {
  if (!(value & type.mask)) throw Error{LaunchFailed, "division by zero"};
  return exact(type, value);
}

u64 shiftRight(Type type, u64 a, u32 count) {
  if (type.sign) return i64(type.extend(a)) >> std::min(count, 63u);
  return count > 63 ? 0 : (a & type.mask) >> count;
}

u64 funnelShift(const Instruction &instruction, u32 low, u32 high, u32 count) {
  u64 both = u64(high) << 32 | low;
  count = instruction.clamp ? std::min(count, 32u) : count & 31;
  return instruction.mode == Mode::Left ? both << count >> 32 : both >> count;
}

u64 extractField(Type type, u64 a, u8 position, u8 length) {
  if (length == 0) return 0;
  u64 field = shiftRight(type, a, position);
  return length >= 64 ? field : Type(length, type.sign).extend(field);
}

u64 insertField(u64 field, u64 into, u8 position, u8 length) {
  if (position > 63) return into;
  u64 mask = lowBits(length) << position;
  return (into & ~mask) | (field << position & mask);
}

u64 permute(u32 low, u32 high, u32 selector) {
  u64 both = u64(high) << 32 | low, result = 0;
  for (int i = 0; i < 4; i++, selector >>= 4) {
    u8 byte = both >> 8 * (selector & 7);
    if (selector & 8) byte = int8_t(byte) >> 7;
    result |= u64(byte) << 8 * i;
  }
  return result;
}

u64 lookUp3(u64 a, u64 b, u64 c, u64 table) {
  u64 result = 0;
  for (int i = 0; i < 8; i++)
    if (table >> i & 1) result |= (i & 4 ? a : ~a) & (i & 2 ? b : ~b) & (i & 1 ? c : ~c);
  return result;
}

u64 reverseBits(Type type, u64 a) {
  u64 result = 0;
  for (int i = 0; i < type.bits; i++) result = result << 1 | (a >> i & 1);
  return result;
}

u64 dotProduct(const Instruction &instruction, u64 a, u64 b) {
  Type left(8, instruction.type.sign), right(8, instruction.source.sign);
  u64 sum = 0;
  for (int shift = 0; shift < 32; shift += 8) sum += left.extend(a >> shift) * right.extend(b >> shift);
  return sum;
}

u64 windowOf(Space space) { return space == Space::Shared ? sharedWindow : space == Space::Local ? localWindow : 0; }

void repack(const Instruction &instruction, Lanes *rows, u32 active) {
  int width = instruction.type.bits / instruction.count;
  forEachLane(active, [&](int lane) {
    u64 whole = instruction.op == Op::Pack ? 0 : rows[instruction.in[0]][lane];
    for (int i = 0; i < instruction.count; i++) {
      if (instruction.op == Op::Pack) whole |= (rows[instruction.in[i]][lane] & lowBits(width)) << i * width;
      else rows[instruction.out[i]][lane] = whole >> i * width;
    }
    if (instruction.op == Op::Pack) rows[instruction.out[0]][lane] = whole;
  });
}

}  // namespace

// EACH sets the destination of every active lane to an expression in its sources a, b, c and d.
#define EACH(expression)                                                                    \
  return forEachLane(active, [&](int lane) {                                                \
    [[maybe_unused]] u64 a = as[lane], b = bs[lane], c = cs[lane], d = ds[lane];            \
    out[lane] = (expression);                                                               \
  })

void compute(const Instruction &instruction, Lanes *rows, u32 active) {
  const Type t = instruction.type, source = instruction.source;
  bool copies = instruction.op == Op::Mov || instruction.op == Op::Selp;
  if ((t.isFloat || source.isFloat) && !copies) return computeFloat(instruction, rows, active);
  const Row *in = instruction.in;
  const Lanes &as = rows[in[0]], &bs = rows[in[1]], &cs = rows[in[2]], &ds = rows[in[3]];
  Lanes &out = rows[instruction.out[0]];
  switch (instruction.op) {
    case Op::Mov: EACH(a);
    case Op::Pack:
    case Op::Unpack: return repack(instruction, rows, active);
    case Op::Cvt:
      if (instruction.clamp) EACH(saturate(t, exact(source, a)));
      EACH(t.extend(source.extend(a)));
    case Op::CvtPack: EACH(c << 16 | u8(saturate(t, int32_t(a))) << 8 | u8(saturate(t, int32_t(b))));
    case Op::Cvta: EACH(a + windowOf(instruction.space));
    case Op::CvtaTo: EACH(a - windowOf(instruction.space));
    case Op::Add:
      if (instruction.clamp) EACH(saturate(t, exact(t, a) + exact(t, b)));
      EACH(a + b);
    case Op::Sub:
      if (instruction.clamp) EACH(saturate(t, exact(t, a) - exact(t, b)));
      EACH(a - b);
    case Op::Mul:  // its third source is the row of zeros
    case Op::Mad:
      if (instruction.mode == Mode::Hi) EACH(multiplyHigh(t, a, b) + c);
      EACH(t.extend(a) * t.extend(b) + c);
    case Op::Div: EACH(exact(t, a) / divisor(t, b));
    case Op::Rem: EACH(exact(t, a) % divisor(t, b));
    case Op::Min: EACH(t.less(a, b) ? a : b);
    case Op::Max: EACH(t.less(a, b) ? b : a);
    case Op::Abs: EACH(a & t.sign ? -a : a);
    case Op::Neg: EACH(-a);
    case Op::And: EACH(a & b);
    case Op::Or: EACH(a | b);
    case Op::Xor: EACH(a ^ b);
    case Op::Not: EACH(~a);
    case Op::Lop3: EACH(lookUp3(a, b, c, d));
    case Op::Shl: EACH(u32(b) > 63 ? 0 : a << u32(b));
    case Op::Shr: EACH(shiftRight(t, a, b));
    case Op::Shf: EACH(funnelShift(instruction, a, b, c));
    case Op::Bfe: EACH(extractField(t, a, b, c));
    case Op::Bfi: EACH(insertField(a, b, c, d));
    case Op::Prmt: EACH(permute(a, b, c));
    case Op::Popc: EACH(__builtin_popcountll(a & t.mask));
    case Op::Clz: EACH(a & t.mask ? __builtin_clzll(a << (64 - t.bits)) : t.bits);
    case Op::Brev: EACH(reverseBits(t, a));
    case Op::Selp: EACH(c & 1 ? a : b);
    case Op::Dp4a: EACH(dotProduct(instruction, a, b) + c);
    case Op::Setp:
      if (instruction.mode == Mode::Eq) EACH(((a ^ b) & t.mask) == 0);
      if (instruction.mode == Mode::Ne) EACH(((a ^ b) & t.mask) != 0);
      if (instruction.mode == Mode::Lt) EACH(t.less(a, b));
      if (instruction.mode == Mode::Le) EACH(!t.less(b, a));
      if (instruction.mode == Mode::Gt) EACH(t.less(b, a));
      EACH(!t.less(a, b));
    default: throw Error{IllegalInstruction, "not an instruction on registers"};
  }
}

u64 atomicResult(const Instruction &instruction, u64 old, u64 b, u64 c) {
  const Type t = instruction.type;
  switch (instruction.combine) {
    case Op::Add: return old + b;
    case Op::Min: return t.less(old, b) ? old : b;
    case Op::Max: return t.less(old, b) ? b : old;
    case Op::And: return old & b;
    case Op::Or: return old | b;
    case Op::Xor: return old ^ b;
    case Op::Cas: return (old ^ b) & t.mask ? old : c;
    default: return b;
  }
}
