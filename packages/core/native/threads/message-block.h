#pragma once

#include <cstdint>
#include <cstring>
#include <string>

#include "binding.h"

namespace edgewise {

// Messages that lie one after another, each behind its length. They pass from thread to thread a block at a
// time, because taking a lock and freeing another thread's memory for each cost more than a small message
// does.
class MessageBlock {
 public:
  // Small messages share a block up to this many bytes.
  static constexpr size_t kSharedSize = 16 * 1024;

  bool Empty() const { return start_ == bytes_.size(); }
  bool HasRoomFor(Bytes message) const { return bytes_.size() + message.size <= kSharedSize; }

  void Append(Bytes message) {
    const auto size = static_cast<uint32_t>(message.size);
    bytes_.append(reinterpret_cast<const char*>(&size), sizeof(size));
    bytes_.append(reinterpret_cast<const char*>(message.data), message.size);
  }

  size_t FirstSize() const {
    uint32_t size = 0;
    std::memcpy(&size, bytes_.data() + start_, sizeof(size));
    return size;
  }

  // Moves the first message to `out`, which must have room for it. The last one frees the block's memory.
  void TakeFirst(uint8_t* out) {
    const size_t size = FirstSize();
    std::memcpy(out, bytes_.data() + start_ + sizeof(uint32_t), size);
    start_ += sizeof(uint32_t) + size;
    if (!Empty()) return;
    std::string().swap(bytes_);
    start_ = 0;
  }

 private:
  std::string bytes_;
  size_t start_ = 0;
};

}  // namespace edgewise
