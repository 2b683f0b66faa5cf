// The instructions that the interpreter knows, and their modifiers.
#include <sstream>

#include "ptx.h"

namespace {

// Form is one spelling of an instruction. In a pattern, a|b is a choice, a
// trailing ? marks an optional part and T is an integer type. An operand is a
// destination (d), a source (s), an address (a), or a vector to write or read (D, S).
struct Form {
  const char *pattern, *operands;
  Op op;
};

const Form forms[] = {
    {"mov T", "ds", Op::Mov},
    {"mov b32|b64", "dS", Op::Pack},
    {"mov b32|b64", "Ds", Op::Unpack},
    {"cvt sat? T T", "ds", Op::Cvt},
    {"cvt pack sat s8|u8 s32 b32", "dsss", Op::CvtPack},
    {"cvta global|shared|local|const u64", "ds", Op::Cvta},
    {"cvta to global|shared|local|const u64", "ds", Op::CvtaTo},
    {"add T", "dss", Op::Add},
    {"add sat s32", "dss", Op::Add},
    {"sub T", "dss", Op::Sub},
    {"sub sat s32", "dss", Op::Sub},
    {"mul lo|hi|wide T", "dss", Op::Mul},
    {"mad lo|hi|wide T", "dsss", Op::Mad},
    {"div T", "dss", Op::Div},
    {"rem T", "dss", Op::Rem},
    {"min T", "dss", Op::Min},
    {"max T", "dss", Op::Max},
    {"abs T", "ds", Op::Abs},
    {"neg T", "ds", Op::Neg},
    {"and T", "dss", Op::And},
    {"or T", "dss", Op::Or},
    {"xor T", "dss", Op::Xor},
    {"not T", "ds", Op::Not},
    {"lop3 b32", "dssss", Op::Lop3},
    {"shl T", "dss", Op::Shl},
    {"shr T", "dss", Op::Shr},
    {"shf l|r clamp|wrap b32", "dsss", Op::Shf},
    {"bfe T", "dsss", Op::Bfe},
    {"bfi T", "dssss", Op::Bfi},
    {"prmt b32", "dsss", Op::Prmt},
    {"popc T", "ds", Op::Popc},
    {"clz T", "ds", Op::Clz},
    {"brev T", "ds", Op::Brev},
    {"setp eq|ne|lt|le|gt|ge T", "dss", Op::Setp},
    {"selp T", "dsss", Op::Selp},
    {"dp4a u32|s32 u32|s32", "dsss", Op::Dp4a},
    // Floats must name their rounding: without it, ptxas may fuse a product and a sum.
    {"add rn f32", "dss", Op::Add},
    {"sub rn f32", "dss", Op::Sub},
    {"mul rn f32", "dss", Op::Mul},
    {"fma rn f32", "dsss", Op::Mad},
    {"div rn f32", "dss", Op::Div},
    {"sqrt rn f32", "ds", Op::Sqrt},
    {"min f32", "dss", Op::Min},
    {"max f32", "dss", Op::Max},
    {"abs f32", "ds", Op::Abs},
    {"neg f32", "ds", Op::Neg},
    {"cvt rn f32 s32|u32", "ds", Op::Cvt},
    {"cvt rni s32 f32", "ds", Op::Cvt},
    {"setp lt|le|gt|ge|ltu|leu|gtu|geu f32", "dss", Op::Setp},
    {"mov f32", "ds", Op::Mov},
    {"selp f32", "dsss", Op::Selp},
    {"ld global? v2|v4? f32", "Da", Op::Load},
    {"st global? v2|v4? f32", "aS", Op::Store},
    {"ld volatile? global|shared|local|const|param? v2|v4? T", "Da", Op::Load},
    {"ld global nc v2|v4? T", "Da", Op::Load},
    {"st volatile? global|shared|local? v2|v4? T", "aS", Op::Store},
    {"atom global|shared? add|min|max|and|or|xor|exch T", "das", Op::Atom},
    {"atom global|shared? cas T", "dass", Op::Atom},
    {"red global|shared? add|min|max|and|or|xor T", "as", Op::Atom},
    {"bra uni?", "", Op::Bra},
    {"ret|exit", "", Op::Exit},
    {"bar|barrier sync aligned?", "s", Op::Barrier},
    {"bar|barrier red and|or aligned? pred", "dss", Op::Barrier},
    {"bar|barrier red popc aligned? u32", "dss", Op::Barrier},
    {"bar warp sync", "s", Op::WarpBarrier},
    {"vote sync all|any|uni pred", "dss", Op::Vote},
    {"vote sync ballot b32", "dss", Op::Vote},
    {"shfl sync up|down|bfly|idx b32", "Dssss", Op::Shfl},
};

std::vector<std::string> split(const std::string &text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

bool matchesName(const Form &form, const std::vector<std::string> &parts) {
  size_t i = 0;
  for (std::string choices : split(form.pattern, ' ')) {
    bool optional = choices.back() == '?';
    if (optional) choices.pop_back();
    Type type;
    if (i < parts.size() &&
        (choices == "T" ? parseType(parts[i], type) && !type.isFloat
                        : ("|" + choices + "|").find("|" + parts[i] + "|") != choices.npos))
      i++;
    else if (!optional)
      return false;
  }
  return i == parts.size();
}

bool matchesOperands(const std::string &kinds, const std::vector<Operand> &operands) {
  if (kinds.size() != operands.size()) return false;
  for (size_t i = 0; i < kinds.size(); i++) {
    const Operand &operand = operands[i];
    if (operand.isAddress != (kinds[i] == 'a') || operand.rows.size() > (isupper(kinds[i]) ? 4u : 1u)) return false;
    if (tolower(kinds[i]) == 'd' && !operand.isRegister) return false;
  }
  return true;
}

void applyModifiers(Instruction &instruction, const std::vector<std::string> &parts) {
  static const std::map<std::string, Mode> modes = {
      {"lo", Mode::Lo}, {"hi", Mode::Hi}, {"wide", Mode::Wide}, {"eq", Mode::Eq}, {"ne", Mode::Ne}, {"lt", Mode::Lt},
      {"le", Mode::Le}, {"gt", Mode::Gt}, {"ge", Mode::Ge}, {"l", Mode::Left}, {"r", Mode::Right}, {"all", Mode::All},
      {"and", Mode::All}, {"any", Mode::Any}, {"or", Mode::Any}, {"uni", Mode::Uni}, {"ballot", Mode::Ballot},
      {"popc", Mode::Popc}, {"up", Mode::Up}, {"down", Mode::Down}, {"bfly", Mode::Bfly}, {"idx", Mode::Idx}};
  static const std::map<std::string, Space> spaces = {{"global", Space::Global}, {"shared", Space::Shared},
      {"local", Space::Local}, {"const", Space::Const}, {"param", Space::Param}};
  static const std::map<std::string, Op> atomics = {{"add", Op::Add}, {"min", Op::Min}, {"max", Op::Max},
      {"and", Op::And}, {"or", Op::Or}, {"xor", Op::Xor}, {"exch", Op::Exch}, {"cas", Op::Cas}};
  int types = 0;
  for (size_t i = 1; i < parts.size(); i++) {
    const std::string &part = parts[i];
    if (parseType(part, instruction.source) && types++ == 0) instruction.type = instruction.source;
    if (modes.count(part)) instruction.mode = modes.at(part);
    if (part.size() == 3 && part[2] == 'u' && modes.count(part.substr(0, 2)))
      instruction.mode = modes.at(part.substr(0, 2)), instruction.unordered = true;
    if (spaces.count(part)) instruction.space = spaces.at(part);
    if (atomics.count(part)) instruction.combine = atomics.at(part);
    if (part == "v2" || part == "v4") instruction.count = part[1] - '0';
    instruction.clamp |= part == "sat" || part == "clamp";
    instruction.nonCoherent |= part == "nc";
  }
}

// applyOperands returns false if they do not suit the modifiers.
bool applyOperands(Instruction &instruction, const std::string &kinds, const std::vector<Operand> &operands) {
  int outs = 0, ins = 0;
  for (size_t i = 0; i < operands.size(); i++) {
    const Operand &operand = operands[i];
    instruction.predicateNegated |= operand.negated;
    if (operand.isAddress) {
      instruction.base = operand.rows[0], instruction.offset = operand.offset;
      instruction.address = Type(operand.bits, false);
      continue;
    }
    for (Row row : operand.rows) (tolower(kinds[i]) == 'd' ? instruction.out[outs++] : instruction.in[ins++]) = row;
  }
  Op op = instruction.op;
  if (instruction.predicateNegated && op != Op::Vote && op != Op::Barrier) return false;
  if (op == Op::Pack || op == Op::Unpack) instruction.count = std::max(ins, outs);
  if (op == Op::Load || op == Op::Store) return instruction.type.bits >= 8 && instruction.count == ins + outs;
  if (op == Op::Barrier) return instruction.in[0] == ZeroRow;  // only barrier 0
  return instruction.count != 3 && (instruction.mode != Mode::Wide || instruction.type.bits < 64);
}

}  // namespace

bool parseType(const std::string &name, Type &type) {
  int bits = name == "f32" ? 32 : name == "pred";
  for (int width : {8, 16, 32, 64})
    if (name.find_first_of("bus") == 0 && name.substr(1) == std::to_string(width)) bits = width;
  if (bits) type = Type(bits, name[0] == 's'), type.isFloat = name == "f32";
  return bits;
}

void decode(Instruction &instruction, const std::string &name, const std::vector<Operand> &operands) {
  std::vector<std::string> parts = split(name, '.');
  bool known = false;
  for (const Form &form : forms) {
    if (std::string_view(form.pattern).find(parts[0]) == name.npos || !matchesName(form, parts)) continue;
    known = true;
    if (!matchesOperands(form.operands, operands)) continue;
    instruction.op = form.op;
    applyModifiers(instruction, parts);
    if (applyOperands(instruction, form.operands, operands)) return;
    break;
  }
  throw Error{InvalidPtx, (known ? "unsupported operands of " : "unknown opcode ") + name};
}
