#include "environment.h"

#include "loans.h"
#include "zap-guard.h"

namespace edgewise {
namespace {

constexpr size_t kStagedBytes = 64 * 1024;
constexpr size_t kDescriptors = 2048;

// A thread has several if a test runner loads the addon more than once.
struct Link {
  Environment* environment;
  Link* next;
};
thread_local Link* current = nullptr;

template <typename T>
bool CreateArray(napi_env env, napi_typedarray_type type, size_t size, Span<T>& span, napi_value& array) {
  napi_value memory;
  void* data;
  if (napi_create_arraybuffer(env, size * sizeof(T), &data, &memory) != napi_ok) return false;
  span = {static_cast<T*>(data), size};
  return napi_create_typedarray(env, type, size, memory, 0, &array) == napi_ok;
}

}  // namespace

Environment* Environment::Create(napi_env env, napi_value exports) {
  auto* environment = new Environment(env);
  current = new Link{environment, current};
  const auto clean_up = [](void* data) {
    auto* self = static_cast<Environment*>(data);
    if (self->main_thread) NoteNaturalExit();
    self->End();
    // Node frees every Buffer next, and libzmq may still be sending from some.
    if (self->main_thread && CollectLoans() > 0) {
      Context::AtExit();
      CollectLoans();
    }
    for (napi_ref reference : self->references_) {
      if (reference) napi_delete_reference(self->env, reference);
    }
    Link** link = &current;
    while ((*link)->environment != self) link = &(*link)->next;
    delete std::exchange(*link, (*link)->next);
    delete self;
  };
  napi_add_env_cleanup_hook(env, clean_up, environment);
  return environment->Share(exports) ? environment : nullptr;
}

void Environment::EndCurrent() {
  for (Link* link = current; link; link = link->next) link->environment->End();
}

napi_value Environment::Separate() const {
  napi_value array = nullptr;
  napi_get_reference_value(env, references_[0], &array);
  return array;
}

bool Environment::Share(napi_value exports) {
  const char* names[] = {"separate", "staged", "descriptors"};
  napi_value values[3];
  if (napi_create_array(env, &values[0]) != napi_ok ||
      !CreateArray(env, napi_uint8_array, kStagedBytes, staged, values[1]) ||
      !CreateArray(env, napi_int32_array, kDescriptors, descriptors, values[2])) {
    return false;
  }
  for (int i = 0; i < 3; i++) {
    if (napi_create_reference(env, values[i], 1, &references_[i]) != napi_ok ||
        napi_set_named_property(env, exports, names[i], values[i]) != napi_ok) {
      return false;
    }
  }
  return true;
}

void Environment::End() {
  // An observer that goes before its socket needs no thread to wait for it.
  for (int id = 0; id < sockets.size(); id++) {
    if (const Socket* socket = sockets.Find(id); socket && socket->observes()) delete sockets.Take(id);
  }
  for (int id = 0; id < sockets.size(); id++) {
    Socket* socket = sockets.Take(id);
    if (socket && socket->outlives_thread) {
      KeepRefusing(socket);
    } else {
      delete socket;
    }
  }
  for (int id = 0; id < contexts.size(); id++) {
    if (Context* context = contexts.Take(id)) context->Release();
  }
}

}  // namespace edgewise
