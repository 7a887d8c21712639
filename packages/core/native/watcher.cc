#include "watcher.h"

namespace edgewise {

int Watcher::Open(Environment* environment, int fd, Callback callback) {
  const napi_env env = environment->env;
  uv_loop_t* loop;
  if (napi_get_uv_event_loop(env, &loop) != napi_ok) return UV_EINVAL;
  auto* watcher = new Watcher(environment, fd);
  if (const int error = InitPollHandle(loop, &watcher->poll_, fd)) {
    delete watcher;
    return error;
  }
  uv_prepare_init(loop, &watcher->starter_);
  for (uv_handle_t* handle : watcher->handles_) handle->data = watcher;
  watcher->KeepAlive(false);
  napi_create_reference(env, callback.function, 1, &watcher->callback_);
  napi_async_init(env, callback.function, ToJs(env, "EDGEWISE_POLL"), &watcher->context_);
  return environment->AddWatcher(watcher);
}

int Watcher::Watch(int interest) {
  events_ = (interest & kReadable ? UV_READABLE : 0) | (interest & kWritable ? UV_WRITABLE : 0) |
            (interest & kPriority ? UV_PRIORITIZED : 0) | (interest & kReadClosed ? UV_DISCONNECT : 0);
  if (events_ != 0) {
    return uv_prepare_start(&starter_,
                            [](uv_prepare_t* starter) { static_cast<Watcher*>(starter->data)->Start(); });
  }
  uv_prepare_stop(&starter_);
  return uv_poll_stop(&poll_);
}

void Watcher::Start() {
  if (IdentifyDescriptor(fd_) == identity_) {
    uv_prepare_stop(&starter_);
    // It fails only if another handle has this descriptor, which the selectors rule out.
    uv_poll_start(&poll_, events_,
                  [](uv_poll_t* poll, int, int) { static_cast<Watcher*>(poll->data)->Notify(); });
  } else {
    Watch(0);
  }
}

void Watcher::KeepAlive(bool alive) {
  for (uv_handle_t* handle : handles_) alive ? uv_ref(handle) : uv_unref(handle);
}

void Watcher::Close() {
  for (uv_handle_t* handle : handles_) {
    uv_close(handle, [](uv_handle_t* closed) { static_cast<Watcher*>(closed->data)->OnHandleClosed(); });
  }
}

void Watcher::OnHandleClosed() {
  if (--open_handles_ > 0) return;
  Environment* environment = environment_;
  {
    // Not before now: the callback may close its own watcher while it runs in this context.
    Napi::HandleScope scope(environment->env);
    napi_async_destroy(environment->env, context_);
    napi_delete_reference(environment->env, callback_);
  }
  delete this;
  environment->Release();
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
