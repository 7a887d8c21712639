#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

namespace edgewise {

// Where any thread finds a T by its key. A key that is stale or made up finds nothing.
template <typename T>
class Directory {
 public:
  // Never destroyed: process.exit() runs static destructors while other threads may be inside.
  static Directory& Get() {
    static auto* const directory = new Directory;
    return *directory;
  }

  void Add(const std::string& key, std::shared_ptr<T> item) {
    const std::lock_guard lock(mutex_);
    items_.emplace(key, std::move(item));
  }

  std::shared_ptr<T> Find(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto found = items_.find(key);
    return found == items_.end() ? nullptr : found->second;
  }

  std::shared_ptr<T> Remove(const std::string& key) {
    const std::lock_guard lock(mutex_);
    auto node = items_.extract(key);
    return node ? std::move(node.mapped()) : nullptr;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<std::string, std::shared_ptr<T>> items_;
};

}  // namespace edgewise
