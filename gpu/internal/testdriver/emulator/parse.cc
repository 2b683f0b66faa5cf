// The structure of a PTX file: directives, variables, registers, labels and operands.
#include <cstring>
#include <sstream>

#include "ptx.h"

namespace {

struct Token {
  std::string text;
  int line;
};

bool isWordCharacter(char c) { return isalnum(u8(c)) || strchr("_$%.", c); }

std::vector<Token> tokenize(const std::string &text) {
  std::vector<Token> tokens;
  int line = 1;
  auto after = [&](const char *closer, size_t from) {
    size_t at = text.find(closer, from);
    return at == text.npos ? text.size() : at + strlen(closer);
  };
  for (size_t i = 0, end; i < text.size(); i = end) {
    end = i + 1;
    if (text.compare(i, 2, "//") == 0) {
      end = after("\n", i);
    } else if (text.compare(i, 2, "/*") == 0) {
      end = after("*/", i + 2);
    } else if (!isspace(u8(text[i]))) {
      if (text[i] == '"') end = after("\"", i + 1);
      while (isWordCharacter(text[i]) && end < text.size() && isWordCharacter(text[end])) end++;
      tokens.push_back({text.substr(i, end - i), line});
    }
    for (size_t j = i; j < end; j++) line += text[j] == '\n';
  }
  tokens.push_back({"", line});
  return tokens;
}

u64 alignUp(u64 value, u64 alignment) { return (value + alignment - 1) / alignment * alignment; }

[[noreturn]] void reject(const std::string &why) { throw Error{InvalidPtx, why}; }

struct Variable {
  std::string name;
  u64 alignment = 0, size = 0, elementSize = 0;  // size 0: dynamic shared memory
};

class Parser {
 public:
  Parser(const std::string &text, const PlaceVariable &place) : tokens(tokenize(text)), place(place) {
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
  }

  Program run() {
    try {
      parseHeader();
      while (!peek().empty()) parseTopLevel();
    } catch (Error &error) {
      if (error.status == InvalidPtx) error.message = "PTX line " + std::to_string(line) + ": " + error.message;
      throw;
    }
    return program;
  }

 private:
  std::vector<Token> tokens;
  const PlaceVariable &place;
  std::vector<std::string> lines;
  size_t position = 0;
  int line = 1;
  Program program;
  std::map<std::string, u64> globalAddresses;
  std::map<std::string, Variable> sharedVariables;

  // The state of the kernel being read.
  struct Register {
    int bits;
    Row row = ZeroRow;  // given out on first use
  };
  Kernel kernel;
  std::vector<std::map<std::string, Register>> scopes;
  std::map<std::string, u64> addresses, labels;
  std::map<u64, Row> constants;
  std::map<size_t, Token> branches;
  Row dynamicSharedRow = ZeroRow;
  u64 dynamicAlignment = 1;

  const std::string &peek(size_t ahead = 0) { return tokens[std::min(position + ahead, tokens.size() - 1)].text; }

  const std::string &next() {
    line = tokens[position].line;
    if (peek().empty()) reject("unexpected end of text");
    return tokens[position++].text;
  }

  bool accept(const char *text) { return peek() == text && !next().empty(); }

  void expect(const char *text) {
    if (const std::string &found = next(); found != text) reject("expected " + std::string(text) + ", found " + found);
  }

  u64 number() {
    bool negative = accept("-");
    const std::string &text = next();
    char *end;
    // A float is 0f and its bits in hexadecimal.
    if (!negative && text.size() == 10 && text.compare(0, 2, "0f") == 0) {
      u64 bits = strtoull(text.c_str() + 2, &end, 16);
      if (!*end) return bits;
    }
    u64 value = strtoull(text.c_str(), &end, 0);
    if (end == text.c_str() || (*end && strcmp(end, "U"))) reject("expected an integer, found " + text);
    return negative ? -value : value;
  }

  void parseHeader() {
    int major, minor;
    expect(".version");
    if (sscanf(next().c_str(), "%2d.%1d", &major, &minor) != 2) reject("bad version");
    program.version = 10 * major + minor;
    expect(".target");
    if (sscanf(next().c_str(), "sm_%3d", &program.target) != 1) reject("bad target");
    expect(".address_size");
    expect("64");
  }

