// The part of libzmq's C API that the addon uses. It is looked up at run time, so building needs neither
// the library nor its header.
#pragma once

#include <cerrno>
#include <cstddef>

#include "binding.h"

namespace edgewise {

// zmq_msg_t. It holds no pointer into itself, so it can be moved as bytes.
struct alignas(8) Frame {
  unsigned char opaque[64];
};

constexpr int kPair = 0, kPush = 8, kFirstDraftType = 12;
constexpr int kFd = 14, kEvents = 15, kLinger = 17, kReceiveHighWaterMark = 24, kThreadSafe = 81;
constexpr int kSubscribe = 6, kType = 16, kLastEndpoint = 32, kWelcomeMessage = 72, kHelloMessage = 110;
constexpr int kMaxSockets = 2;
constexpr int kDontWait = 1, kSendMore = 2;
constexpr int kPollIn = 1, kPollOut = 2;
constexpr int kSourceFd = 2, kShared = 3;
constexpr int kAllEvents = 0xffff;
constexpr uint16_t kMonitorStopped = 0x0400;
constexpr int kWrongState = 156384763;  // EFSM

struct Libzmq {
  void (*version)(int*, int*, int*);
  int (*has)(const char*);
  const char* (*strerror)(int);
  int (*curve_keypair)(char*, char*);
  void* (*ctx_new)();
  int (*ctx_get)(void*, int);
  int (*ctx_set)(void*, int, int);
  int (*ctx_shutdown)(void*);
  int (*ctx_term)(void*);
  void* (*socket)(void*, int);
  int (*close)(void*);
  int (*getsockopt)(void*, int, void*, size_t*);
  int (*setsockopt)(void*, int, const void*, size_t);
  int (*bind)(void*, const char*);
  int (*connect)(void*, const char*);
  int (*disconnect)(void*, const char*);
  int (*socket_monitor)(void*, const char*, int);
  int (*msg_init)(Frame*);
  int (*msg_init_size)(Frame*, size_t);
  int (*msg_init_data)(Frame*, void*, size_t, void (*)(void*, void*), void*);
  int (*msg_close)(Frame*);
  int (*msg_copy)(Frame*, Frame*);
  void* (*msg_data)(Frame*);
  size_t (*msg_size)(const Frame*);
  int (*msg_more)(const Frame*);
  int (*msg_get)(const Frame*, int);
  const char* (*msg_gets)(const Frame*, const char*);
  int (*msg_send)(Frame*, void*, int);
  int (*msg_recv)(Frame*, void*, int);

  // Whether the functions below are there.
  bool draft;
  int (*join)(void*, const char*);
  int (*leave)(void*, const char*);
  const char* (*msg_group)(Frame*);
  int (*msg_set_group)(Frame*, const char*);
  uint32_t (*msg_routing_id)(Frame*);
  int (*msg_set_routing_id)(Frame*, uint32_t);
  void* (*poller_new)();
  int (*poller_add)(void*, void*, void*, short);
  int (*poller_fd)(void*, int*);
  int (*poller_destroy)(void**);
  int (*socket_get_peer_state)(void*, const void*, size_t);
};

// One for the process. It is filled once, by the first `load` that succeeds.
extern Libzmq zmq;

// The result of a libzmq call, or its errno negated.
template <typename Call>
int Retry(Call call) {
  for (;;) {
    const int result = call();
    if (result >= 0) return result;
    if (errno != EINTR) return -errno;
  }
}

// An integer option, or 0 if it cannot be read.
inline int GetInt(void* socket, int option) {
  int value = 0;
  size_t size = sizeof value;
  Retry([&] { return zmq.getsockopt(socket, option, &value, &size); });
  return value;
}

void ExportLibrary(Exports& exports);

}  // namespace edgewise
