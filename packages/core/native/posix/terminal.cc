// Translates between a terminal's termios structure and the settings of `configureTerminal`.
#include <sys/ioctl.h>
#include <termios.h>

#include <cstring>

#include "posix/syscall.h"

namespace edgewise {
namespace {

// Mirror src/device/terminal.ts. A negative value leaves a setting as it is.
enum Field { kRaw, kBaudRate, kDataBits, kStopBits, kParity, kFlowControl, kFields };
enum Parity { kNoParity, kEven, kOdd };
enum FlowControl { kNoFlowControl, kHardware, kSoftware };

#ifdef __linux__
// The kernel's termios2, which alone takes any baud rate. Its header clashes with <termios.h>, and musl
// systems often lack it. These are the layout and the numbers of x86, ARM and RISC-V.
struct State {
  tcflag_t c_iflag, c_oflag, c_cflag, c_lflag;
  cc_t c_line, c_cc[19];
  unsigned c_ispeed, c_ospeed;
};
constexpr tcflag_t kRateBits = 0010017, kOtherRate = 0010000, kFixedParity = 010000000000;
// The rates that have a code. Programs that use the older structure, such as stty, can read no others.
constexpr int kCodedRates[] = {0,       50,      75,      110,     134,     150,     200,     300,
                               600,     1200,    1800,    2400,    4800,    9600,    19200,   38400,
                               0,       57600,   115200,  230400,  460800,  500000,  576000,  921600,
                               1000000, 1152000, 1500000, 2000000, 2500000, 3000000, 3500000, 4000000};

int Load(int fd, State& state) {
  return Syscall([&] { return ioctl(fd, _IOR('T', 0x2a, State), &state); });
}

int Store(int fd, State& state) {
  return Syscall([&] { return ioctl(fd, _IOW('T', 0x2b, State), &state); });
}

void SetRate(State& state, int rate) {
  const size_t index = std::find(std::begin(kCodedRates), std::end(kCodedRates), rate) - kCodedRates;
  // With no code of its own, in the upper half, the rate of input follows that of output.
  state.c_cflag &= ~(kRateBits | kRateBits << 16);
  state.c_cflag |= index < 16 ? index : kOtherRate | (index % 16);
  state.c_ispeed = state.c_ospeed = rate;
}
#else
using State = termios;
constexpr tcflag_t kFixedParity = 0;

int Load(int fd, State& state) {
  return Syscall([&] { return tcgetattr(fd, &state); });
}

void SetRate(State& state, int rate) { cfsetspeed(&state, rate); }

int Store(int fd, State& state) {
  const auto store = [&] { return Syscall([&] { return tcsetattr(fd, TCSANOW, &state); }); };
  int result = store();
#ifdef __APPLE__
  // A serial driver takes an unusual rate only through IOSSIOSPEED.
  if (result == UV_EINVAL) {
    speed_t rate = state.c_ospeed;
    SetRate(state, 9600);
    result = store();
    if (result == 0) result = Syscall([&] { return ioctl(fd, _IOW('T', 2, speed_t), &rate); });
  }
#endif
  return result;
}
#endif

constexpr tcflag_t kSizes[] = {CS5, CS6, CS7, CS8};
constexpr tcflag_t kLineEditing = ECHO | ICANON | ISIG | IEXTEN;
constexpr tcflag_t kSoftwareFlow = IXON | IXOFF;

void Switch(tcflag_t& flags, tcflag_t bits, bool on) { flags = on ? flags | bits : flags & ~bits; }

// Unlike cfmakeraw, this leaves the data bits, the parity and the flow control alone.
void SetRaw(State& state, bool raw) {
  Switch(state.c_lflag, kLineEditing, !raw);
  Switch(state.c_oflag, OPOST, !raw);
  Switch(state.c_iflag, ICRNL, !raw);
  if (!raw) return;
  state.c_iflag &= ~(IGNBRK | BRKINT | PARMRK | ISTRIP | INLCR | IGNCR);
  // IXON by itself is not flow control that anyone chose: every terminal starts with it, for Ctrl-S.
  if (!(state.c_iflag & IXOFF)) state.c_iflag &= ~IXON;
  state.c_lflag &= ~ECHONL;
  state.c_cflag |= CREAD;
  state.c_cc[VMIN] = 1;
  state.c_cc[VTIME] = 0;
}

void Change(State& state, const int32_t* fields) {
  if (fields[kRaw] >= 0) SetRaw(state, fields[kRaw]);
  if (fields[kBaudRate] > 0) SetRate(state, fields[kBaudRate]);
  if (const int bits = fields[kDataBits]; bits >= 5 && bits <= 8) {
    state.c_cflag = (state.c_cflag & ~CSIZE) | kSizes[bits - 5];
  }
  if (fields[kStopBits] >= 0) Switch(state.c_cflag, CSTOPB, fields[kStopBits] == 2);
  if (const int parity = fields[kParity]; parity >= 0) {
    state.c_cflag &= ~kFixedParity;
    Switch(state.c_cflag, PARENB, parity != kNoParity);
    Switch(state.c_cflag, PARODD, parity == kOdd);
    Switch(state.c_iflag, INPCK, parity != kNoParity);
  }
  if (const int flow = fields[kFlowControl]; flow >= 0) {
    Switch(state.c_cflag, CRTSCTS, flow == kHardware);
    Switch(state.c_iflag, kSoftwareFlow, flow == kSoftware);
    state.c_iflag &= ~IXANY;
  }
}

void Describe(const State& state, int32_t* fields) {
  const tcflag_t control = state.c_cflag;
  fields[kRaw] = !(state.c_lflag & kLineEditing) && !(state.c_oflag & OPOST);
  fields[kBaudRate] = static_cast<int32_t>(state.c_ospeed);
  fields[kDataBits] = 5 + (std::find(std::begin(kSizes), std::end(kSizes), control & CSIZE) - kSizes);
  fields[kStopBits] = control & CSTOPB ? 2 : 1;
  fields[kParity] = !(control & PARENB) ? kNoParity : control & PARODD ? kOdd : kEven;
  fields[kFlowControl] = control & CRTSCTS ? kHardware : state.c_iflag & IXOFF ? kSoftware : kNoFlowControl;
}

int ReadTerminal(int fd, Bytes saved, Ints fields) {
  if (saved.size < sizeof(State) || fields.size < kFields) return UV_EINVAL;
  State state{};
  if (const int error = Load(fd, state)) return error;
  std::memcpy(saved.data, &state, sizeof(State));
  Describe(state, fields.data);
  return 0;
}

int WriteTerminal(int fd, Bytes saved, Ints fields) {
  if (saved.size < sizeof(State) || fields.size < kFields) return UV_EINVAL;
  State state;
  std::memcpy(&state, saved.data, sizeof(State));
  Change(state, fields.data);
  return Store(fd, state);
}

}  // namespace

void ExportTerminals(Exports& exports) {
  exports.Add<ReadTerminal>("readTerminal");
  exports.Add<WriteTerminal>("writeTerminal");
}

}  // namespace edgewise
