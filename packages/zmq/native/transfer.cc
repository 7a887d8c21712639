// Moves many messages per call.
//
// Each frame has a descriptor: its length shifted left by two, with kMore and kSeparate. Small frames lie one
// after another, in `staged` on the way out and in a slab on the way in. The others are separate: each is a
// Buffer in the array `separate`. So are the frames of a message so long that the descriptors run out. A
// separate frame's descriptor has no length, and has kLent if libzmq is to read the Buffer in place.
#include <cstring>

#include "blocks.h"
#include "environment.h"
#include "loans.h"

namespace edgewise {
namespace {

constexpr int kMore = 1, kSeparate = 2, kLent = 4;
// A frame up to this size is copied into a slab, which costs less than a Buffer with a finalizer.
constexpr size_t kLargestCopied = 8 * 1024;
// A frame below this size may be a slice of its connection's read buffer, and would keep all of that from
// being freed. So it is copied too. libzmq could copy every message itself, but that slows the row
// zmq-receive-64 by a fifth.
constexpr size_t kSmallestLent = 64 * 1024;
constexpr size_t kSeparateBytesPerBatch = 256 * 1024;

// Lends a frame's memory to a Buffer. Returns whether that now owns the frame.
bool Lend(napi_env env, const Frame& frame, napi_value& buffer) {
  auto* owned = new Frame(frame);
  const auto release = [](napi_env, void*, void* hint) {
    zmq.msg_close(static_cast<Frame*>(hint));
    delete static_cast<Frame*>(hint);
  };
  const napi_status status =
      napi_create_external_buffer(env, zmq.msg_size(owned), zmq.msg_data(owned), release, owned, &buffer);
  // On a generic failure Node has got as far as to take on the finalizer.
  if (status == napi_ok || status == napi_generic_failure) return true;
  delete owned;
  return false;
}

// Appends a frame that has, for each name, "=" and the property's value if there is one, and then a zero
// byte.
int AppendProperties(Message& message, const std::vector<std::string>& names) {
  std::string values;
  for (const std::string& name : names) {
    if (const char* value = zmq.msg_gets(&message.frames.back(), name.c_str()))
      values.append("=").append(value);
    values.push_back('\0');
  }
  Frame frame;
  if (zmq.msg_init_size(&frame, values.size()) < 0) return -ENOMEM;
  std::memcpy(zmq.msg_data(&frame), values.data(), values.size());
  message.frames.push_back(frame);
  return 0;
}

// Lays out received frames for JavaScript.
class Unloader {
 public:
  Unloader(Environment& environment, Bytes slab) : environment_(environment), slab_(slab) {}
  // Closing a frame counts down references that libzmq's I/O thread is counting up. When all are closed at
  // once, that cache line changes hands less often.
  ~Unloader() { environment_.spent.Clear(); }

  int count() const { return static_cast<int>(count_); }

  bool HasRoom() const {
    return used_ + kLargestCopied <= slab_.size && count_ < environment_.descriptors.size / 2 &&
           separate_bytes_ < kSeparateBytesPerBatch;
  }

  // The routing id or the group of a draft socket goes first, as a frame of its own.
  void Add(Message& message, Label label) {
    Frame& first = message.frames.front();
    if (label == kRoutingId) {
      const uint32_t id = zmq.msg_routing_id(&first);
      Copy(&id, sizeof id, kMore);
    } else if (label == kGroup) {
      Copy(zmq.msg_group(&first), std::strlen(zmq.msg_group(&first)), kMore);
    }
    for (Frame& frame : message.frames) {
      const int more = &frame == &message.frames.back() ? 0 : kMore;
      const size_t size = zmq.msg_size(&frame);
      if (size <= kLargestCopied && used_ + size <= slab_.size && count_ < environment_.descriptors.size) {
        Copy(zmq.msg_data(&frame), size, more);
      } else {
        AddSeparate(frame, size, more);
      }
      environment_.spent.frames.push_back(frame);
    }
    message.frames.clear();
  }

 private:
  void Copy(const void* data, size_t size, int more) {
    std::memcpy(slab_.data + used_, data, size);
    used_ += (size + 7) & ~size_t{7};
    environment_.descriptors.data[count_++] = static_cast<int>(size << 2) | more;
  }