  void parseTopLevel() {
    while (accept(".visible") || accept(".extern") || accept(".weak")) {}
    const std::string &directive = next();
    if (directive == ".entry") return parseKernel();
    if (directive == ".shared") {
      Variable variable = parseVariable();
      sharedVariables[variable.name] = variable;
    } else if (directive == ".global" || directive == ".const") {
      parseGlobal();
    } else {
      reject("unknown directive " + directive);
    }
    expect(";");
  }

  Variable parseVariable() {
    Variable variable;
    Type type;
    if (accept(".align")) variable.alignment = number();
    if (!parseType(next().substr(1), type) || type.bits < 8) reject("unknown type");
    variable.size = variable.elementSize = type.bits / 8;
    variable.alignment = std::max(variable.alignment, variable.elementSize);
    variable.name = next();
    if (accept("[")) {
      u64 count = peek() == "]" ? 0 : number();
      if (count > 1 << 24) reject("array too large");
      variable.size *= count;
      expect("]");
    }
    return variable;
  }

  void parseGlobal() {
    Variable variable = parseVariable();
    std::vector<u8> bytes;
    if (accept("=")) {
      bool isList = accept("{");
      do {
        u64 value = number();
        for (u64 i = 0; i < variable.elementSize; i++) bytes.push_back(value >> 8 * i);
      } while (accept(","));
      if (isList) expect("}");
    }
    if (variable.size == 0 || bytes.size() > variable.size) reject("bad size of " + variable.name);
    bytes.resize(variable.size);
    globalAddresses[variable.name] = place(bytes);
  }

  // allot places a variable at the end of a state space that holds `used` bytes.
  u64 allot(const Variable &variable, u64 &used, u64 base = 0) {
    u64 offset = alignUp(used, variable.alignment);
    used = offset + variable.size;
    return addresses[variable.name] = base + offset;
  }

  void parseKernel() {
    kernel = {};
    kernel.rows.resize(FirstFreeRow);
    addresses = globalAddresses;
    labels.clear(), constants.clear(), branches.clear();
    dynamicSharedRow = newRow(0), dynamicAlignment = 1;
    parseSignature();
    scopes.assign(1, {});
    while (!scopes.empty()) parseStatement();
    append(Instruction{}, line);
    for (auto &[index, label] : branches) {
      line = label.line;
      if (!labels.count(label.text)) reject("unknown label " + label.text);
      kernel.code[index].offset = labels[label.text];
    }
    kernel.sharedBytes = alignUp(kernel.sharedBytes, dynamicAlignment);
    if (kernel.sharedBytes > 48 << 10) reject("more than 48 KB of static shared memory");
    kernel.rows[dynamicSharedRow] = sharedBase + kernel.sharedBytes;
    program.kernels[kernel.name] = kernel;
  }

  void parseSignature() {
    kernel.name = next();
    expect("(");
    while (!accept(")")) {
      if (!kernel.parameters.empty()) expect(",");
      expect(".param");
      Variable variable = parseVariable();
      kernel.parameters.push_back({allot(variable, kernel.parameterBytes), variable.size});
    }
    while (!accept("{")) {
      const std::string &directive = next();
      if (directive != ".maxntid" && directive != ".minnctapersm" && directive != ".maxnreg")
        reject("unknown directive " + directive);
      u64 product = number();
      while (accept(",")) product *= number();
      if (directive == ".maxntid") kernel.maxThreads = std::min(kernel.maxThreads, product);
    }
  }

  void parseStatement() {
    if (accept("{")) return scopes.push_back({});
    if (accept("}")) return scopes.pop_back();
    if (peek(1) == ":") {
      if (!labels.emplace(next(), kernel.code.size()).second) reject("duplicate label");
      return expect(":");
    }
    if (accept(".reg")) parseRegisters();
    else if (accept(".shared")) allot(parseVariable(), kernel.sharedBytes, sharedBase);
    else if (accept(".local")) allot(parseVariable(), kernel.localBytes);
    else if (accept(".pragma")) next();
    else parseInstruction();
    expect(";");
  }

