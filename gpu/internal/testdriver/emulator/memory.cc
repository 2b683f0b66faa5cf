#include "memory.h"

#include <cstring>

namespace {

Stamp::Scope commonScope(Stamp stamp, u32 thread) {
  u32 difference = stamp.thread ^ thread;
  u32 scope = difference >= 1024 ? Stamp::Grid : difference >= 32 ? Stamp::Block : difference ? Stamp::Warp : Stamp::Thread;
  return Stamp::Scope(std::max<u32>(scope, stamp.scope));
}

bool happensBefore(Stamp stamp, const Accessor &who) {
  if (stamp.time < who.launchTime) return true;
  switch (commonScope(stamp, who.thread)) {
    case Stamp::Thread: return true;
    case Stamp::Warp: return stamp.time < who.warpTime;
    case Stamp::Block: return stamp.time < who.blockTime;
    default: return false;
  }
}

Stamp merge(Stamp earlier, const Accessor &who, bool atomic) {
  Stamp::Scope scope = happensBefore(earlier, who) ? Stamp::Thread : commonScope(earlier, who.thread);
  return {who.warpTime, who.thread, scope, atomic};
}

std::string describeRace(const char *access, Stamp stamp) {
  return std::string("race with a ") + access + " by block " + std::to_string(stamp.thread / 1024) + " thread " +
         std::to_string(stamp.thread % 1024) + (stamp.scope == Stamp::Thread ? "" : " and others");
}

}  // namespace

Buffer::Buffer(const char *kind, u64 base, u64 size)
    : kind(kind), base(base), size(size), data(static_cast<u8 *>(calloc(size + 1, 1))),
      histories(static_cast<History *>(calloc(size + 1, sizeof(History)))) {
  if (!data || !histories) throw Error{OutOfMemory};
}

void Buffer::fail(int status, const std::string &what, u64 address) const {
  throw Error{status, what + " at byte " + std::to_string(i64(address - base)) + " of " + std::to_string(size) +
                          " in " + kind + " memory"};
}

inline void Buffer::record(History &history, u64 address, Access how, const Accessor &who) const {
  bool atomic = how == Access::Atomic;
  if (how != Access::Write && history.write.time == 0) fail(LaunchFailed, "read of unwritten memory", address);
  if (!happensBefore(history.write, who) && !(atomic && history.write.atomic))
    fail(LaunchFailed, describeRace("write", history.write), address);
  if (how == Access::ReadNonCoherent && history.write.time >= who.launchTime)
    fail(LaunchFailed, "non-coherent read of what this launch wrote", address);
  if (how == Access::Read || how == Access::ReadNonCoherent) {
    history.read = merge(history.read, who, false);
    return;
  }
  if (!happensBefore(history.read, who)) fail(LaunchFailed, describeRace("plain access", history.read), address);
  // A plain write conflicts with other threads' atomics even after its own thread's atomic replaces it.
  if (atomic && !history.write.atomic && history.write.time > history.read.time) history.read = history.write;
  history.write = merge(history.write, who, atomic);
}

u8 *Buffer::access(u64 address, u64 bytes, Access how, const Accessor &who) {
  if (!contains(address, bytes)) fail(IllegalAddress, "access out of bounds", address);
  if (address & (bytes - 1)) fail(MisalignedAddress, "misaligned access", address);
  History *history = &histories[address - base];
  // Neighbouring bytes mostly share a history, and then share the outcome too.
  for (u64 i = 0; i < bytes;) {
    u64 end = i + 1;
    while (end < bytes && memcmp(&history[end], &history[i], sizeof(History)) == 0) end++;
    History updated = history[i];
    record(updated, address + i, how, who);
    while (i < end) history[i++] = updated;
  }
  return &data[address - base];
}

void Buffer::write(u64 address, const void *from, u64 bytes) {
  memcpy(&data[address - base], from, bytes);
  std::fill_n(&histories[address - base], bytes, History{{hostTime, 0, 0, 0}, {}});
}

void Buffer::read(u64 address, void *to, u64 bytes) const {
  for (u64 i = 0, at = address - base; i < bytes; i++, at++)
    static_cast<u8 *>(to)[i] = histories[at].write.time ? data[at] : 0xa5;
}

u64 GlobalMemory::allocate(u64 size) {
  // Addresses are never reused and lie far apart, so a stale or stray pointer hits nothing.
  // They have only the 256-byte alignment that the driver promises.
  static u64 region = 1 << 12;
  region += (size >> 32) + 2;
  u64 address = ((region - (size >> 32)) << 32) + 256;
  buffers.try_emplace(address, "global", address, size);
  used += size;
  return address;
}

void GlobalMemory::release(u64 address) {
  used -= buffers.at(address).size;
  buffers.erase(address);
}

Buffer *GlobalMemory::find(u64 address) {
  auto after = buffers.upper_bound(address);
  if (after == buffers.begin()) return nullptr;
  Buffer &buffer = std::prev(after)->second;
  return buffer.contains(address, 1) ? &buffer : nullptr;
}
