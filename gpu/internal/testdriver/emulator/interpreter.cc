// Blocks, warps, branches and barriers. The lanes of a warp that share the
// lowest program counter run together, which reunites them after a branch.
#include "interpreter.h"

#include <cstring>
#include <list>

namespace {

// Blocks that take their work from a counter would leave it all to the first
// if they ran one after another, so a few take turns.
constexpr size_t residentBlocks = 4;
constexpr int barriersInTurn = 64;

u32 tick() {
  static u32 clock = hostTime;
  if (++clock == 0) abort();  // after 4e9 barriers, times would no longer order accesses
  return clock;
}

u64 loadBytes(const u8 *from, int size) {
  u64 value = 0;
  for (int i = 0; i < size; i++) value |= u64(from[i]) << 8 * i;
  return value;
}

void storeBytes(u8 *to, int size, u64 value) {
  for (int i = 0; i < size; i++) to[i] = value >> 8 * i;
}

struct Warp {
  std::vector<Lanes> rows;
  std::array<u32, warpSize> pc = {};
  u32 firstThread = 0, time = 0;
  u32 live = 0, atBarrier = 0, stalled = 0;  // stalled lanes wait for others at a warp-level instruction
};

class Block {
 public:
  u64 instructions = 0;

  Block(const Launch &launch, GlobalMemory &global, Buffer &parameters, u32 launchTime, u32 index)
      : launch(launch), kernel(*launch.kernel), global(global), parameters(parameters), index(index),
        launchTime(launchTime), time(tick()), shared("shared", sharedBase, kernel.sharedBytes + launch.dynamicSharedBytes) {
    for (u32 thread = 0; thread < volume(launch.block); thread++) addThread(thread);
  }

  // takeTurn returns false once every thread has exited.
  bool takeTurn() {
    try {
      turnOver = false;
      for (int i = 0; i < barriersInTurn && !turnOver; i++) {
        for (Warp &warp : warps) runWarp(warp);
        if (!passBarrier()) return false;
      }
      return true;
    } catch (Error &error) {
      error.message = kernel.name + ", PTX line " + std::to_string(current->line) + " (" + kernel.lines.at(current->line) +
                      "), block " + std::to_string(index) + " thread " + std::to_string(currentThread) + ": " + error.message;
      throw;
    }
  }

 private:
  const Launch &launch;
  const Kernel &kernel;
  GlobalMemory &global;
  Buffer &parameters;
  const u32 index, launchTime;
  u32 time;
  Buffer shared, *lastGlobal = nullptr;
  std::vector<Buffer> locals;
  std::vector<Warp> warps;
  u64 steps = 0;
  bool turnOver = false;
  const Instruction *current = nullptr;
  u32 currentThread = 0;

  void addThread(u32 thread) {
    int lane = thread % warpSize;
    if (lane == 0) {
      Warp &warp = warps.emplace_back();
      warp.firstThread = thread, warp.time = time;
      warp.rows.resize(kernel.rows.size());
      for (size_t row = 0; row < kernel.rows.size(); row++) warp.rows[row].fill(kernel.rows[row]);
    }
    Warp &warp = warps.back();
    warp.live |= 1u << lane;
    warp.rows[LaneRow][lane] = lane;
    for (u64 axis = 0, t = thread, b = index; axis < 3; t /= launch.block[axis], b /= launch.grid[axis], axis++) {
      warp.rows[TidRow + axis][lane] = t % launch.block[axis];
      warp.rows[NtidRow + axis][lane] = launch.block[axis];
      warp.rows[CtaidRow + axis][lane] = b % launch.grid[axis];
      warp.rows[NctaidRow + axis][lane] = launch.grid[axis];
    }
    locals.emplace_back("local", 0, kernel.localBytes);
  }

  static u32 lanesWhere(const Lanes &predicate, bool negated) {
    u32 mask = 0;
    for (int lane = 0; lane < warpSize; lane++) mask |= u32(predicate[lane] & 1) << lane;
    return negated ? ~mask : mask;
  }

