#include "environment.h"
#include "threads/directory.h"
#include "threads/wake-flag.h"

namespace edgewise {
namespace {

// A thread that is setting the flag holds a reference to it, so that its descriptor cannot be closed and
// reused meanwhile.
struct SharedFlag {
  std::mutex mutex;
  WakeFlag flag;
};

struct Waker : Resource {
  static constexpr Kind kKind = Kind::kWaker;

  explicit Waker(const std::string& key) : Resource(kKind), key(key) {}
  ~Waker() override { Directory<SharedFlag>::Get().Remove(key); }

  const std::string key;
  const std::shared_ptr<SharedFlag> shared = std::make_shared<SharedFlag>();
};

int Open(Environment* environment, const std::string& key, Ints out) {
  auto waker = std::make_unique<Waker>(key);
  if (const int error = waker->shared->flag.Open(environment->portable, out)) return error;
  Directory<SharedFlag>::Get().Add(key, waker->shared);
  return environment->Hold(std::move(waker));
}

int Set(const std::string& key) {
  if (const auto shared = Directory<SharedFlag>::Get().Find(key)) {
    const std::lock_guard lock(shared->mutex);
    shared->flag.Set();
  }
  return 0;
}

int Clear(Environment* environment, int id) {
  const Waker* waker = environment->Find<Waker>(id);
  if (!waker) return UV_EBADF;
  const std::lock_guard lock(waker->shared->mutex);
  waker->shared->flag.Clear();
  return 0;
}

}  // namespace

void ExportWakers(Exports& exports) {
  exports.Add<Open>("wakerOpen");
  exports.Add<Set>("wakerSet");
  exports.Add<Clear>("wakerClear");
}

}  // namespace edgewise