  void AddSeparate(Frame& frame, size_t size, int more) {
    const napi_env env = environment_.env;
    napi_value buffer = nullptr;
    // Over inproc, the subscribers of one publisher share a frame's memory, and one might write to it.
    if (size >= kSmallestLent && !zmq.msg_get(&frame, kShared) && Lend(env, frame, buffer)) {
      zmq.msg_init(&frame);
    } else {
      napi_create_buffer_copy(env, size, zmq.msg_data(&frame), nullptr, &buffer);
    }
    // A frame too large for a Buffer leaves a hole, and must not cost the rest of the batch.
    if (buffer)
      napi_set_element(env, environment_.Separate(), separate_count_, buffer);
    else
      napi_get_and_clear_last_exception(env, &buffer);
    separate_count_++;
    separate_bytes_ += size;
    if (count_ < environment_.descriptors.size) environment_.descriptors.data[count_] = kSeparate | more;
    count_++;
  }

  Environment& environment_;
  const Bytes slab_;
  size_t used_ = 0, count_ = 0, separate_bytes_ = 0;
  uint32_t separate_count_ = 0;
};

// Reads the frames that JavaScript has staged.
class Loader {
 public:
  Loader(Environment& environment, size_t count) : environment_(environment), count_(count) {}

  bool done() const { return index_ == count_; }

  // Sends the next message, or leaves what it has built of it in `socket.outgoing`.
  int SendNext(Socket& socket) {
    Message& message = socket.outgoing;
    int result = Build(message, socket.label);
    if (result == 0) result = socket.Offer(message);
    if (result < 0) return result;
    for (const auto& [index, bytes] : unfilled_) Fill(message.frames[index], bytes);
    unfilled_.clear();
    socket.Finish(message);
    return 0;
  }

 private:
  int Build(Message& message, Label kind) {
    Bytes label, bytes;
    const bool labelled = kind == kRoutingId || kind == kGroup;
    if (labelled && !Read(label)) return -EINVAL;
    do {
      if (!Read(bytes)) return -EINVAL;
      Frame frame;
      if ((lent_ ? InitLoan(frame, environment_.env, separate_, bytes) : InitFrame(frame, bytes.size)) < 0)
        return -ENOMEM;
      message.frames.push_back(frame);
      if (lent_) continue;
      // A send to a full peer is tried again and again, so its large frames are copied only once it is
      // accepted.
      if (kind == kPeerFrame && separate_ && message.frames.size() > 1) {
        unfilled_.emplace_back(message.frames.size() - 1, bytes);
      } else {
        Fill(message.frames.back(), bytes);
      }
    } while (more_);
    return labelled && Attach(message.frames.front(), kind, label) < 0 ? -EINVAL : 0;
  }

  static void Fill(Frame& frame, Bytes bytes) {
    if (bytes.size > 0) std::memcpy(zmq.msg_data(&frame), bytes.data, bytes.size);
  }

  static int Attach(Frame& frame, Label kind, Bytes label) {
    if (kind == kGroup)
      return zmq.msg_set_group(&frame, std::string(label.data, label.data + label.size).c_str());
    uint32_t id;
    if (label.size != sizeof id) return -1;
    std::memcpy(&id, label.data, sizeof id);
    return zmq.msg_set_routing_id(&frame, id);
  }

  bool Read(Bytes& bytes) {
    if (done()) return false;
    const Ints& descriptors = environment_.descriptors;
    const uint32_t descriptor = index_ < descriptors.size ? descriptors.data[index_] : kSeparate | kMore;
    more_ = ++index_ < count_ && (descriptor & kMore);
    // Loans are kept in one list, which only the main thread may use.
    lent_ = (descriptor & kSeparate) && (descriptor & kLent) && environment_.main_thread;
    separate_ = nullptr;
    if (descriptor & kSeparate) return ReadSeparate(bytes);
    bytes = {environment_.staged.data + used_, descriptor >> 2};
    used_ += bytes.size;
    return used_ <= environment_.staged.size;
  }

  bool ReadSeparate(Bytes& bytes) {
    const napi_env env = environment_.env;
    void* data = nullptr;
    const bool found =
        napi_get_element(env, environment_.Separate(), separate_count_++, &separate_) == napi_ok &&
        napi_get_typedarray_info(env, separate_, nullptr, &bytes.size, &data, nullptr, nullptr) == napi_ok;
    bytes.data = static_cast<uint8_t*>(data);
    return found;
  }

