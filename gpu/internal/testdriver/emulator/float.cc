// Instructions on float32. The host's arithmetic is IEEE 754's too: it rounds to nearest
// and keeps subnormal numbers.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "interpreter.h"

namespace {

float floatOf(u32 bits) {
  float x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

u32 bitsOf(float x) {
  u32 bits = 0x7fffffff;  // the canonical NaN
  if (!std::isnan(x)) memcpy(&bits, &x, sizeof x);
  return bits;
}

// least ignores a NaN, and takes -0 to be less than 0.
float least(float a, float b) { return std::isnan(a) || b < a || (b == a && std::signbit(b)) ? b : a; }

u32 nearestInteger(float x) {
  return std::isnan(x) ? 0 : int32_t(std::clamp<double>(std::nearbyint(x), INT32_MIN, INT32_MAX));
}

bool compare(const Instruction &instruction, float a, float b) {
  if (std::isunordered(a, b)) return instruction.unordered;
  Mode mode = instruction.mode;
  return mode == Mode::Lt ? a < b : mode == Mode::Le ? a <= b : mode == Mode::Gt ? a > b : a >= b;
}

u32 floatResult(const Instruction &instruction, u64 first, float b, float c) {
  float a = floatOf(first);
  switch (instruction.op) {
    case Op::Add: return bitsOf(a + b);
    case Op::Sub: return bitsOf(a - b);
    case Op::Mul: return bitsOf(a * b);
    case Op::Mad: return bitsOf(std::fma(a, b, c));
    case Op::Div: return bitsOf(a / b);
    case Op::Sqrt: return bitsOf(std::sqrt(a));
    case Op::Min: return bitsOf(least(a, b));
    case Op::Max: return bitsOf(-least(-a, -b));
    case Op::Abs: return bitsOf(std::fabs(a));
    case Op::Neg: return bitsOf(-a);
    case Op::Cvt: return instruction.type.isFloat ? bitsOf(i64(instruction.source.extend(first))) : nearestInteger(a);
    case Op::Setp: return compare(instruction, a, b);
    default: throw Error{IllegalInstruction, "not an instruction on floats"};
  }
}

}  // namespace

void computeFloat(const Instruction &instruction, Lanes *rows, u32 active) {
  const Row *in = instruction.in;
  forEachLane(active, [&](int lane) {
    rows[instruction.out[0]][lane] = floatResult(instruction, rows[in[0]][lane], floatOf(rows[in[1]][lane]), floatOf(rows[in[2]][lane]));
  });
}
