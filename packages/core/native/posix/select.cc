// Without this, macOS refuses descriptors from FD_SETSIZE up.
#define _DARWIN_UNLIMITED_SELECT

#include "posix/select.h"

#include <fcntl.h>
#include <sys/select.h>

#include <cerrno>
#include <type_traits>

namespace edgewise {
namespace {

// An fd_set of any size. The macros for one refuse a descriptor from FD_SETSIZE up.
class DescriptorSet {
 public:
  explicit DescriptorSet(int limit) : words_(std::max(limit, FD_SETSIZE) / kBits + 1) {}

  void Add(int fd) { words_[fd / kBits] |= Word{1} << fd % kBits; }
  bool Has(int fd) const { return words_[fd / kBits] >> fd % kBits & 1; }
  fd_set* get() { return reinterpret_cast<fd_set*>(words_.data()); }

 private:
  using Word = std::make_unsigned_t<fd_mask>;
  static constexpr int kBits = 8 * sizeof(Word);
  std::vector<Word> words_;
};

// In the order of select's parameters.
constexpr int kFlags[] = {kReadable, kWritable, kPriority};

}  // namespace

int Select(std::vector<Probed>& targets, int timeout) {
  int limit = 0;
  for (const Probed& target : targets) {
    // Also keeps a number that was never a descriptor from sizing the sets.
    if (target.fd < 0 || (target.fd >= limit && fcntl(target.fd, F_GETFD) < 0)) return UV_EBADF;
    limit = std::max(limit, target.fd + 1);
  }
  std::vector<DescriptorSet> sets(std::size(kFlags), DescriptorSet(limit));
  for (size_t i = 0; i < sets.size(); i++) {
    for (const Probed& target : targets) {
      if (target.interest & kFlags[i]) sets[i].Add(target.fd);
    }
  }
  timeval time{timeout / 1000, timeout % 1000 * 1000};
  const int found = select(limit, sets[0].get(), sets[1].get(), sets[2].get(), timeout < 0 ? nullptr : &time);
  if (found < 0) return -errno;
  for (Probed& target : targets) {
    target.ready = 0;
    for (size_t i = 0; i < sets.size(); i++) target.ready |= sets[i].Has(target.fd) ? kFlags[i] : 0;
  }
  return found;
}

int SelectNow(int fd) {
  std::vector<Probed> one{{fd, kReadable | kWritable | kPriority}};
  int result;
  do result = Select(one, 0);
  while (result == UV_EINTR);
  return result < 0 ? result : one[0].ready;
}

}  // namespace edgewise
