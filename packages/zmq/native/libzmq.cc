#include "libzmq.h"

#include <dlfcn.h>

#include <mutex>

namespace edgewise {

Libzmq zmq;

namespace {

std::mutex loading;

// Returns the first function that is missing, if any is.
const char* Resolve(void* library, Libzmq& api) {
  const char* missing = nullptr;
  const auto find = [&](auto& function, const char* name) {
    function = reinterpret_cast<std::decay_t<decltype(function)>>(dlsym(library, name));
    if (!function && !missing) missing = name;
  };
#define FIND(name) find(api.name, "zmq_" #name)
  FIND(join), FIND(leave), FIND(msg_group), FIND(msg_set_group), FIND(msg_routing_id);
  FIND(msg_set_routing_id), FIND(poller_new), FIND(poller_add), FIND(poller_fd), FIND(poller_destroy);
  FIND(socket_get_peer_state);
  api.draft = !missing;
  missing = nullptr;
  FIND(version), FIND(has), FIND(strerror), FIND(curve_keypair);
  FIND(ctx_new), FIND(ctx_get), FIND(ctx_set), FIND(ctx_shutdown), FIND(ctx_term);
  FIND(socket), FIND(close), FIND(getsockopt), FIND(setsockopt), FIND(socket_monitor);
  FIND(bind), FIND(connect), FIND(disconnect);
  FIND(msg_init), FIND(msg_init_size), FIND(msg_close), FIND(msg_copy), FIND(msg_data), FIND(msg_size);
  FIND(msg_init_data), FIND(msg_more), FIND(msg_get), FIND(msg_gets), FIND(msg_send), FIND(msg_recv);
#undef FIND
  return missing;
}

// Returns why it failed, or nothing.
std::string Load(const std::string& path) {
  const std::lock_guard lock(loading);
  if (zmq.version) return "";
  // Lazily, because a Node addon may name functions that this version of Node lacks.
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (!library) return dlerror();
  Libzmq api;
  if (const char* missing = Resolve(library, api)) {
    dlclose(library);
    return path + ": does not export " + missing;
  }
  zmq = api;
  // For systems without `-z nodelete`: this addon must stay as long as the library's threads do.
  Dl_info self;
  if (dladdr(&zmq, &self)) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);
  return "";
}

int UsesGlibc() {
#ifdef __GLIBC__
  return 1;
#else
  return 0;
#endif
}

std::string Version() {
  if (!zmq.version) return "";
  int major, minor, patch;
  zmq.version(&major, &minor, &patch);
  return std::to_string(major) + "." + std::to_string(minor) + "." + std::to_string(patch);
}

int Has(const std::string& capability) {
  return zmq.has && zmq.has(capability.c_str()) && (capability != "draft" || zmq.draft);
}

std::string Describe(int error) { return zmq.strerror ? zmq.strerror(error) : ""; }

int CurveKeyPair(Bytes keys) {
  constexpr size_t kKeySize = 41;
  if (!zmq.version || keys.size < 2 * kKeySize) return -EINVAL;
  char* text = reinterpret_cast<char*>(keys.data);
  return Retry([&] { return zmq.curve_keypair(text, text + kKeySize); });
}

}  // namespace

void ExportLibrary(Exports& exports) {
  exports.Add<Load>("load");
  exports.Add<UsesGlibc>("usesGlibc");
  exports.Add<Version>("version");
  exports.Add<Has>("has");
  exports.Add<Describe>("describe");
  exports.Add<CurveKeyPair>("curveKeyPair");
}

}  // namespace edgewise
