#include "posix/fenced-memory.h"

#include <sys/mman.h>

namespace edgewise {
namespace {

// The size of the usable memory, and of the fence after it. Mirrors LONGEST_STRUCT in src/platform/native.ts.
constexpr size_t kHalf = 1 << 20;

struct Mapping {
  ~Mapping() {
    if (start) munmap(start, 2 * kHalf);
  }

  bool Open() {
    void* memory = mmap(nullptr, 2 * kHalf, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (memory == MAP_FAILED) return false;
    if (mprotect(memory, kHalf, PROT_READ | PROT_WRITE) == 0) {
      start = static_cast<uint8_t*>(memory);
    } else {
      munmap(memory, 2 * kHalf);
    }
    return start != nullptr;
  }

  uint8_t* start = nullptr;
};

}  // namespace

uint8_t* BeforeFence(size_t size) {
  thread_local Mapping mapping;
  if (size > kHalf || !(mapping.start || mapping.Open())) return nullptr;
  return mapping.start + kHalf - size;
}

}  // namespace edgewise
