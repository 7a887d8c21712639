// What one JavaScript thread has open. JavaScript knows sockets and contexts by number, never by pointer.
#pragma once

#include <utility>
#include <vector>

#include "context.h"
#include "socket.h"

namespace edgewise {

template <typename T>
class Table {
 public:
  int Add(T* item) {
    if (free_.empty()) {
      items_.push_back(item);
      return size() - 1;
    }
    const int id = free_.back();
    free_.pop_back();
    items_[id] = item;
    return id;
  }

  T* Find(int id) const { return id >= 0 && id < size() ? items_[id] : nullptr; }

  T* Take(int id) {
    T* item = Find(id);
    if (!item) return nullptr;
    items_[id] = nullptr;
    free_.push_back(id);
    return item;
  }

  int size() const { return static_cast<int>(items_.size()); }

 private:
  std::vector<T*> items_;
  std::vector<int> free_;
};

class Environment {
 public:
  // Adds the staging area to `exports`. Null if the thread is being terminated.
  static Environment* Create(napi_env env, napi_value exports);
  // Closes what the calling thread has open.
  static void EndCurrent();

  const napi_env env;
  bool main_thread = false;
  Table<Context> contexts;
  Table<Socket> sockets;

  // The staging area, which spares each call the cost of passing arrays. See transfer.cc.
  Bytes staged;
  Ints descriptors;
  napi_value Separate() const;

  // The frames that a receive has copied out, and has yet to close. Empty between calls.
  Message spent;

 private:
  explicit Environment(napi_env env) : env(env) {}
  bool Share(napi_value exports);
  void End();

  // Strong, so that the memory behind `staged` and `descriptors` stays.
  napi_ref references_[3] = {};
};

}  // namespace edgewise
