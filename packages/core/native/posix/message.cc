// Whole messages: with an address, with descriptors, or many in one call.
#include "message.h"

#ifdef __linux__
#include <sys/syscall.h>
#endif

#include "posix/syscall.h"

namespace edgewise {
namespace {

// Room for the descriptors, and for what socket options put before them, such as a time and credentials.
struct Control {
  alignas(cmsghdr) char bytes[512 + CMSG_SPACE(kMaxFds * sizeof(int))];
};

// With SO_PASSPIDFD, Linux opens a descriptor for the sender of each message, which nobody here would close.
void CloseIfPidFd([[maybe_unused]] cmsghdr* item) {
#ifdef __linux__
  constexpr int kPidFd = 4;  // SCM_PIDFD
  if (item->cmsg_type != kPidFd || item->cmsg_len < CMSG_LEN(sizeof(int))) return;
  int fd;
  std::memcpy(&fd, CMSG_DATA(item), sizeof(int));
  if (fd >= 0) CloseDescriptor(fd);
#endif
}

void Describe(msghdr& header, iovec& data, void* address, socklen_t address_length) {
  header = {};
  header.msg_iov = &data;
  header.msg_iovlen = 1;
  header.msg_name = address_length > 0 ? address : nullptr;
  header.msg_namelen = address_length;
}

int SendMessage(int fd, Bytes data, Bytes to, Ints fds, bool urgent) {
  if (fds.size > kMaxFds) return UV_EINVAL;
  Address address(to);
  iovec chunk{data.data, Capped(data.size)};
  msghdr header;
  Describe(header, chunk, address.as(), address.length);
  Control control;
  if (fds.size > 0) {
    control = {};
    header.msg_control = control.bytes;
    header.msg_controllen = CMSG_SPACE(fds.size * sizeof(int));
    cmsghdr* rights = CMSG_FIRSTHDR(&header);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(fds.size * sizeof(int));
    std::memcpy(CMSG_DATA(rights), fds.data, fds.size * sizeof(int));
  }
  const int flags = kSendFlags | (urgent ? MSG_OOB : 0);
#ifdef __linux__
  // The sendmsg of musl 1.2.3 has room for 252 descriptors, and answers ENOMEM to more. It copies them only
  // to zero the padding that the kernel reads, which is zero here already.
  if (fds.size == kMaxFds) return Syscall([&] { return syscall(SYS_sendmsg, fd, &header, flags); });
#endif
  return Syscall([&] { return sendmsg(fd, &header, flags); });
}

int ReceiveMessage(Environment* environment, int fd, Slice buffer, bool peek, bool urgent, Bytes from,
                   Ints out) {
  if (from.size < Address::kSize || out.size < kFirstFd) return UV_EINVAL;
  // Peeking with room for descriptors would install a copy of each.
  const bool takes_fds = !peek && out.size >= kFirstFd + kMaxFds;
  iovec chunk{buffer.data, Capped(buffer.size)};
  msghdr header;
  Describe(header, chunk, from.data, Address::kSize);
  Control control;
  if (takes_fds) {
    header.msg_control = control.bytes;
    header.msg_controllen = sizeof(control.bytes);
  }
  int flags = kReceiveFlags | (peek ? MSG_PEEK : 0) | (urgent ? MSG_OOB : 0);
  bool inheritable = true;
#ifdef __linux__
  inheritable = environment->portable;
  // A packet socket refuses this flag.
  if (takes_fds && !inheritable) flags |= MSG_CMSG_CLOEXEC;
#endif
  const int length = Syscall([&] { return recvmsg(fd, &header, flags); });
  if (length < 0) return length;

  size_t count = 0;
  for (cmsghdr* item = CMSG_FIRSTHDR(&header); item; item = CMSG_NXTHDR(&header, item)) {
    if (item->cmsg_level != SOL_SOCKET) continue;
    CloseIfPidFd(item);
    if (item->cmsg_type != SCM_RIGHTS) continue;
    for (size_t at = 0; CMSG_LEN(at + sizeof(int)) <= item->cmsg_len && count < kMaxFds; at += sizeof(int)) {
      int received;
      std::memcpy(&received, CMSG_DATA(item) + at, sizeof(int));
      if (inheritable) fcntl(received, F_SETFD, FD_CLOEXEC);
      out.data[kFirstFd + count++] = environment->Own(received);
    }
  }
  out.data[kAddressLength] = std::min<int>(header.msg_namelen, Address::kSize);
  out.data[kTruncated] = (header.msg_flags & MSG_TRUNC) != 0;
  out.data[kFdsTruncated] = takes_fds && (header.msg_flags & MSG_CTRUNC);
  out.data[kAncillary] = header.msg_controllen > 0 || (header.msg_flags & MSG_CTRUNC);
  out.data[kFdCount] = static_cast<int>(count);
  return length;
}

#ifdef __linux__
using BatchHeader = mmsghdr;
#else
struct BatchHeader {
  msghdr msg_hdr;
  unsigned msg_len;
};
#endif

// recvmmsg or sendmmsg: the count of messages moved, or an error if the first one failed.
template <bool Sending>
int Transfer([[maybe_unused]] Environment* environment, int fd, BatchHeader* headers, int count) {
#ifdef __linux__
  if (!environment->portable) {
    return Syscall([&] {
      return Sending ? sendmmsg(fd, headers, count, kSendFlags)
                     : recvmmsg(fd, headers, count, kReceiveFlags, nullptr);
    });
  }
#endif
  for (int i = 0; i < count; i++) {
    msghdr* header = &headers[i].msg_hdr;
    const int length = Syscall(
        [&] { return Sending ? sendmsg(fd, header, kSendFlags) : recvmsg(fd, header, kReceiveFlags); });
    if (length < 0) return i > 0 ? i : length;
    headers[i].msg_len = length;
  }
  return count;
}

int ReceiveMany(Environment* environment, int fd, int count, int slot, Bytes buffer, Bytes from, Ints out) {
  if (!HoldsBatch(count, slot, buffer, from, out)) return UV_EINVAL;
  const size_t slots = count;
  BatchHeader headers[kMaxBatch];
  iovec chunks[kMaxBatch];
  for (size_t i = 0; i < slots; i++) {
    chunks[i] = {buffer.data + i * slot, static_cast<size_t>(slot)};
    Describe(headers[i].msg_hdr, chunks[i], from.data + i * Address::kSize, Address::kSize);
  }
  const int received = Transfer<false>(environment, fd, headers, count);

  // Packs the payloads together, so that JavaScript takes them with one copy.
  size_t packed = 0;
  for (int i = 0; i < received; i++) {
    const msghdr& header = headers[i].msg_hdr;
    std::memmove(buffer.data + packed, chunks[i].iov_base, headers[i].msg_len);
    packed += headers[i].msg_len;
    const int length = std::min<int>(header.msg_namelen, Address::kSize);
    const bool same = i > 0 && headers[i - 1].msg_hdr.msg_namelen == header.msg_namelen &&
                      std::memcmp(headers[i - 1].msg_hdr.msg_name, header.msg_name, length) == 0;
    int32_t* fields = out.data + i * kBatchFields;
    fields[kBatchLength] = headers[i].msg_len;
    fields[kBatchTruncated] = (header.msg_flags & MSG_TRUNC) != 0;
    fields[kBatchAddressLength] = same ? kSameAddress : length;
  }
  return received;
}

// `pairs` alternates a payload and its address, which is empty on a connected socket.
int SendMany(Environment* environment, int fd, const Chunks& pairs) {
  const size_t count = pairs.size() / 2;
  if (count < 1 || count > kMaxBatch) return UV_EINVAL;
  BatchHeader headers[kMaxBatch];
  iovec chunks[kMaxBatch];
  for (size_t i = 0; i < count; i++) {
    const Bytes &data = pairs[2 * i], &to = pairs[2 * i + 1];
    chunks[i] = {data.data, Capped(data.size)};
    Describe(headers[i].msg_hdr, chunks[i], to.data, std::min(to.size, Address::kSize));
  }
  return Transfer<true>(environment, fd, headers, static_cast<int>(count));
}

}  // namespace

void ExportMessages(Exports& exports) {
  exports.Add<SendMessage>("sendMessage");
  exports.Add<ReceiveMessage>("receiveMessage");
  exports.Add<ReceiveMany>("receiveMany");
  exports.Add<SendMany>("sendMany");
}

}  // namespace edgewise
