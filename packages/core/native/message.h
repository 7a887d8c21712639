// The memory that the message calls fill.
#pragma once

#include "address.h"

namespace edgewise {

// Mirror src/socket/message.ts.
constexpr size_t kMaxFds = 253;  // SCM_MAX_FD
constexpr int kMaxBatch = 64;
enum MessageField { kAddressLength, kTruncated, kFdsTruncated, kAncillary, kFdCount, kFirstFd };
enum BatchField { kBatchLength, kBatchTruncated, kBatchAddressLength, kBatchFields };
constexpr int kSameAddress = -1;

// Whether there is room for `count` datagrams of `slot` bytes, their senders and their fields.
inline bool HoldsBatch(int count, int slot, Bytes buffer, Bytes from, Ints out) {
  if (count < 1 || count > kMaxBatch || slot < 1) return false;
  const size_t slots = count;
  return buffer.size / slots >= static_cast<size_t>(slot) && from.size / slots >= Address::kSize &&
         out.size / slots >= kBatchFields;
}

}  // namespace edgewise
