#include "watcher.h"

namespace edgewise {

int Watcher::Open(Environment* environment, int fd, Callback callback) {
  const napi_env env = environment->env;
  uv_loop_t* loop;
  if (napi_get_uv_event_loop(env, &loop) != napi_ok) return UV_EINVAL;
  auto* watcher = new Watcher(environment);
  if (const int error = InitPollHandle(loop, &watcher->poll_, fd)) {
    delete watcher;
    return error;
  }
  watcher->poll_.data = watcher;
  watcher->KeepAlive(false);
  napi_create_reference(env, callback.function, 1, &watcher->callback_);
  napi_async_init(env, callback.function, ToJs(env, "EDGEWISE_POLL"), &watcher->context_);
  return environment->AddWatcher(watcher);
}

int Watcher::Watch(int interest) {
  const int events = (interest & kReadable ? UV_READABLE : 0) | (interest & kWritable ? UV_WRITABLE : 0) |
                     (interest & kPriority ? UV_PRIORITIZED : 0) |
                     // libuv passes on an error or hang-up only while it watches for something.
                     (interest & (kReadClosed | kHup) ? UV_DISCONNECT : 0);
  if (events == 0) return uv_poll_stop(&poll_);
  return uv_poll_start(&poll_, events,
                       [](uv_poll_t* poll, int, int) { static_cast<Watcher*>(poll->data)->Notify(); });
}

void Watcher::KeepAlive(bool alive) { alive ? uv_ref(handle()) : uv_unref(handle()); }

void Watcher::Close() {
  uv_close(handle(), [](uv_handle_t* closed) {
    auto* watcher = static_cast<Watcher*>(closed->data);
    Environment* environment = watcher->environment_;
    {
      // Not before now: the callback may close its own watcher while it runs in this context.
      Napi::HandleScope scope(environment->env);
      napi_async_destroy(environment->env, watcher->context_);
      napi_delete_reference(environment->env, watcher->callback_);
    }
    delete watcher;
    environment->Release();
  });
}

void Watcher::Notify() {
  const napi_env env = environment_->env;
  Napi::HandleScope scope(env);
  napi_value callback, exception;
  if (napi_get_reference_value(env, callback_, &callback) != napi_ok) return;
  if (napi_make_callback(env, context_, callback, callback, 0, nullptr, nullptr) == napi_ok) return;
  // The ticks that run after the callback are inside the call, so a user's uncaught exception ends here.
  bool pending = false;
  napi_is_exception_pending(env, &pending);
  if (pending && napi_get_and_clear_last_exception(env, &exception) == napi_ok) {
    napi_fatal_exception(env, exception);
  }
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
  exports.Add<Watcher::Open>("watcherOpen");
  exports.Add<Watch>("watcherWatch");
  exports.Add<KeepAlive>("watcherKeepAlive");
  exports.Add<Close>("watcherClose");
}

}  // namespace edgewise