  // runWarp runs until every lane has exited or waits.
  void runWarp(Warp &warp) {
    while (u32 ready = warp.live & ~warp.atBarrier & ~warp.stalled) {
      u32 pc = ~0u, nextPc = ~0u, group = 0;
      forEachLane(ready, [&](int lane) { pc = std::min(pc, warp.pc[lane]); });
      forEachLane(ready | warp.stalled, [&](int lane) {
        if (warp.pc[lane] == pc) group |= 1u << lane;
        else if (warp.pc[lane] > pc) nextPc = std::min(nextPc, warp.pc[lane]);
      });
      warp.stalled &= ~group;
      runGroup(warp, group, pc, nextPc);
    }
  }

  // runGroup runs lanes that share a program counter until they part or catch up with others at nextPc.
  void runGroup(Warp &warp, u32 group, u32 pc, u32 nextPc) {
    const int width = __builtin_popcount(group);
    u32 parted = 0;
    while (!parted && pc < nextPc) {
      const Instruction &instruction = *(current = &kernel.code[pc]);
      currentThread = warp.firstThread + __builtin_ctz(group);
      if (++steps > launch.maxSteps) throw Error{LaunchTimeout, "runaway loop"};
      instructions += width;
      u32 active = group;
      if (instruction.guarded) active &= lanesWhere(warp.rows[instruction.guard], instruction.guardNegated);
      if (instruction.op == Op::Bra && active == group) {
        pc = instruction.offset;
        if (warp.stalled) break;  // they may wait behind this branch
        continue;
      }
      parted = execute(instruction, warp, active);
      forEachLane(parted, [&](int lane) { warp.pc[lane] = instruction.op == Op::Bra ? instruction.offset : pc; });
      pc++;
    }
    forEachLane(group & ~parted, [&](int lane) { warp.pc[lane] = pc; });
  }

  // execute returns the lanes that do not go on to the next instruction.
  u32 execute(const Instruction &instruction, Warp &warp, u32 active) {
    switch (instruction.op) {
      case Op::Bra: return active;
      case Op::Exit: warp.live &= ~active, warp.stalled = 0; return active;
      case Op::Barrier: warp.atBarrier |= active; return active;
      case Op::WarpBarrier:
      case Op::Vote:
      case Op::Shfl: return exchange(instruction, warp, active);
      case Op::Load:
      case Op::Store:
      case Op::Atom: forEachLane(active, [&](int lane) { accessMemory(instruction, warp, lane); }); return 0;
      default: compute(instruction, warp.rows.data(), active); return 0;
    }
  }

  // locate also turns a generic address into one in its state space.
  Buffer &locate(Space space, u64 &address) {
    if (space == Space::Generic && (address - sharedWindow) >> 32 == 0) space = Space::Shared, address -= sharedWindow;
    if (space == Space::Generic && (address - localWindow) >> 32 == 0) space = Space::Local, address -= localWindow;
    if (space == Space::Shared) return shared;
    if (space == Space::Local) return locals[currentThread];
    if (space == Space::Param) return parameters;
    if (!lastGlobal || !lastGlobal->contains(address, 1)) lastGlobal = global.find(address);
    if (lastGlobal) return *lastGlobal;
    char text[80];
    snprintf(text, sizeof text, "access out of bounds at %#llx in global memory", static_cast<unsigned long long>(address));
    throw Error{IllegalAddress, text};
  }

  void accessMemory(const Instruction &instruction, Warp &warp, int lane) {
    currentThread = warp.firstThread + lane;
    Lanes *rows = warp.rows.data();
    u64 address = (rows[instruction.base][lane] + instruction.offset) & instruction.address.mask;
    Buffer &buffer = locate(instruction.space, address);
    Access how = instruction.op == Op::Store ? Access::Write : instruction.op == Op::Atom ? Access::Atomic
                 : instruction.nonCoherent   ? Access::ReadNonCoherent : Access::Read;
    int size = instruction.type.bits / 8;
    u8 *bytes = buffer.access(address, size * instruction.count, how, {index * 1024 + currentThread, launchTime, time, warp.time});
    for (int i = 0; i < instruction.count; i++, bytes += size) {
      if (how == Access::Write) {
        storeBytes(bytes, size, rows[instruction.in[i]][lane]);
        continue;
      }
      u64 old = instruction.type.extend(loadBytes(bytes, size));
      if (how == Access::Atomic) {
        storeBytes(bytes, size, atomicResult(instruction, old, rows[instruction.in[0]][lane], rows[instruction.in[1]][lane]));
        turnOver |= &buffer != &shared;
      }
      rows[instruction.out[i]][lane] = old;
    }
  }

