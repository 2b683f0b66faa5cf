// A PTX module, decoded for the interpreter.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

using u8 = uint8_t;
using u32 = uint32_t;
using u64 = uint64_t;
using i64 = int64_t;

// The values of CUresult that the driver itself returns.
enum Status {
  Success = 0, InvalidValue = 1, OutOfMemory = 2, NotInitialized = 3, NoDevice = 100, InvalidDevice = 101,
  InvalidContext = 201, InvalidPtx = 218, UnsupportedPtxVersion = 222, InvalidHandle = 400, NotFound = 500,
  NotReady = 600, IllegalAddress = 700, LaunchTimeout = 702, ContextDestroyed = 709, IllegalInstruction = 715,
  MisalignedAddress = 716, LaunchFailed = 719,
};

// Error is thrown up to the API call. One with a message is a bug in the
// caller and is recorded; one without is an ordinary outcome.
struct Error {
  int status;
  std::string message = "";
};

// Type says how to read a register, whose bits above the type's are arbitrary.
struct Type {
  u64 mask = ~0ull, sign = 0;
  int bits = 64;
  bool isFloat = false;

  Type() = default;
  Type(int width, bool isSigned) : mask(~0ull >> (64 - width)), sign(u64(isSigned) << (width - 1)), bits(width) {}
  u64 extend(u64 value) const { return ((value & mask) ^ sign) - sign; }
  bool less(u64 a, u64 b) const { return ((a & mask) ^ sign) < ((b & mask) ^ sign); }
};

enum class Op {
  Mov, Pack, Unpack, Cvt, CvtPack, Cvta, CvtaTo, Add, Sub, Mul, Mad, Div, Rem, Min, Max, Abs, Neg, And, Or, Xor, Not, Lop3,
  Shl, Shr, Shf, Bfe, Bfi, Prmt, Popc, Clz, Brev, Setp, Selp, Dp4a, Sqrt, Exch, Cas, Load, Store, Atom,
  Bra, Exit, Barrier, WarpBarrier, Vote, Shfl,
};

enum class Space { Generic, Global, Shared, Local, Const, Param };

// Mode is the variant of an operation: mul.hi, setp.lt, vote.any, shfl.up.
enum class Mode {
  None, Lo, Hi, Wide, Eq, Ne, Lt, Le, Gt, Ge, Left, Right, All, Any, Uni, Ballot, Popc, Up, Down, Bfly, Idx,
};

// A row holds one value for each lane of a warp. Registers, constants and
// special registers are all rows, so the interpreter has one kind of operand.
using Row = u32;
enum : Row { ZeroRow, SinkRow, TidRow, NtidRow = TidRow + 3, CtaidRow = NtidRow + 3, NctaidRow = CtaidRow + 3,
             LaneRow = NctaidRow + 3, FirstFreeRow };

struct Instruction {
  Op op = Op::Exit;
  Op combine = Op::Mov;  // what an atomic does
  Mode mode = Mode::None;
  Space space = Space::Generic;
  Type type, source;  // the first and last type in the name
  Type address;
  bool clamp = false, nonCoherent = false;
  bool unordered = false;  // a comparison that a NaN satisfies
  bool guarded = false, guardNegated = false, predicateNegated = false;
  int count = 1;  // elements of a vector
  Row guard = ZeroRow, base = ZeroRow;
  Row out[4] = {SinkRow, SinkRow, SinkRow, SinkRow}, in[4] = {};
  u64 offset = 0;  // from base, or the target of a branch
  int line = 0;
};

struct Parameter {
  u64 offset, size;
};

struct Kernel {
  std::string name;
  std::vector<Instruction> code;
  std::vector<u64> rows;  // initial values
  std::vector<Parameter> parameters;
  u64 parameterBytes = 0, sharedBytes = 0, localBytes = 0;  // sharedBytes is the static part
  u64 maxThreads = 1024;
  std::map<int, std::string> lines;  // source text, for faults
};

struct Program {
  int version = 0, target = 0;  // 70 for ISA 7.0, 75 for sm_75
  std::map<std::string, Kernel> kernels;
};

// Shared memory does not start at zero, as on devices that reserve its first kilobyte.
constexpr u64 sharedBase = 1024;

// PlaceVariable puts a .global or .const variable in device memory and returns its address.
using PlaceVariable = std::function<u64(const std::vector<u8> &)>;

Program parse(const std::string &text, const PlaceVariable &place);

// Operand is a register, a constant, a {vector}, a pair a|b or an [address].
struct Operand {
  std::vector<Row> rows;
  u64 offset = 0;
  int bits = 64;
  bool isAddress = false, isRegister = false, negated = false;
};

// decode completes an instruction from its name, such as "add.s32", and its operands.
void decode(Instruction &instruction, const std::string &name, const std::vector<Operand> &operands);

// parseType reads a name such as "s32".
bool parseType(const std::string &name, Type &type);
