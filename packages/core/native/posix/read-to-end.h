#pragma once

#include <poll.h>
#include <sys/stat.h>
#include <termios.h>

#include <cstdlib>

#include "posix/syscall.h"

namespace edgewise {

// Makes a read that gives 0 at the end of input, and only then.
template <typename Call>
int ReadToEnd(int fd, Call call) {
  const int result = Syscall(call);
  // The master side of a pseudo-terminal reports the end as EIO.
  char name[128];
  if (result == UV_EIO && ptsname_r(fd, name, sizeof(name)) == 0) return 0;
#ifdef __linux__
  // Outside line mode, a terminal whose VMIN is 0 reads as empty at each pause. One that has hung up has no
  // settings to get.
  termios mode;
  if (result == 0 && tcgetattr(fd, &mode) == 0 && !(mode.c_lflag & ICANON)) return UV_EAGAIN;
  // A FIFO reads as ended whenever it has no writer, but hangs up only once it has had one.
  struct stat status;
  pollfd state{fd, POLLIN, 0};
  if (result == 0 && fstat(fd, &status) == 0 && S_ISFIFO(status.st_mode)) {
    if (Syscall([&] { return poll(&state, 1, 0); }) == 0) return UV_EAGAIN;
    if (state.revents & POLLIN) return Syscall(call);
  }
#endif
  return result;
}

}  // namespace edgewise
