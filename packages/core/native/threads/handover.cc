// A descriptor on its way to another thread. Either thread can end at any moment, so it always has
// exactly one owner: the offer, until one thread's claim takes it out of the directory.
#include "environment.h"
#include "threads/directory.h"

namespace edgewise {
namespace {

struct Offered {
  int fd;
};

struct Handover : Resource {
  static constexpr Kind kKind = Kind::kHandover;

  explicit Handover(const std::string& key) : Resource(kKind), key(key) {}
  ~Handover() override {
    if (const auto offered = Directory<Offered>::Get().Remove(key)) CloseDescriptor(offered->fd);
  }

  const std::string key;
};

int Offer(Environment* environment, const std::string& key, int fd) {
  if (!environment->Disown(fd)) return UV_EBADF;
  Directory<Offered>::Get().Add(key, std::make_shared<Offered>(Offered{fd}));
  return environment->Hold(std::make_unique<Handover>(key));
}

int Claim(Environment* environment, const std::string& key) {
  const auto offered = Directory<Offered>::Get().Remove(key);
  return offered ? environment->Own(offered->fd) : UV_ENOENT;
}

}  // namespace

void ExportHandovers(Exports& exports) {
  exports.Add<Offer>("handoverOffer");
  exports.Add<Claim>("handoverClaim");
}

}  // namespace edgewise
