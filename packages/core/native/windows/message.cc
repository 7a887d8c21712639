// Whole messages. Winsock has no call for many, and passes no descriptors.
#include "message.h"

#include "windows/transfer.h"

namespace edgewise {
namespace {

struct Received {
  // Or an error.
  int length;
  bool truncated;
  int address_length;
};

Received ReceiveOne(int fd, Bytes into, DWORD flags, uint8_t* from) {
  WSABUF buffer = ToBuffer(into, SIZE_MAX);
  Address sender;
  const int result = ReceiveBuffers(fd, &buffer, 1, flags, &sender);
  const bool truncated = result == UV_EMSGSIZE;
  return {truncated ? static_cast<int>(buffer.len) : result, truncated,
          sender.CopyTo({from, Address::kSize})};
}

int SendOne(int fd, Bytes data, Bytes to) {
  WSABUF buffer = ToBuffer(data, kLargestSend);
  return SendBuffers(fd, &buffer, 1, to);
}

int SendMessageTo(int fd, Bytes data, Bytes to, Ints fds, bool urgent) {
  return fds.size > 0 || urgent ? UV_ENOTSUP : SendOne(fd, data, to);
}

int ReceiveMessage(int fd, Slice buffer, bool peek, bool urgent, Bytes from, Ints out) {
  if (from.size < Address::kSize || out.size < kFirstFd) return UV_EINVAL;
  if (urgent) return UV_ENOTSUP;
  const Received message = ReceiveOne(fd, buffer, peek ? MSG_PEEK : 0, from.data);
  std::fill_n(out.data, kFirstFd, 0);
  out.data[kAddressLength] = message.address_length;
  out.data[kTruncated] = message.truncated;
  return message.length;
}

int ReceiveMany(int fd, int count, int slot, Bytes buffer, Bytes from, Ints out) {
  if (!HoldsBatch(count, slot, buffer, from, out)) return UV_EINVAL;
  Bytes next{buffer.data, static_cast<size_t>(slot)};
  for (int i = 0; i < count; i++) {
    const Received message = ReceiveOne(fd, next, 0, from.data + i * Address::kSize);
    if (message.length < 0) return i > 0 ? i : message.length;
    next.data += message.length;
    int32_t* fields = out.data + i * kBatchFields;
    fields[kBatchLength] = message.length;
    fields[kBatchTruncated] = message.truncated;
    fields[kBatchAddressLength] = message.address_length;
  }
  return count;
}

int SendMany(int fd, const Chunks& pairs) {
  const int count = static_cast<int>(pairs.size() / 2);
  if (count < 1 || count > kMaxBatch) return UV_EINVAL;
  for (int i = 0; i < count; i++) {
    const int result = SendOne(fd, pairs[2 * i], pairs[2 * i + 1]);
    if (result < 0) return i > 0 ? i : result;
  }
  return count;
}

}  // namespace

void ExportMessages(Exports& exports) {
  exports.Add<SendMessageTo>("sendMessage");
  exports.Add<ReceiveMessage>("receiveMessage");
  exports.Add<ReceiveMany>("receiveMany");
  exports.Add<SendMany>("sendMany");
}

}  // namespace edgewise
