#include "sockets.h"
#include "watcher.h"

namespace edgewise {

int CloseDescriptor(int fd) {
  const auto close = [&] { return Syscall([&] { return closesocket(fd); }); };
  const int result = close();
  if (result != UV_EAGAIN) return result;
  // A socket that must linger stays open unless it may block.
  u_long off = 0;
  ioctlsocket(fd, FIONBIO, &off);
  return close();
}

// A socket has no inode, so this only tells whether the number names one. Watching the wrong socket does
// not abort libuv here.
Identity IdentifyDescriptor(int fd) {
  int type;
  return GetSocketOption(fd, SOL_SOCKET, SO_TYPE, type) == 0 ? Identity(1, type) : Identity();
}

// Windows cannot say what the blocking mode was, so it cannot be put back.
int InitPollHandle(uv_loop_t* loop, uv_poll_t* handle, int fd) {
  return uv_poll_init_socket(loop, handle, fd);
}

namespace {

int SetNonBlocking(int fd, bool on) {
  const int error = on ? MakeNonBlocking(fd) : 0;
  return error ? error : 1;
}

int SetCloseOnExec(int fd) {
  return SetHandleInformation(ToHandle(fd), HANDLE_FLAG_INHERIT, 0) ? 0 : ToUvError(GetLastError());
}

int Duplicate(Environment* environment, int fd) {
  // Wine would duplicate any kind of handle.
  if (IdentifyDescriptor(fd) == Identity()) return UV_ENOTSOCK;
  WSAPROTOCOL_INFOW original;
  if (const int error = Syscall([&] { return WSADuplicateSocketW(fd, GetCurrentProcessId(), &original); }))
    return error;
  const int copy = OpenSocket(FROM_PROTOCOL_INFO, FROM_PROTOCOL_INFO, &original);
  if (copy >= 0) SetCloseOnExec(copy);
  return environment->Own(copy);
}

int IsSameSocket(int a, int b) {
  // Looked up, because the import library that has it differs from one toolchain to the next.
  static const auto compare = reinterpret_cast<BOOL(WINAPI*)(HANDLE, HANDLE)>(reinterpret_cast<void (*)()>(
      GetProcAddress(GetModuleHandleW(L"kernelbase.dll"), "CompareObjectHandles")));
  if (!compare) return UV_ENOSYS;
  return compare(ToHandle(a), ToHandle(b)) != FALSE;
}

void PrepareProcess() {
  WSADATA winsock;
  WSAStartup(MAKEWORD(2, 2), &winsock);
  // Node unloads an addon with the worker that loaded it, while other threads may still be inside.
  static const wchar_t inside = 0;
  HMODULE self;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, &inside, &self);
}

}  // namespace

void ExportDescriptors(Exports& exports) {
  PrepareProcess();
  exports.Add<SetNonBlocking>("setNonBlocking");
  exports.Add<SetCloseOnExec>("setCloseOnExec");
  exports.Add<Duplicate>("dup");
  exports.Add<IsSameSocket>("sameSocket");
}

}  // namespace edgewise
