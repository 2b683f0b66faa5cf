// Driver API: modules, functions and launches.
#include <algorithm>
#include <cstring>

#include "driver.h"

namespace {

// Values of CUdevice_attribute, CUfunction_attribute and CUjit_option.
enum { MaxBlockX = 2, MaxGridX = 5, SharedPerBlock = 8, ThreadsPerMultiprocessor = 39, SharedPerMultiprocessor = 81,
       BlocksPerMultiprocessor = 106 };
enum { MaxThreads = 0, StaticShared = 1, LocalBytes = 3, Registers = 4, MaxDynamicShared = 8, SharedCarveout = 9 };
enum { InfoLog = 3, InfoLogSize = 4, ErrorLog = 5, ErrorLogSize = 6 };

// Only NVIDIA's compiler knows the true count.
constexpr int assumedRegisters = 40;

// newestPtx is the newest ISA that a driver compiles: CUDA 11.0 brought 7.0, and 12.4 brought 8.4.
int newestPtx(int driverVersion) { return (driverVersion / 1000 - 4) * 10 + std::min(9, driverVersion % 1000 / 10); }

void loadModule(u64 *handle, const char *text) {
  Context &context = current();
  require(handle && text, InvalidValue, "null pointer");
  Module module;
  Program program;
  try {
    program = parse(text, [&](const std::vector<u8> &bytes) {
      u64 address = module.variables.emplace_back(context.memory.allocate(bytes.size()));
      context.memory.find(address)->write(address, bytes.data(), bytes.size());
      return address;
    });
    require(program.version <= newestPtx(driver.config.version), UnsupportedPtxVersion);
    require(u64(program.target) <= driver.config.capability, InvalidPtx);
  } catch (const Error &) {
    for (u64 address : module.variables) context.memory.release(address);
    throw;
  }
  *handle = ++driver.lastHandle;
  for (auto &[name, kernel] : program.kernels) {
    u64 limit = attribute(SharedPerBlock), dynamic = limit - std::min(limit, kernel.sharedBytes);
    module.functions[name] = ++driver.lastHandle;
    context.functions[driver.lastHandle] = {std::make_shared<Kernel>(std::move(kernel)), dynamic};
  }
  context.modules[*handle] = module;
}

// writeLog fills the buffer given by one option, and replaces the size in another by the length written.
void writeLog(unsigned count, const int *options, void **values, int bufferOption, int sizeOption, const std::string &text) {
  char *buffer = nullptr;
  void **size = nullptr;
  for (unsigned i = 0; i < count; i++) {
    if (options[i] == bufferOption) buffer = static_cast<char *>(values[i]);
    if (options[i] == sizeOption) size = &values[i];
  }
  if (!buffer || !size || !u32(u64(*size))) return;
  snprintf(buffer, u32(u64(*size)), "%s", text.c_str());
  *size = reinterpret_cast<void *>(strlen(buffer));
}

void checkLimits(const Launch &launch, const Function &function) {
  for (int axis = 0; axis < 3; axis++) {
    require(launch.grid[axis] - 1 < u64(attribute(MaxGridX + axis)), InvalidValue, "a grid dimension is out of range");
    require(launch.block[axis] - 1 < u64(attribute(MaxBlockX + axis)), InvalidValue, "a block dimension is out of range");
  }
  require(volume(launch.block) <= launch.kernel->maxThreads, InvalidValue, "too many threads in a block");
  require(volume(launch.grid) <= maxBlocks, InvalidValue, "more blocks than the test driver can tell apart");
  require(launch.dynamicSharedBytes <= function.maxDynamicShared, InvalidValue, "more dynamic shared memory than the function allows");
}

}  // namespace

API(cuModuleLoadData, (u64 *module, const char *text), { loadModule(module, text); })

API(cuModuleLoadDataEx, (u64 *module, const char *text, unsigned count, const int *options, void **values), {
  require(count == 0 || (options && values), InvalidValue, "null pointer");
  writeLog(count, options, values, InfoLog, InfoLogSize, "");
  try {
    loadModule(module, text);
  } catch (const Error &error) {
    writeLog(count, options, values, ErrorLog, ErrorLogSize, error.message);
    throw;
  }
  writeLog(count, options, values, ErrorLog, ErrorLogSize, "");
})

API(cuModuleUnload, (u64 handle), {
  Context &context = current();
  Module &module = lookUp(context.modules, handle);
  synchronize(context);
  for (auto &[name, function] : module.functions) context.functions.erase(function);
  for (u64 address : module.variables) context.memory.release(address);
  context.modules.erase(handle);
})

API(cuModuleGetFunction, (u64 *function, u64 handle, const char *name), {
  Module &module = lookUp(current().modules, handle);
  require(module.functions.count(&output(name)), NotFound);
  output(function) = module.functions[name];
})

API(cuFuncGetAttribute, (int *value, int which, u64 handle), {
  const Function &function = lookUp(current().functions, handle);
  const std::map<int, u64> values = {{MaxThreads, function.kernel->maxThreads}, {StaticShared, function.kernel->sharedBytes},
      {LocalBytes, function.kernel->localBytes}, {Registers, assumedRegisters}, {MaxDynamicShared, function.maxDynamicShared}};
  require(values.count(which), InvalidValue, "the function attribute is not emulated");
  output(value) = values.at(which);
})

API(cuFuncSetAttribute, (u64 handle, int which, int value), {
  Function &function = lookUp(current().functions, handle);
  if (which == SharedCarveout) return require(value >= -1 && value <= 100, InvalidValue, "the carveout is not a percentage");
  require(which == MaxDynamicShared, InvalidValue, "the function attribute cannot be set");
  require(value >= 0 && function.kernel->sharedBytes + value <= driver.config.shared, InvalidValue,
          "more shared memory than the device allows");
  function.maxDynamicShared = value;
})

API(cuOccupancyMaxActiveBlocksPerMultiprocessor, (int *blocks, u64 handle, int threads, size_t dynamicShared), {
  const Function &function = lookUp(current().functions, handle);
  require(threads > 0, InvalidValue, "no threads");
  output(blocks) = 0;
  if (u64(threads) > function.kernel->maxThreads || dynamicShared > function.maxDynamicShared) return;
  int shared = (sharedBase + function.kernel->sharedBytes + dynamicShared + 127) / 128 * 128;  // the unit of allocation
  int warps = (threads + warpSize - 1) / warpSize;
  *blocks = std::min({attribute(BlocksPerMultiprocessor), attribute(ThreadsPerMultiprocessor) / warpSize / warps,
                      attribute(SharedPerMultiprocessor) / shared});
})

API(cuLaunchKernel, (u64 handle, u32 gridX, u32 gridY, u32 gridZ, u32 blockX, u32 blockY, u32 blockZ, u32 dynamicShared,
                     u64 stream, void **arguments, void **extra), {
  Context &context = current();
  const Function &function = lookUp(context.functions, handle);
  const Kernel &kernel = *function.kernel;
  Launch launch = {&kernel, {gridX, gridY, gridZ}, {blockX, blockY, blockZ}, dynamicShared, driver.config.steps,
                   std::vector<u8>(kernel.parameterBytes)};
  checkLimits(launch, function);
  require(!extra, InvalidValue, "extra launch options are not emulated");
  for (size_t i = 0; i < kernel.parameters.size(); i++) {
    require(arguments && arguments[i], InvalidValue, "an argument is missing");
    memcpy(&launch.parameters[kernel.parameters[i].offset], arguments[i], kernel.parameters[i].size);
  }
  enqueue(context, stream, [launch, &context] { driver.instructions += run(launch, context.memory); });
})
