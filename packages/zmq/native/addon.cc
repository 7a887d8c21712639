// The functions that JavaScript calls, apart from those that move messages. Failures are errnos, negated.
#include "environment.h"
#include "peers.h"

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
  if (type >= kFirstDraftType && !zmq.draft) return -EINVAL;
  void* handle = context->OpenSocket(type);
  if (!handle) return -errno;
  auto* socket = new Socket(context, handle);
  const int result = socket->Watch();
  if (result >= 0) return environment->sockets.Add(socket);
  delete socket;
  return result;
}

int Close(Environment* environment, int id) {
  delete environment->sockets.Take(id);
  return 0;
}

int DropUndelivered(Environment* environment, int id) {
  Context* context = environment->contexts.Find(id);
  if (context) context->inproc.DropUndelivered(InprocNames::Clock::now());
  return context ? 0 : -EFAULT;
}

template <typename Call>
int With(Environment* environment, int id, Call call) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -ENOTSOCK;
  const DraftLock lock = socket->Lock();
  return call(*socket);
}

int Descriptor(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) { return socket.fd; });
}

int SetLabel(Environment* environment, int id, int label) {
  if (label < kNoLabel || label > (zmq.draft ? kGroup : kPeerFrame)) return -EINVAL;
  return With(environment, id, [&](Socket& socket) { return socket.label = static_cast<Label>(label); });
}

// Takes names that each end with a zero byte.
int SetProperties(Environment* environment, int id, const std::string& names) {
  return With(environment, id, [&](Socket& socket) {
    socket.properties.clear();
    for (size_t at = 0; at < names.size(); at += socket.properties.back().size() + 1) {
      socket.properties.emplace_back(names.c_str() + at);
    }
    return 0;
  });
}

int HandleCommands(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) {
    socket.HandleCommands();
    return 0;
  });
}

// Has the socket hold its next message, and returns the descriptor that it came by, or INT32_MAX for none.
int Prefetch(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) {
    if (const int result = socket.Fetch()) return result;
    const int fd = zmq.msg_get(&socket.incoming.frames.back(), kSourceFd);
    return fd < 0 ? INT32_MAX : fd;
  });
}

int Events(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) { return socket.Events(); });
}

// Has the socket hold the first frame of its next message, and returns whether more frames follow.
int BeginMessage(Environment* environment, int id) {
  return With(environment, id, [](Socket& socket) {
    if (const int result = socket.Begin()) return result;
    return zmq.msg_more(&socket.incoming.frames.front());
  });
}

// Returns ZMQ_POLLOUT or 0 for the Router's peer whose routing id is staged. It handles no commands.
int PeerState(Environment* environment, int id, int size) {
  if (!zmq.draft) return -ENOTSUP;
  if (static_cast<size_t>(size) > environment->staged.size) return -EHOSTUNREACH;
  return With(environment, id, [&](Socket& socket) {
    return Retry([&] { return zmq.socket_get_peer_state(socket.handle, environment->staged.data, size); });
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
    const int result = Retry([&] { return zmq.setsockopt(socket.handle, option, data, value.size); });
    if (result == 0) InprocNames::NoteOption(socket.inproc, option, value);
    return result;
  });
}

template <int (*Libzmq::*Function)(void*, const char*),
          int (InprocNames::*Inproc)(InprocNames::Member&, const std::string&)>
int CallWithAddress(Environment* environment, int id, const std::string& address) {
  return With(environment, id, [&](Socket& socket) {
    if (address.rfind("inproc://", 0) != 0) {
      return Retry([&] { return (zmq.*Function)(socket.handle, address.c_str()); });
    }
    socket.inproc.takes_part = true;
    const DraftLock lock = socket.Lock();
    return (socket.context->inproc.*Inproc)(socket.inproc, address);
  });
}

// A group is bytes, which need not be UTF-8.
template <int (*Libzmq::*Function)(void*, const char*)>
int CallWithGroup(Environment* environment, int id, Bytes group) {
  if (!(zmq.*Function)) return -ENOTSUP;
  const std::string text(group.data, group.data + group.size);
  return With(environment, id, [&](Socket& socket) {
    return Retry([&] { return (zmq.*Function)(socket.handle, text.c_str()); });
  });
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
  functions.Add<DropUndelivered>("dropUndelivered");
  functions.Add<SetLabel>("setLabel");
  functions.Add<SetProperties>("setProperties");
  functions.Add<HandleCommands>("handleCommands");
  functions.Add<Prefetch>("prefetch");
  functions.Add<Events>("events");
  functions.Add<BeginMessage>("beginMessage");
  functions.Add<PeerState>("peerState");
  functions.Add<Observe>("observe");
  functions.Add<GetOption>("getOption");
  functions.Add<SetOption>("setOption");
  functions.Add<CallWithAddress<&Libzmq::bind, &InprocNames::Bind>>("bind");
  functions.Add<CallWithAddress<&Libzmq::connect, &InprocNames::Connect>>("connect");
  functions.Add<CallWithAddress<&Libzmq::disconnect, &InprocNames::Detach>>("disconnect");
  functions.Add<CallWithGroup<&Libzmq::join>>("join");
  functions.Add<CallWithGroup<&Libzmq::leave>>("leave");
  ExportLibrary(functions);
  ExportPeers(functions);
  ExportTransfer(functions);
  return exports;
}
