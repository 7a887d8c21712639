// Moves many messages per call.
//
// Each frame has a descriptor: its length shifted left by two, with kMore and kLoose. Small frames lie one
// after another, in `staged` on the way out and in a slab on the way in. The others are loose: each is a
// Buffer in the array `loose`. So are the frames of a message so long that the descriptors run out.
#include <cstring>

#include "blocks.h"
#include "environment.h"

namespace edgewise {
namespace {

constexpr int kMore = 1, kLoose = 2;
// Up to here a copy costs less than a finalizer.
constexpr size_t kLargestCopied = 8 * 1024;
constexpr size_t kLooseBytesPerBatch = 256 * 1024;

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
           loose_bytes_ < kLooseBytesPerBatch;
  }

  // The routing id or the group of a draft socket goes first, as a frame of its own.
  void Add(Message& message, int type) {
    Frame& first = message.frames.front();
    if (type == kServer) {
      const uint32_t id = zmq.msg_routing_id(&first);
      Copy(&id, sizeof id, kMore);
    } else if (type == kDish) {
      Copy(zmq.msg_group(&first), std::strlen(zmq.msg_group(&first)), kMore);
    }
    for (Frame& frame : message.frames) {
      const int more = &frame == &message.frames.back() ? 0 : kMore;
      const size_t size = zmq.msg_size(&frame);
      if (size <= kLargestCopied && used_ + size <= slab_.size && count_ < environment_.descriptors.size) {
        Copy(zmq.msg_data(&frame), size, more);
      } else {
        Loosen(frame, size, more);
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

  void Loosen(Frame& frame, size_t size, int more) {
    const napi_env env = environment_.env;
    napi_value buffer = nullptr;
    // Over inproc, the subscribers of one publisher share a frame's memory, and one might write to it.
    if (size > kLargestCopied && !zmq.msg_get(&frame, kShared) && Lend(env, frame, buffer)) {
      zmq.msg_init(&frame);
    } else {
      napi_create_buffer_copy(env, size, zmq.msg_data(&frame), nullptr, &buffer);
    }
    // A frame too large for a Buffer leaves a hole, and must not cost the rest of the batch.
    if (buffer)
      napi_set_element(env, environment_.Loose(), loose_count_, buffer);
    else
      napi_get_and_clear_last_exception(env, &buffer);
    loose_count_++;
    loose_bytes_ += size;
    if (count_ < environment_.descriptors.size) environment_.descriptors.data[count_] = kLoose | more;
    count_++;
  }

  Environment& environment_;
  const Bytes slab_;
  size_t used_ = 0, count_ = 0, loose_bytes_ = 0;
  uint32_t loose_count_ = 0;
};

// Reads the frames that JavaScript has staged.
class Loader {
 public:
  Loader(Environment& environment, size_t count) : environment_(environment), count_(count) {}

  bool done() const { return index_ == count_; }

  int Next(Message& message, int type) {
    Bytes label, bytes;
    const bool labelled = type == kServer || type == kRadio;
    if (labelled && !Read(label)) return -EINVAL;
    do {
      if (!Read(bytes)) return -EINVAL;
      Frame frame;
      if (InitFrame(frame, bytes.size) < 0) return -ENOMEM;
      if (bytes.size > 0) std::memcpy(zmq.msg_data(&frame), bytes.data, bytes.size);
      message.frames.push_back(frame);
    } while (more_);
    return labelled && Label(message.frames.front(), type, label) < 0 ? -EINVAL : 0;
  }

 private:
  static int Label(Frame& frame, int type, Bytes label) {
    if (type == kRadio)
      return zmq.msg_set_group(&frame, std::string(label.data, label.data + label.size).c_str());
    uint32_t id;
    if (label.size != sizeof id) return -1;
    std::memcpy(&id, label.data, sizeof id);
    return zmq.msg_set_routing_id(&frame, id);
  }

  bool Read(Bytes& bytes) {
    if (done()) return false;
    const Ints& descriptors = environment_.descriptors;
    const uint32_t descriptor = index_ < descriptors.size ? descriptors.data[index_] : kLoose | kMore;
    more_ = ++index_ < count_ && (descriptor & kMore);
    if (descriptor & kLoose) return ReadLoose(bytes);
    bytes = {environment_.staged.data + used_, descriptor >> 2};
    used_ += bytes.size;
    return used_ <= environment_.staged.size;
  }

  bool ReadLoose(Bytes& bytes) {
    const napi_env env = environment_.env;
    napi_value value;
    void* data = nullptr;
    const bool found =
        napi_get_element(env, environment_.Loose(), loose_count_++, &value) == napi_ok &&
        napi_get_typedarray_info(env, value, nullptr, &bytes.size, &data, nullptr, nullptr) == napi_ok;
    bytes.data = static_cast<uint8_t*>(data);
    return found;
  }

  Environment& environment_;
  const size_t count_;
  size_t index_ = 0, used_ = 0;
  uint32_t loose_count_ = 0;
  bool more_ = false;
};

// Returns the number of frames, of at most `limit` messages. An error after the first shows at the next call.
int Receive(Environment* environment, int id, int limit, Slice slab) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -EBADF;
  Unloader unloader(*environment, slab);
  int result = 0;
  while (limit-- > 0 && unloader.HasRoom() && (result = socket->Fetch()) == 0) {
    unloader.Add(socket->incoming, socket->type);
  }
  return unloader.count() > 0 ? unloader.count() : result;
}

// Returns the number of messages sent. An error after the first shows at the next call.
int Send(Environment* environment, int id, int frames) {
  Socket* socket = environment->sockets.Find(id);
  if (!socket) return -EBADF;
  Loader loader(*environment, frames);
  int sent = 0, result = 0;
  for (; !loader.done(); sent++) {
    result = loader.Next(socket->outgoing, socket->type);
    if (result == 0) result = socket->Deliver(socket->outgoing);
    if (result < 0) break;
  }
  socket->outgoing.Clear();
  return sent > 0 ? sent : result;
}

enum Stop { kLimitReached, kSourceEmpty, kTargetFull, kCaptureFull };

// Moves up to `limit` messages, and returns why it stopped, plus 4 for each. One that the target refuses
// stays in the source.
int Forward(Environment* environment, int source_id, int target_id, int capture_id, int limit) {
  Socket* source = environment->sockets.Find(source_id);
  Socket* target = environment->sockets.Find(target_id);
  Socket* capture = environment->sockets.Find(capture_id);
  if (!source || !target) return -EBADF;
  int moved = 0;
  const auto stop = [&](int result, Stop reason) { return result == -EAGAIN ? moved << 2 | reason : result; };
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
      return stop(result, kTargetFull);
    }
  }
}

}  // namespace

void ExportTransfer(Exports& exports) {
  exports.Add<Receive>("receive");
  exports.Add<Send>("send");
  exports.Add<KibInFlight>("kibInFlight");
  exports.Add<Forward>("forward");
}

}  // namespace edgewise