  // exchange runs a warp-level instruction, and returns the lanes that must wait for other members.
  u32 exchange(const Instruction &instruction, Warp &warp, u32 active) {
    const Lanes masks = warp.rows[instruction.in[instruction.op == Op::Shfl ? 3 : instruction.op == Op::Vote ? 1 : 0]];
    const Lanes values = warp.rows[instruction.in[0]];
    const u32 yes = lanesWhere(values, instruction.predicateNegated);
    u32 waiting = 0;
    forEachLane(active, [&](int lane) {
      currentThread = warp.firstThread + lane;
      u32 members = masks[lane] & warp.live;
      if (!(members >> lane & 1)) throw Error{IllegalInstruction, "the thread is not in its member mask"};
      if (members & ~active) waiting |= 1u << lane;
      else if (instruction.op == Op::Shfl) shuffle(instruction, warp, lane, values, members);
      else if (instruction.op == Op::Vote) warp.rows[instruction.out[0]][lane] = vote(instruction.mode, yes & members, members);
    });
    // Only a barrier of the whole warp counts as ordering memory, which errs on the strict side.
    if (instruction.op == Op::WarpBarrier && active == warp.live && (masks[__builtin_ctz(active)] & active) == active)
      warp.time = tick();
    warp.stalled |= waiting;
    return waiting;
  }

  static u32 vote(Mode mode, u32 yes, u32 members) {
    if (mode == Mode::Ballot) return yes;
    return mode == Mode::Any ? yes != 0 : yes == members || (mode == Mode::Uni && yes == 0);
  }

  static void shuffle(const Instruction &instruction, Warp &warp, int lane, const Lanes &values, u32 members) {
    Mode mode = instruction.mode;
    int b = warp.rows[instruction.in[1]][lane] & 31, c = warp.rows[instruction.in[2]][lane] & 0x1f1f;
    int segment = c >> 8, first = lane & segment, bound = first | (c & 31 & ~segment);
    int from = mode == Mode::Up ? lane - b : mode == Mode::Down ? lane + b : mode == Mode::Bfly ? lane ^ b : first | (b & ~segment);
    bool inRange = mode == Mode::Up ? from >= bound : from <= bound;
    if (!inRange) from = lane;
    warp.rows[instruction.out[0]][lane] = members >> from & 1 ? values[from] : 0xdeadbeef;  // undefined
    warp.rows[instruction.out[1]][lane] = inRange;
  }

  // passBarrier releases the threads, which all wait by now. It returns false if none is left.
  bool passBarrier() {
    const Instruction *barrier = nullptr;
    u32 threads = 0, yes = 0;
    for (Warp &warp : warps) {
      forEachLane(warp.live, [&](int lane) {
        current = &kernel.code[warp.pc[lane]], currentThread = warp.firstThread + lane;
        if (!barrier) barrier = current;
        if (warp.stalled >> lane & 1) throw Error{LaunchFailed, "not all members of the warp reach this instruction"};
        if (current != barrier)
          throw Error{LaunchFailed, "not all live threads reach this barrier: others wait at line " + std::to_string(barrier->line)};
        threads++, yes += (warp.rows[barrier->in[1]][lane] & 1) != barrier->predicateNegated;
      });
    }
    if (!barrier) return false;
    u32 result = barrier->mode == Mode::All ? yes == threads : barrier->mode == Mode::Any ? yes != 0 : yes;
    time = tick();
    for (Warp &warp : warps) {
      warp.atBarrier = 0, warp.time = time;
      warp.rows[barrier->out[0]].fill(result);
      for (u32 &pc : warp.pc) pc++;
    }
    return true;
  }
};

}  // namespace

u64 run(const Launch &launch, GlobalMemory &memory) {
  Buffer parameters("parameter", 0, launch.parameters.size());
  if (parameters.size) parameters.write(0, launch.parameters.data(), parameters.size);
  const u32 launchTime = tick();
  u64 started = 0, instructions = 0;
  std::list<Block> resident;
  do {
    while (resident.size() < residentBlocks && started < volume(launch.grid))
      resident.emplace_back(launch, memory, parameters, launchTime, started++);
    resident.remove_if([&](Block &block) {
      if (block.takeTurn()) return false;
      instructions += block.instructions;
      return true;
    });
  } while (!resident.empty() || started < volume(launch.grid));
  return instructions;
}
