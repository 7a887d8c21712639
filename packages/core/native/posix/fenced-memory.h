// Some system calls write as much as they like through a pointer, whatever size they were told: an ioctl is
// told no size at all, and SO_GET_FILTER takes its size for a count of instructions. Such a call is given
// memory that ends at a fence of inaccessible pages, where the kernel stops and answers EFAULT.
#pragma once

#include "posix/syscall.h"

namespace edgewise {

// The last `size` bytes before this thread's fence, or null if they cannot be had.
uint8_t* BeforeFence(size_t size);

// Runs `call` on a fenced copy of `bytes`, and copies back what it wrote. Gives the result of `call`.
template <typename Call>
int WithFence(Bytes bytes, Call call) {
  uint8_t* copy = BeforeFence(bytes.size);
  if (!copy) return UV_ENOMEM;
  std::copy_n(bytes.data, bytes.size, copy);
  const int result = call(copy);
  if (result != UV_EFAULT) std::copy_n(copy, bytes.size, bytes.data);
  return result;
}

}  // namespace edgewise