  void parseRegisters() {
    Type type;
    if (!parseType(next().substr(1), type)) reject("unknown register type");
    do {
      const std::string &name = next();
      if (!accept("<")) {
        scopes.back()[name] = {type.bits};
        continue;
      }
      u64 count = number();
      if (count > 1 << 16) reject("too many registers");
      for (u64 i = 0; i < count; i++) scopes.back()[name + std::to_string(i)] = {type.bits};
      expect(">");
    } while (accept(","));
  }

  void parseInstruction() {
    Instruction instruction;
    if (accept("@")) {
      Operand guard = parseScalar();
      if (guard.bits != 1) reject("the guard is not a predicate");
      instruction.guarded = true, instruction.guardNegated = guard.negated, instruction.guard = guard.rows[0];
    }
    const std::string &name = next();
    int firstLine = line;
    std::vector<Operand> operands;
    if (name == "bra" || name == "bra.uni") {
      branches[kernel.code.size()] = {next(), firstLine};
    } else if (peek() != ";") {
      do operands.push_back(parseOperand());
      while (accept(","));
    }
    decode(instruction, name, operands);
    append(instruction, firstLine);
  }

  void append(Instruction instruction, int at) {
    instruction.line = at;
    kernel.code.push_back(instruction);
    std::istringstream words(lines[at - 1]);
    std::string &text = kernel.lines[at] = "";
    for (std::string word; words >> word;) text += (text.empty() ? "" : " ") + word;
  }

  Operand parseOperand() {
    bool isAddress = accept("["), isVector = !isAddress && accept("{");
    Operand operand = parseScalar();
    while (accept(isVector ? "," : "|")) operand.rows.push_back(parseScalar().rows[0]);
    if (isVector) expect("}");
    if (isAddress) {
      operand.isAddress = true;
      if (accept("+")) operand.offset = number();
      expect("]");
    }
    return operand;
  }

  Operand parseScalar() {
    Operand operand;
    operand.negated = accept("!");
    if (peek() == "-" || isdigit(u8(peek()[0]))) {
      operand.rows = {constant(number())};
      return operand;
    }
    const std::string &name = next();
    for (auto scope = scopes.rbegin(); scope != scopes.rend(); ++scope) {
      auto found = scope->find(name);
      if (found == scope->end()) continue;
      Register &r = found->second;
      if (r.row == ZeroRow) r.row = newRow(0xdeadbeefdeadbeef);
      operand.rows = {r.row}, operand.bits = r.bits, operand.isRegister = true;
      return operand;
    }
    operand.rows = {symbol(name)};
    operand.isRegister = name == "_";
    return operand;
  }

  Row symbol(const std::string &name) {
    static const std::pair<std::string, Row> vectors[] = {
        {"%tid.", TidRow}, {"%ntid.", NtidRow}, {"%ctaid.", CtaidRow}, {"%nctaid.", NctaidRow}};
    for (auto &[prefix, row] : vectors)
      for (int axis = 0; axis < 3; axis++)
        if (name == prefix + "xyz"[axis]) return row + axis;
    if (name == "%laneid") return LaneRow;
    if (name == "_") return SinkRow;
    if (addresses.count(name)) return constant(addresses[name]);
    if (!sharedVariables.count(name)) reject("unknown name " + name);
    const Variable &variable = sharedVariables[name];
    if (variable.size) return constant(allot(variable, kernel.sharedBytes, sharedBase));
    dynamicAlignment = std::max(dynamicAlignment, variable.alignment);
    return dynamicSharedRow;
  }

  Row newRow(u64 value) {
    kernel.rows.push_back(value);
    return kernel.rows.size() - 1;
  }

  Row constant(u64 value) {
    Row &row = constants[value];
    if (value != 0 && row == ZeroRow) row = newRow(value);
    return row;
  }
};

}  // namespace

Program parse(const std::string &text, const PlaceVariable &place) { return Parser(text, place).run(); }
