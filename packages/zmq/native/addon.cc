// The functions that JavaScript calls, apart from those that move messages. Failures are errnos, negated.
#include "environment.h"

namespace edgewise {
namespace {

int SetMainThread(Environment* environment, bool main_thread) {
  environment->main_thread = main_thread;
  return 0;
}

int OpenContext(Environment* environment, bool shared) {
  if (!zmq.version) return -ENOTSUP;
  Context* context = shared ? Context::Shared() : Context::Create();
  return context ? environment->contexts.Add(context) : -errno;
}

int CloseContext(Environment* environment, int id) {
  Context* context = environment->contexts.Find(id);
  if (!context) return 0;
  for (int i = 0; i < environment->sockets.size(); i++) {
    const Socket* socket = environment->sockets.Find(i);
    if (socket && socket->context == context) return -EBUSY;
  }
  environment->contexts.Take(id)->Release();
  return 0;
}

int GetContextOption(Environment* environment, int id, int option) {
  Context* context = environment->contexts.Find(id);
  return context ? Retry([&] { return zmq.ctx_get(context->handle(), option); }) : -EFAULT;
}

int SetContextOption(Environment* environment, int id, int option, int value) {
  Context* context = environment->contexts.Find(id);
  return context ? Retry([&] { return zmq.ctx_set(context->handle(), option, value); }) : -EFAULT;
}

int Open(Environment* environment, int context_id, int type) {
  Context* context = environment->contexts.Find(context_id);
  if (!context) return -EFAULT;
  if (type >= kServer && !zmq.draft) return -EINVAL;
  void* handle = zmq.socket(context->handle(), type);
  if (!handle) return -errno;
  auto* socket = new Socket(context, handle, type);
  const int result = socket->Watch();
  if (result >= 0) return environment->sockets.Add(socket);
  delete socket;
  return result;
}

int Close(Environment* environment, int id) {
  delete environment->sockets.Take(id);
  return 0;
}

template <typename Call>
int With(Environment* environment, int id, Call call) {
  Socket* socket = environment->sockets.Find(id);
  return socket ? call(*socket) : -ENOTSOCK;
}

int Descriptor(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) { return socket.fd; });
}

int Events(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) { return socket.Events(); });
}

// Whether a Router has a peer of this routing id.
int HasPeer(Environment* environment, int id, Bytes name) {
  if (!zmq.draft) return -ENOTSUP;
  return With(environment, id, [&](Socket& socket) {
    socket.Events();
    if (zmq.socket_get_peer_state(socket.handle, name.data, name.size) >= 0) return 1;
    return errno == EHOSTUNREACH ? 0 : -errno;
  });
}

int Observe(Environment* environment, int id, int target_id) {
  if (id == target_id) return -EINVAL;
  return With(environment, id, [&](Socket& observer) {
    return With(environment, target_id, [&](Socket& target) { return observer.Observe(target); });
  });
}

// Returns the size of the value.
int GetOption(Environment* environment, int id, int option, Bytes value) {
  return With(environment, id, [&](Socket& socket) {
    const int result = Retry([&] { return zmq.getsockopt(socket.handle, option, value.data, &value.size); });
    return result < 0 ? result : static_cast<int>(value.size);
  });
}

int SetOption(Environment* environment, int id, int option, Bytes value) {
  // libzmq resets a text option only when given a null pointer.
  const void* data = value.size > 0 ? value.data : nullptr;
  return With(environment, id, [&](Socket& socket) {
    return Retry([&] { return zmq.setsockopt(socket.handle, option, data, value.size); });
  });
}

template <int (*Libzmq::*Function)(void*, const char*)>
int CallWithText(Environment* environment, int id, const std::string& text) {
  if (!(zmq.*Function)) return -ENOTSUP;
  return With(environment, id, [&](Socket& socket) {
    return Retry([&] { return (zmq.*Function)(socket.handle, text.c_str()); });
  });
}

// A group is bytes, which need not be UTF-8.
template <int (*Libzmq::*Function)(void*, const char*)>
int CallWithGroup(Environment* environment, int id, Bytes group) {
  return CallWithText<Function>(environment, id, std::string(group.data, group.data + group.size));
}

}  // namespace
}  // namespace edgewise

NAPI_MODULE_INIT() {
  using namespace edgewise;
  Environment* environment = Environment::Create(env, exports);
  if (!environment) return exports;
  Exports functions(env, exports, environment);
  functions.Add<SetMainThread>("setMainThread");
  functions.Add<OpenContext>("openContext");
  functions.Add<CloseContext>("closeContext");
  functions.Add<GetContextOption>("getContextOption");
  functions.Add<SetContextOption>("setContextOption");
  functions.Add<Open>("open");
  functions.Add<Close>("close");
  functions.Add<Descriptor>("descriptor");
  functions.Add<Events>("events");
  functions.Add<HasPeer>("hasPeer");
  functions.Add<Observe>("observe");
  functions.Add<GetOption>("getOption");
  functions.Add<SetOption>("setOption");
  functions.Add<CallWithText<&Libzmq::bind>>("bind");
  functions.Add<CallWithText<&Libzmq::connect>>("connect");
  functions.Add<CallWithText<&Libzmq::disconnect>>("disconnect");
  functions.Add<CallWithGroup<&Libzmq::join>>("join");
  functions.Add<CallWithGroup<&Libzmq::leave>>("leave");
  ExportLibrary(functions);
  ExportTransfer(functions);
  return exports;
}
