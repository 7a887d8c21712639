#include "environment.h"
#include "threads/directory.h"
#include "threads/doorbell.h"

namespace edgewise {
namespace {

// A thread that is ringing shares it, so its descriptor cannot be closed and reused under that thread.
struct Bell {
  std::mutex mutex;
  Doorbell doorbell;
};

struct Waker : Resource {
  static constexpr Kind kKind = Kind::kWaker;

  explicit Waker(const std::string& key) : Resource(kKind), key(key) {}
  ~Waker() override { Directory<Bell>::Get().Remove(key); }

  const std::string key;
  const std::shared_ptr<Bell> bell = std::make_shared<Bell>();
};

int Open(Environment* environment, const std::string& key, Ints out) {
  auto waker = std::make_unique<Waker>(key);
  if (const int error = waker->bell->doorbell.Open(environment->portable, out)) return error;
  Directory<Bell>::Get().Add(key, waker->bell);
  return environment->Hold(std::move(waker));
}

int Ring(const std::string& key) {
  if (const auto bell = Directory<Bell>::Get().Find(key)) {
    const std::lock_guard lock(bell->mutex);
    bell->doorbell.Ring();
  }
  return 0;
}

int Drain(Environment* environment, int id) {
  const Waker* waker = environment->Find<Waker>(id);
  if (!waker) return UV_EBADF;
  const std::lock_guard lock(waker->bell->mutex);
  waker->bell->doorbell.Drain();
  return 0;
}

}  // namespace

void ExportWakers(Exports& exports) {
  exports.Add<Open>("wakerOpen");
  exports.Add<Ring>("wakerRing");
  exports.Add<Drain>("wakerDrain");
}

}  // namespace edgewise
