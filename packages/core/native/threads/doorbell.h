#pragma once

#include "platform.h"

namespace edgewise {

// A flag that a poll can watch. Only a change costs a system call. Its user supplies the lock.
class Doorbell {
 public:
  Doorbell() = default;
  Doorbell(const Doorbell&) = delete;
  Doorbell& operator=(const Doorbell&) = delete;

  ~Doorbell() {
    if (ends_.ring != ends_.listen) CloseDescriptor(ends_.ring);
    if (ends_.listen >= 0) CloseDescriptor(ends_.listen);
  }

  // Writes the descriptor to watch.
  int Open(bool portable, Ints out) {
    if (out.size < 1) return UV_EINVAL;
    const int result = OpenDoorbell(portable, ends_);
    out.data[0] = ends_.listen;
    return result;
  }

  void Ring() {
    if (!rung_) RingDoorbell(ends_);
    rung_ = true;
  }

  void Drain() {
    if (rung_) DrainDoorbell(ends_);
    rung_ = false;
  }

 private:
  DoorbellEnds ends_;
  bool rung_ = false;
};

}  // namespace edgewise
