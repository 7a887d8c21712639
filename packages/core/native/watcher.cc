#include "watcher.h"

namespace edgewise {

void CallWatcher(napi_env env, napi_async_context context, napi_ref function) {
  Napi::HandleScope scope(env);
  napi_value callback, result;
  if (napi_get_reference_value(env, function, &callback) != napi_ok) return;
  if (napi_make_callback(env, context, callback, callback, 0, nullptr, &result) == napi_ok) return;
  // Node runs pending ticks and microtasks inside this call, so an exception from a user's code surfaces
  // here.
  bool pending = false;
  napi_is_exception_pending(env, &pending);
  if (pending && napi_get_and_clear_last_exception(env, &result) == napi_ok)
    napi_fatal_exception(env, result);
}

namespace {

int Watch(Environment* environment, int id, int interest) {
  Watcher* watcher = environment->FindWatcher(id);
  return watcher ? watcher->Watch(interest) : UV_EBADF;
}

int KeepAlive(Environment* environment, int id, bool alive) {
  Watcher* watcher = environment->FindWatcher(id);
  if (!watcher) return UV_EBADF;
  watcher->KeepAlive(alive);
  return 0;
}

int Close(Environment* environment, int id) {
  environment->CloseWatcher(id);
  return 0;
}

}  // namespace

void ExportWatchers(Exports& exports) {
  exports.Add<Watch>("watcherWatch");
  exports.Add<KeepAlive>("watcherKeepAlive");
  exports.Add<Close>("watcherClose");
  ExportLoopWatchers(exports);
#ifndef _WIN32
  ExportThreadWatchers(exports);
#endif
}

}  // namespace edgewise
