// Device memory, and the checks on each access to it.
#pragma once

#include <memory>

#include "ptx.h"

// Stamp records an access. Several unordered reads, or atomics, merge into one
// stamp whose scope is the smallest that holds all their threads.
struct Stamp {
  enum Scope { Thread, Warp, Block, Grid };
  u32 time;  // 0: never
  u32 thread : 29, scope : 2, atomic : 1;  // thread is 1024*block + the index in the block
};

constexpr u32 hostTime = 1;  // of copies, which come before any launch that sees them
constexpr u64 maxBlocks = 1 << 19;

// Accessor is a thread, with the times before which others' accesses are visible to it.
struct Accessor {
  u32 thread, launchTime, blockTime, warpTime;
};

enum class Access { Read, ReadNonCoherent, Write, Atomic };

// Buffer is one allocation, or the shared or local memory of a block.
class Buffer {
 public:
  Buffer(const char *kind, u64 base, u64 size);

  bool contains(u64 address, u64 bytes) const { return address - base <= size && bytes <= size - (address - base); }

  // access checks a kernel's access and returns its bytes.
  u8 *access(u64 address, u64 bytes, Access how, const Accessor &who);

  // Copies made by the host, within bounds. Unwritten bytes read as 0xa5.
  void write(u64 address, const void *from, u64 bytes);
  void read(u64 address, void *to, u64 bytes) const;

  const char *const kind;
  const u64 base, size;

 private:
  struct History {
    Stamp write, read;
  };
  struct Free {
    void operator()(void *pointer) const { free(pointer); }
  };

  void record(History &history, u64 address, Access how, const Accessor &who) const;
  [[noreturn]] void fail(int status, const std::string &what, u64 address) const;

  // From calloc, so that untouched pages cost nothing.
  std::unique_ptr<u8[], Free> data;
  std::unique_ptr<History[], Free> histories;
};

// GlobalMemory is the allocations of one context.
class GlobalMemory {
 public:
  u64 allocate(u64 size);
  void release(u64 address);
  Buffer *find(u64 address);  // null outside every allocation

  std::map<u64, Buffer> buffers;
  u64 used = 0;
};
