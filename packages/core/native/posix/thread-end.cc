// What a thread owns, beside plain descriptors, that must be given up when it ends without running any more
// JavaScript.
#include <sys/stat.h>

#include "posix/syscall.h"
#include "watcher.h"

namespace edgewise {
namespace {

// The file of a bound Unix socket. The open socket pins the inode, so no other file can have its number.
class SocketFile : public Resource {
 public:
  explicit SocketFile(const std::string& path) : Resource(Kind::kSocketFile), path_(path) {}

  // A process that has dropped its privileges may have to leave the file.
  ~SocketFile() override {
    if (identity_ != Identity() && Identify() == identity_) unlink(path_.c_str());
  }

 private:
  Identity Identify() const {
    struct stat status;
    if (lstat(path_.c_str(), &status) < 0 || !S_ISSOCK(status.st_mode)) return {};
    return {status.st_dev, status.st_ino};
  }

  const std::string path_;
  const Identity identity_ = Identify();
};

int OwnSocketFile(Environment* environment, const std::string& path) {
  return environment->Hold(std::make_unique<SocketFile>(path));
}

// A Worker closes the numbers that it got from fs.open after the addons' hooks have run, and does not tell
// which they are. So the hook closes only the file, by putting a placeholder under its number. When the
// thread exits, a number that still names the placeholder is one that Node has left. No other can name it.
class Placeholder {
 public:
  ~Placeholder() {
    for (const int fd : numbers_) {
      if (IdentifyDescriptor(fd) == IdentifyDescriptor(fd_)) CloseDescriptor(fd);
    }
    if (fd_ >= 0) CloseDescriptor(fd_);
  }

  // A failure leaves the file open: that is a leak at worst, while closing twice can cost another its file.
  int PutUnder(int fd) {
    if (fd_ < 0) {
      int ends[2];
      if (pipe(ends) < 0) return -errno;
      CloseDescriptor(ends[1]);
      fd_ = Prepare(ends[0]);
    }
    if (const int result = Syscall([&] { return dup2(fd_, fd); }); result < 0) return result;
    numbers_.push_back(Prepare(fd));
    return 0;
  }

 private:
  int fd_ = -1;
  std::vector<int> numbers_;
};

int CloseAfterNode(int fd) {
  thread_local Placeholder placeholder;
  return placeholder.PutUnder(fd);
}

int OwnWithNode(Environment* environment, int fd) { return environment->Own(fd, CloseAfterNode); }

}  // namespace

void ExportThreadEnd(Exports& exports) {
  exports.Add<OwnSocketFile>("ownSocketFile");
  exports.Add<OwnWithNode>("ownWithNode");
}

}  // namespace edgewise
