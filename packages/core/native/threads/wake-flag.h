#pragma once

#include "platform.h"

namespace edgewise {

// A flag that a poll can watch. Only a change costs a system call. Its user supplies the lock.
class WakeFlag {
 public:
  WakeFlag() = default;
  WakeFlag(const WakeFlag&) = delete;
  WakeFlag& operator=(const WakeFlag&) = delete;

  ~WakeFlag() {
    if (ends_.write != ends_.read) CloseDescriptor(ends_.write);
    if (ends_.read >= 0) CloseDescriptor(ends_.read);
  }

  // Writes the descriptor to watch.
  int Open(bool portable, Ints out) {
    if (out.size < 1) return UV_EINVAL;
    const int result = OpenWakeFlag(portable, ends_);
    out.data[0] = ends_.read;
    return result;
  }

  void Set() {
    if (!set_) SetWakeFlag(ends_);
    set_ = true;
  }

  void Clear() {
    if (set_) ClearWakeFlag(ends_);
    set_ = false;
  }

 private:
  WakeFlagEnds ends_;
  bool set_ = false;
};

}  // namespace edgewise
