#include "posix/waiting-thread.h"

#include <signal.h>

namespace edgewise {
namespace {

void CloseEnds(const WakeFlagEnds& ends) {
  CloseDescriptor(ends.read);
  if (ends.write != ends.read) CloseDescriptor(ends.write);
}

}  // namespace

int WaitingThread::Start(Environment* environment, OnReady on_ready) {
  const Share self(new WaitingThread(environment, on_ready));
  if (const int error = OpenWakeFlag(environment->portable, self->interruption_)) return error;
  if (const int error = self->Launch(self)) {
    CloseEnds(self->interruption_);
    return error;
  }
  environment->waiting_thread = self;
  return 0;
}

int WaitingThread::Launch(const Share& self) {
  const napi_env env = environment_->env;
  // Runtimes differ in whether finalizers or hooks run first at a thread's end. So each of the two holds a
  // reference to this object.
  const auto finalize = [](napi_env, void* share, void*) { StopShared(share); };
  const auto deliver = [](napi_env live, napi_value, void* context, void*) {
    if (live) static_cast<WaitingThread*>(context)->Deliver();
  };
  auto share = std::make_unique<Share>(self);
  if (napi_create_threadsafe_function(env, nullptr, nullptr, ToJs(env, "EDGEWISE_POLL"), 0, 1, share.get(),
                                      finalize, this, deliver, &wake_) != napi_ok) {
    return UV_ENOTSUP;
  }
  share.release();
  napi_unref_threadsafe_function(env, wake_);

  const auto run = [](void* thread) -> void* {
    static_cast<WaitingThread*>(thread)->Run();
    return nullptr;
  };
  // The new thread inherits the mask, and so leaves every signal to the runtime's own threads.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  running_ = true;
  const int error = pthread_create(&thread_, nullptr, run, this);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (error) {
    running_ = false;
    napi_release_threadsafe_function(wake_, napi_tsfn_release);
    return -error;
  }
  napi_add_env_cleanup_hook(env, StopShared, new Share(self));
  return 0;
}

void WaitingThread::Watch(int id, Probed target) {
  const std::lock_guard lock(mutex_);
  // If the thread goes on waiting for what is no longer wanted, that costs one idle wake at most.
  if (target.interest == 0) {
    wanted_.erase(id);
  } else {
    wanted_[id] = target;
    Interrupt();
  }
}

void WaitingThread::Forget(int id) {
  std::unique_lock lock(mutex_);
  wanted_.erase(id);
  const auto let_go = [&] { return !std::binary_search(waited_on_.begin(), waited_on_.end(), id); };
  if (let_go()) return;
  Interrupt();
  changed_.wait(lock, let_go);
}

void WaitingThread::KeepAlive(bool alive) {
  keeping_alive_ += alive ? 1 : -1;
  if (!running_ || keeping_alive_ != (alive ? 1 : 0)) return;
  (alive ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(environment_->env, wake_);
}

void WaitingThread::Run() {
  std::vector<Probed> targets;
  std::unique_lock lock(mutex_);
  while (running_) {
    targets.clear();
    for (const auto& [id, target] : wanted_) {
      waited_on_.push_back(id);
      targets.push_back(target);
    }
    targets.push_back({interruption_.read, kReadable});
    waiting_ = true;
    lock.unlock();
    // The system is short of memory or of room, which may pass.
    if (Probe(targets, -1) < 0) Pause(10);
    lock.lock();
    waiting_ = false;
    if (std::exchange(interrupted_, false)) ClearWakeFlag(interruption_);
    for (size_t i = 0; i < waited_on_.size(); i++) {
      if (targets[i].ready != 0 && wanted_.count(waited_on_[i]) > 0) found_.push_back(waited_on_[i]);
    }
    waited_on_.clear();
    changed_.notify_all();
    if (found_.empty() || !running_) continue;
    lock.unlock();
    const napi_status status = napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking);
    lock.lock();
    if (status != napi_ok) return;
    changed_.wait(lock, [&] { return found_.empty() || !running_; });
  }
}

void WaitingThread::Deliver() {
  // The thread rests, and so leaves `found_` alone. A callback can stop or close any watcher.
  for (const int id : found_) {
    if (running_ && wanted_.count(id) > 0) on_ready_(environment_, id);
  }
  {
    const std::lock_guard lock(mutex_);
    found_.clear();
  }
  changed_.notify_all();
}

void WaitingThread::Interrupt() {
  if (waiting_ && !std::exchange(interrupted_, true)) SetWakeFlag(interruption_);
}

void WaitingThread::StopShared(void* share) {
  const std::unique_ptr<Share> owned(static_cast<Share*>(share));
  (*owned)->Stop();
}

void WaitingThread::Stop() {
  {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(running_, false)) return;
    Interrupt();
  }
  changed_.notify_all();
  pthread_join(thread_, nullptr);
  CloseEnds(interruption_);
}

}  // namespace edgewise
