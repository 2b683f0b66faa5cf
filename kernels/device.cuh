// What the kernels use of CUDA, spelt out so that clang needs no toolkit.
#pragma once

#define DEVICE static __attribute__((device, always_inline)) inline
#define METHOD __attribute__((device, always_inline)) inline
// Without the 1, ptxas may spill registers to make room for a second block of the largest size.
#define KERNEL(threads) extern "C" __attribute__((global, launch_bounds(threads, 1))) void
#define UNROLLED _Pragma("unroll")
#define ROLLED _Pragma("nounroll")

using u8 = unsigned char;
using u16 = unsigned short;
using u32 = unsigned;
using u64 = unsigned long long;
using TwoWords = u32 __attribute__((ext_vector_type(2)));
using FourWords = u32 __attribute__((ext_vector_type(4)));

constexpr u32 warpLanes = 32;

extern __attribute__((shared, aligned(16))) u8 sharedMemory[];

DEVICE u32 threadIndex() { return __nvvm_read_ptx_sreg_tid_x(); }
DEVICE u32 threadCount() { return __nvvm_read_ptx_sreg_ntid_x(); }
DEVICE u32 blockIndex() { return __nvvm_read_ptx_sreg_ctaid_x(); }
DEVICE u32 blockCount() { return __nvvm_read_ptx_sreg_nctaid_x(); }

// Every thread of the block must reach the same barrier.
DEVICE void barrier() { __syncthreads(); }
DEVICE bool barrierAny(bool vote) { return __nvvm_bar0_or(vote); }

DEVICE u32 atomicAdd(u32 *sum, u32 x) { return __nvvm_atom_add_gen_i(reinterpret_cast<int *>(sum), x); }

DEVICE int min(int a, int b) { return a < b ? a : b; }
DEVICE int max(int a, int b) { return a > b ? a : b; }
DEVICE int abs(int a) { return __builtin_abs(a); }

// Memory that is read in one width and written in another.
template <class T> DEVICE T load(const u8 *from) {
  typedef T __attribute__((may_alias)) Aliased;
  return *reinterpret_cast<const Aliased *>(from);
}

template <class T> DEVICE void store(u8 *to, T value) {
  typedef T __attribute__((may_alias)) Aliased;
  *reinterpret_cast<Aliased *>(to) = value;
}

// tableOf returns a table that follows a header, by its offset from the header's start.
template <class T, class Header> DEVICE const T *tableOf(const Header &header, u32 offset) {
  return reinterpret_cast<const T *>(reinterpret_cast<const u8 *>(&header) + offset);
}

// shiftLeft gives 0 for any count above 31, which C++ leaves undefined.
DEVICE u32 shiftLeft(u32 x, u32 count) {
  u32 shifted;
  asm("shl.b32 %0, %1, %2;" : "=r"(shifted) : "r"(x), "r"(count));
  return shifted;
}

DEVICE u32 rotateLeft(u32 x, u32 count) { return __builtin_rotateleft32(x, count); }
DEVICE u32 rotateRight(u32 x, u32 count) { return __builtin_rotateright32(x, count); }

// needNow keeps clang from moving a load into a later branch.
DEVICE void needNow(u32 x) { asm volatile("" : : "r"(x)); }

// The next four keep clang from rewriting what is one instruction into several.

DEVICE u32 opaque(u32 x) {
  asm("" : "+r"(x));
  return x;
}

DEVICE u32 multiplyAdd(u32 a, u32 b, u32 c) {
  u32 result;
  asm("mad.lo.u32 %0, %1, %2, %3;" : "=r"(result) : "r"(a), "r"(b), "r"(c));
  return result;
}

// logic is any function of three bits, given by its value for 0xF0, 0xCC and 0xAA.
template <int table> DEVICE u32 logic(u32 a, u32 b, u32 c) {
  u32 result;
  asm("lop3.b32 %0, %1, %2, %3, %4;" : "=r"(result) : "r"(a), "r"(b), "r"(c), "n"(table));
  return result;
}

// permute picks a byte of low and high for each of the 4 low nibbles. From 8 on, a nibble picks a byte's sign.
DEVICE u32 permute(u32 low, u32 high, u32 nibbles) {
  u32 bytes;
  asm("prmt.b32 %0, %1, %2, %3;" : "=r"(bytes) : "r"(low), "r"(high), "r"(nibbles));
  return bytes;
}

constexpr u32 eachByte = 0x01010101;
constexpr u32 byteSigns = 0x80 * eachByte;

// spreadSigns fills each byte with its top bit.
DEVICE u32 spreadSigns(u32 bytes) {
  u32 mask;
  asm("prmt.b32 %0, %1, 0, 0xba98;" : "=r"(mask) : "r"(bytes));
  return mask;
}

// addBytes adds to sum each unsigned byte times its signed weight, in one instruction.
DEVICE int addBytes(int sum, u32 bytes, u32 weights) {
  int result;
  asm("dp4a.u32.s32 %0, %1, %2, %3;" : "=r"(result) : "r"(bytes), "r"(weights), "r"(sum));
  return result;
}

// addByte returns sum + weight * (byte i of bytes).
DEVICE int addByte(int sum, int weight, u32 bytes, int i) { return addBytes(sum, bytes, u32(u8(weight)) << 8 * i); }

// addSignedByte is addByte for signed bytes.
DEVICE int addSignedByte(int sum, int weight, u32 bytes, int i) {
  int result;
  asm("dp4a.s32.s32 %0, %1, %2, %3;" : "=r"(result) : "r"(bytes), "r"(u32(u8(weight)) << 8 * i), "r"(sum));
  return result;
}

// packPair returns upper << 16 | high << 8 | low, with high and low clipped to signed bytes.
DEVICE u32 packPair(int low, int high, u32 upper) {
  u32 bytes;
  asm("cvt.pack.sat.s8.s32.b32 %0, %1, %2, %3;" : "=r"(bytes) : "r"(high), "r"(low), "r"(upper));
  return bytes;
}

// packClipped clips 1, 2 or 4 values to signed bytes, the first in the lowest.
DEVICE u32 packClipped(const int *values, int count) {
  return packPair(values[0], count > 1 ? values[1] : 0, count > 2 ? packPair(values[2], values[3], 0) : 0);
}
