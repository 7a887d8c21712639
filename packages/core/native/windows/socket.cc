#include "windows/transfer.h"

namespace edgewise {
namespace {

// Windows tells every UDP socket that a datagram was refused, and Linux only one that is connected.
void ReportRefusals(int fd, BOOL on) {
  DWORD size;
  WSAIoctl(fd, SIO_UDP_CONNRESET, &on, sizeof(on), nullptr, 0, &size, nullptr, nullptr);
}

int Create(Environment* environment, int family, int type) {
  const int fd = OpenSocket(ToDomain(family), ToType(type));
  if (fd < 0) return fd;
  // Only on Windows is this on by default.
  if (family == kIPv6) SetSocketOption(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (type == kDatagram) ReportRefusals(fd, FALSE);
  return environment->Own(fd);
}

int Connect(int fd, Bytes bytes) {
  Address address(bytes);
  const int result = Syscall([&] { return connect(fd, address.as(), address.length); });
  if (result == 0 && IsDatagram(fd)) ReportRefusals(fd, TRUE);
  return result == UV_EAGAIN ? 0 : result;
}

int PeerName(int fd, Address& address) {
  if (const int error = Syscall([&] { return getpeername(fd, address.as(), &address.length); })) return error;
  // Winsock names the peer from the moment that connecting begins.
  int seconds = 0;
  if (!IsDatagram(fd)) GetSocketOption(fd, SOL_SOCKET, SO_CONNECT_TIME, seconds);
  return seconds == -1 ? UV_ENOTCONN : 0;
}

int LocalName(int fd, Address& address) {
  const int result = Syscall([&] { return getsockname(fd, address.as(), &address.length); });
  if (result != UV_EINVAL) return result;
  // It is not bound, which Linux reports as an address of zeros.
  WSAPROTOCOL_INFOW protocol{};
  const int error = GetSocketOption(fd, SOL_SOCKET, SO_PROTOCOL_INFOW, protocol);
  address.storage.ss_family = static_cast<u_short>(protocol.iAddressFamily);
  return error;
}

int Name(int fd, bool peer, Bytes out) {
  Address address;
  const int error = peer ? PeerName(fd, address) : LocalName(fd, address);
  return error ? error : address.CopyTo(out);
}

int Receive(int fd, Slice bytes) {
  WSABUF buffer = ToBuffer(bytes, SIZE_MAX);
  return ReceiveBuffers(fd, &buffer, 1, 0, nullptr);
}

int Send(int fd, Slice data) {
  WSABUF buffer = ToBuffer(data, kLargestSend);
  return SendBuffers(fd, &buffer, 1, {});
}

// Winsock refuses an empty list.
std::vector<WSABUF> ToBuffers(const Chunks& chunks, size_t limit) {
  std::vector<WSABUF> buffers(std::max<size_t>(chunks.size(), 1));
  for (size_t i = 0; i < chunks.size(); i++) {
    buffers[i] = ToBuffer(chunks[i], limit);
    limit -= buffers[i].len;
  }
  return buffers;
}

int ReceiveVector(int fd, const Chunks& chunks) {
  auto buffers = ToBuffers(chunks, Capped(SIZE_MAX));
  return ReceiveBuffers(fd, buffers.data(), buffers.size(), 0, nullptr);
}

int SendVector(int fd, const Chunks& chunks) {
  auto buffers = ToBuffers(chunks, kLargestSend);
  return SendBuffers(fd, buffers.data(), buffers.size(), {});
}

}  // namespace

int AcceptFrom(Environment*, int fd, Address& peer) {
  const int accepted = Syscall([&] { return accept(fd, peer.as(), &peer.length); });
  if (accepted < 0) return accepted == UV_ECONNRESET ? UV_ECONNABORTED : accepted;
  MakeNonBlocking(accepted);
  SetHandleInformation(ToHandle(accepted), HANDLE_FLAG_INHERIT, 0);
  return accepted;
}

void ExportPlatformSockets(Exports& exports) {
  exports.Add<Create>("socket");
  exports.Add<Connect>("connect");
  exports.Add<Name>("socketName");
  exports.Add<Receive>("recv");
  exports.Add<Send>("send");
  exports.Add<ReceiveVector>("recvv");
  exports.Add<SendVector>("sendv");
}

}  // namespace edgewise
