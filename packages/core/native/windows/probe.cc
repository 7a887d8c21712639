// Asks AFD, the driver behind Winsock, with the request that libuv's own watchers make.
//
// WSAPoll would not do. It reports a peer's half-close as a hang-up whatever was asked, which spins a
// blocked writer, and before Windows 10 2004 it never reports a failed connect.
#include <unordered_map>

#include "sockets.h"

namespace edgewise {
namespace {

// <uv/win.h> declares the structures, but not these.
constexpr DWORD kPollRequest = 0x00012024;
constexpr ULONG kReceive = 0x01;
constexpr ULONG kSend = 0x04;
constexpr ULONG kDisconnect = 0x08;
constexpr ULONG kAbort = 0x10;
constexpr ULONG kLocalClose = 0x20;
constexpr ULONG kAccept = 0x80;
constexpr ULONG kConnectFail = 0x100;
constexpr ULONG kFailure = kAbort | kLocalClose | kConnectFail;

ULONG ToEvents(int interest) {
  return kFailure | (interest & kReadable ? kReceive | kAccept | kDisconnect : 0u) |
         (interest & kReadClosed ? kDisconnect : 0u) | (interest & kWritable ? kSend : 0u);
}

int FromEvents(ULONG events, int interest) {
  if (events & kFailure)
    return kError | kHup | kReadClosed | kWriteClosed | (interest & (kReadable | kWritable));
  return (events & (kReceive | kAccept | kDisconnect) ? interest & kReadable : 0) |
         (events & kDisconnect ? interest & kReadClosed : 0) | (events & kSend ? kWritable : 0);
}

// Fills in the events of each socket that has any, in a request that is not exclusive and so leaves
// libuv's alone. Returns Windows' error, or 0.
DWORD Ask(const std::unordered_map<int, ULONG>& wanted, int timeout, std::unordered_map<int, ULONG>& found) {
  // Any socket can carry the request. This one is on no completion port, and is never closed.
  static const int carrier = OpenSocket(AF_INET, SOCK_STREAM);
  const size_t size = sizeof(AFD_POLL_INFO) + (wanted.size() - 1) * sizeof(AFD_POLL_HANDLE_INFO);
  std::vector<uint64_t> memory(size / sizeof(uint64_t));
  auto* request = reinterpret_cast<AFD_POLL_INFO*>(memory.data());
  AFD_POLL_HANDLE_INFO* sockets = request->Handles;
  // In units of 100 ns, and negative for a time from now.
  request->Timeout.QuadPart = timeout < 0 ? INT64_MAX : -10000LL * timeout;
  for (const auto& [fd, events] : wanted) sockets[request->NumberOfHandles++] = {ToHandle(fd), events, 0};

  OVERLAPPED overlapped{};
  overlapped.hEvent = CreateEventW(nullptr, TRUE, FALSE, nullptr);
  if (!overlapped.hEvent) return GetLastError();
  const HANDLE device = ToHandle(carrier);
  const DWORD length = static_cast<DWORD>(size);
  DWORD written;
  const bool done =
      DeviceIoControl(device, kPollRequest, request, length, request, length, &written, &overlapped) ||
      (GetLastError() == ERROR_IO_PENDING && GetOverlappedResult(device, &overlapped, &written, TRUE));
  const DWORD error = done ? 0 : GetLastError();
  CloseHandle(overlapped.hEvent);
  for (ULONG i = 0; done && i < request->NumberOfHandles; i++) {
    found[static_cast<int>(reinterpret_cast<intptr_t>(sockets[i].Handle))] = sockets[i].Events;
  }
  // The request's own timeout is a kind of success, which Win32 reports as an error.
  return error == ERROR_TIMEOUT || error == WAIT_TIMEOUT ? 0 : error;
}

int Probe(Ints pairs, int count, int timeout) {
  if (count < 0 || static_cast<size_t>(count) > pairs.size / 2) return UV_EINVAL;
  if (count == 0) {
    Sleep(timeout < 0 ? INFINITE : static_cast<DWORD>(timeout));
    return 0;
  }
  std::unordered_map<int, ULONG> wanted, found;
  for (int i = 0; i < count; i++) wanted[pairs.data[2 * i]] |= ToEvents(pairs.data[2 * i + 1]);
  if (const DWORD error = Ask(wanted, timeout, found)) {
    // One number that names no socket fails the whole request, where poll(2) would single it out.
    for (const auto& [fd, events] : wanted) {
      int type;
      if (GetSocketOption(fd, SOL_SOCKET, SO_TYPE, type) != 0) found[fd] = kLocalClose;
    }
    if (found.empty()) return ToUvError(error);
  }
  int ready = 0;
  for (int i = 0; i < count; i++) {
    int32_t& flags = pairs.data[2 * i + 1];
    flags = FromEvents(found[pairs.data[2 * i]] & ToEvents(flags), flags);
    ready += flags != 0;
  }
  return ready;
}

}  // namespace

void ExportProbe(Exports& exports) { exports.Add<Probe>("probe"); }

}  // namespace edgewise
