// The watcher that is a uv_poll_t. Only Node has all of libuv.
//
// libuv hands a started uv_poll_t to the kernel just before its loop sleeps, and aborts if by then the
// descriptor is closed or names a file that cannot be watched. So a watcher starts in the prepare phase,
// after which no JavaScript runs, and only if the descriptor is still the one that it was opened for.
#include "watcher.h"

namespace edgewise {
namespace {

class LoopWatcher final : public Watcher {
 public:
  // Returns the new watcher's id, or an error.
  static int Open(Environment* environment, int fd, Callback callback) {
    const napi_env env = environment->env;
    uv_loop_t* loop;
    if (napi_get_uv_event_loop(env, &loop) != napi_ok) return UV_EINVAL;
    auto* watcher = new LoopWatcher(environment, fd);
    if (const int error = InitPollHandle(loop, &watcher->poll_, fd)) {
      delete watcher;
      return error;
    }
    uv_prepare_init(loop, &watcher->starter_);
    for (uv_handle_t* handle : watcher->handles_) handle->data = watcher;
    watcher->KeepAlive(false);
    napi_create_reference(env, callback.function, 1, &watcher->callback_);
    napi_async_init(env, callback.function, ToJs(env, "EDGEWISE_POLL"), &watcher->context_);
    environment->Retain();
    return environment->AddWatcher(watcher);
  }

  int Watch(int interest) override {
    events_ = (interest & kReadable ? UV_READABLE : 0) | (interest & kWritable ? UV_WRITABLE : 0) |
              (interest & kReadClosed ? UV_DISCONNECT : 0);
    if (events_ != 0) return uv_prepare_start(&starter_, [](uv_prepare_t* starter) { Of(starter).Start(); });
    uv_prepare_stop(&starter_);
    return uv_poll_stop(&poll_);
  }

  void KeepAlive(bool alive) override {
    for (uv_handle_t* handle : handles_) alive ? uv_ref(handle) : uv_unref(handle);
  }

  void Close() override {
    for (uv_handle_t* handle : handles_) {
      uv_close(handle, [](uv_handle_t* closed) { Of(closed).OnHandleClosed(); });
    }
  }

 private:
  LoopWatcher(Environment* environment, int fd)
      : environment_(environment), fd_(fd), identity_(IdentifyDescriptor(fd)) {}

  template <typename Handle>
  static LoopWatcher& Of(Handle* handle) {
    return *static_cast<LoopWatcher*>(handle->data);
  }

  void Start() {
    if (IdentifyDescriptor(fd_) == identity_) {
      uv_prepare_stop(&starter_);
      // It fails only if another handle has this descriptor, which the selectors rule out.
      uv_poll_start(&poll_, events_, [](uv_poll_t* poll, int, int) { Of(poll).Notify(); });
    } else {
      Watch(0);
    }
  }

  void Notify() { CallWatcher(environment_->env, context_, callback_); }

  void OnHandleClosed() {
    if (--open_handles_ > 0) return;
    Environment* environment = environment_;
    {
      // The context is destroyed only now, because the callback may close its own watcher while it runs in
      // it.
      Napi::HandleScope scope(environment->env);
      napi_async_destroy(environment->env, context_);
      napi_delete_reference(environment->env, callback_);
    }
    delete this;
    environment->Release();
  }

  uv_poll_t poll_;
  uv_prepare_t starter_;
  uv_handle_t* const handles_[2] = {reinterpret_cast<uv_handle_t*>(&poll_),
                                    reinterpret_cast<uv_handle_t*>(&starter_)};
  int open_handles_ = 2;
  Environment* const environment_;
  const int fd_;
  const Identity identity_;
  int events_ = 0;
  napi_ref callback_ = nullptr;
  napi_async_context context_ = nullptr;
};

}  // namespace

void ExportLoopWatchers(Exports& exports) { exports.Add<LoopWatcher::Open>("watcherOpen"); }

}  // namespace edgewise
