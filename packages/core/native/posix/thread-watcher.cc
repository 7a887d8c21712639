// The watcher that needs no libuv: for Bun and Deno, and for what libuv cannot watch on macOS.
#include "posix/waiting-thread.h"
#include "watcher.h"

namespace edgewise {
namespace {

class ThreadWatcher final : public Watcher {
 public:
  // Returns the new watcher's id, or an error.
  static int Open(Environment* environment, int fd, Callback callback) {
    if (IdentifyDescriptor(fd) == Identity()) return UV_EBADF;
    if (!environment->waiting_thread) {
      if (const int error = WaitingThread::Start(environment, Notify)) return error;
    }
    auto* watcher = new ThreadWatcher(environment, fd);
    napi_create_reference(environment->env, callback.function, 1, &watcher->callback_);
    return watcher->id_ = environment->AddWatcher(watcher);
  }

  int Watch(int interest) override {
    environment_->waiting_thread->Watch(id_, {fd_, interest});
    return 0;
  }

  void KeepAlive(bool alive) override {
    if (std::exchange(alive_, alive) != alive) environment_->waiting_thread->KeepAlive(alive);
  }

  void Close() override {
    KeepAlive(false);
    environment_->waiting_thread->Forget(id_);
    napi_delete_reference(environment_->env, callback_);
    delete this;
  }

 private:
  ThreadWatcher(Environment* environment, int fd) : environment_(environment), fd_(fd) {}

  static void Notify(Environment* environment, int id) {
    const auto* watcher = static_cast<ThreadWatcher*>(environment->FindWatcher(id));
    CallWatcher(environment->env, nullptr, watcher->callback_);
  }

  Environment* const environment_;
  const int fd_;
  int id_ = 0;
  bool alive_ = false;
  napi_ref callback_ = nullptr;
};

}  // namespace

void ExportThreadWatchers(Exports& exports) { exports.Add<ThreadWatcher::Open>("threadWatcherOpen"); }

}  // namespace edgewise
