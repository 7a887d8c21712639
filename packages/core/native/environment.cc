#include "environment.h"

#include "watcher.h"

namespace edgewise {

Environment* Environment::Create(napi_env env) {
  auto* environment = new Environment(env);
  napi_add_env_cleanup_hook(
      env, [](void* self) { static_cast<Environment*>(self)->End(); }, environment);
  return environment;
}

int Environment::Own(int fd, Closer closer) {
  if (fd >= 0) descriptors_[fd] = closer;
  return fd;
}

int Environment::AddWatcher(Watcher* watcher) {
  do {
    last_watcher_ = last_watcher_ % INT32_MAX + 1;
  } while (!watchers_.emplace(last_watcher_, watcher).second);
  return last_watcher_;
}

Watcher* Environment::FindWatcher(int id) const {
  const auto found = watchers_.find(id);
  return found == watchers_.end() ? nullptr : found->second;
}

void Environment::CloseWatcher(int id) {
  if (auto node = watchers_.extract(id)) node.mapped()->Close();
}

int Environment::Hold(std::unique_ptr<Resource> resource) {
  do {
    last_resource_ = last_resource_ % INT32_MAX + 1;
  } while (resources_.count(last_resource_) > 0);
  resources_.emplace(last_resource_, std::move(resource));
  return last_resource_;
}

void Environment::End() {
  while (!watchers_.empty()) CloseWatcher(watchers_.begin()->first);
  resources_.clear();
  for (const auto& [fd, closer] : descriptors_) closer(fd);
  Release();
}

void Environment::Retain() {
  users_++;
  // Node waits until such a hook is removed. Deno frees one twice, so only libuv's watchers may add it.
  if (!cleanup_)
    napi_add_async_cleanup_hook(
        env, [](auto, void*) {}, nullptr, &cleanup_);
}

void Environment::Release() {
  if (--users_ > 0) return;
  if (cleanup_) napi_remove_async_cleanup_hook(cleanup_);
  delete this;
}

}  // namespace edgewise