  Environment& environment_;
  const size_t count_;
  // The array that the frame last read is in, unless it was staged.
  napi_value separate_ = nullptr;
  std::vector<std::pair<size_t, Bytes>> unfilled_;
  size_t index_ = 0, used_ = 0;
  uint32_t separate_count_ = 0;
  bool more_ = false, lent_ = false;
};

// Returns the number of frames, of at most `limit` messages. An error after the first shows at the next call.
int Receive(Environment* environment, int id, int limit, Slice slab) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -EBADF;
  const DraftLock lock = socket->Lock();
  Unloader unloader(*environment, slab);
  int result = 0;
  while (limit-- > 0 && unloader.HasRoom() && (result = socket->Fetch()) == 0) {
    if (!socket->properties.empty() && (result = AppendProperties(socket->incoming, socket->properties)))
      break;
    unloader.Add(socket->incoming, socket->label);
  }
  return unloader.count() > 0 ? unloader.count() : result;
}

// Returns the number of messages sent. An error after the first shows at the next call.
int Send(Environment* environment, int id, int frames) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -EBADF;
  Loader loader(*environment, frames);
  const DraftLock lock = socket->Lock();
  socket->CatchUp();
  int sent = 0, result = 0;
  while (!loader.done() && (result = loader.SendNext(*socket)) == 0) sent++;
  socket->outgoing.Clear();
  return sent > 0 ? sent : result;
}

// Sends the start of `staged` as a message of one frame, with none of the Loader's bookkeeping. Returns 1.
int SendFrame(Environment* environment, int id, int size) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -EBADF;
  if (static_cast<size_t>(size) > environment->staged.size) return -EINVAL;
  Frame frame;
  if (zmq.msg_init_size(&frame, size) < 0) return -ENOMEM;
  std::memcpy(zmq.msg_data(&frame), environment->staged.data, size);
  const DraftLock lock = socket->Lock();
  socket->CatchUp();
  const int result = socket->DeliverFrame(frame);
  if (result == 0) return 1;
  zmq.msg_close(&frame);
  return result;
}

int CountLoans(Environment* environment) { return environment->main_thread ? CollectLoans() : 0; }

enum Stop { kLimitReached, kSourceEmpty, kTargetFull, kTargetRefused, kCaptureFull };

// Moves up to `limit` messages. Returns how many, shifted left by three bits, with the reason for stopping in
// those bits. A message that the target refuses stays in the source.
int Forward(Environment* environment, int source_id, int target_id, int capture_id, int limit) {
  Socket* source = environment->sockets.Find(source_id);
  Socket* target = environment->sockets.Find(target_id);
  Socket* capture = environment->sockets.Find(capture_id);
  if (!source || !target) return -EBADF;
  target->CatchUp();
  if (capture) capture->CatchUp();
  int moved = 0;
  const auto stop = [&](int result, Stop reason) { return result == -EAGAIN ? moved << 3 | reason : result; };
  for (;; moved++) {
    if (capture && !capture->captured.empty()) {
      if (const int result = capture->Deliver(capture->captured)) return stop(result, kCaptureFull);
    }
    if (moved >= limit) return stop(-EAGAIN, kLimitReached);
    if (const int result = source->Fetch()) return stop(result, kSourceEmpty);
    if (capture) {
      for (Frame& frame : source->incoming.frames) {
        Frame& copy = capture->captured.frames.emplace_back();
        zmq.msg_init(&copy);
        zmq.msg_copy(&copy, &frame);
      }
    }
    if (const int result = target->Deliver(source->incoming)) {
      if (capture) capture->captured.Clear();
      return stop(-EAGAIN, result == -EAGAIN ? kTargetFull : kTargetRefused);
    }
  }
}

}  // namespace

void ExportTransfer(Exports& exports) {
  exports.Add<Receive>("receive");
  exports.Add<Send>("send");
  exports.Add<SendFrame>("sendFrame");
  exports.Add<CountLoans>("collectLoans");
  exports.Add<KibInFlight>("kibInFlight");
  exports.Add<Forward>("forward");
}

}  // namespace edgewise
