// A bounded queue of byte strings, from many threads to one.
//
// Each end has a wake flag, which is cleared only when that end finds that it must wait. So the flag of an
// end that keeps finding work stays set, and costs its peers no system call.
//
// The receiver takes a whole block of messages under the lock, and reads them without it. The benchmark's row
// `channel` shows the gain.
#include <algorithm>
#include <atomic>
#include <deque>
#include <unordered_set>

#include "environment.h"
#include "threads/directory.h"
#include "threads/message-block.h"
#include "threads/wake-flag.h"

namespace edgewise {
namespace {

class Sender;

// The mutex guards all of it but the atomics, and the wake flags of its ends.
struct Channel {
  bool HasNoSenders() const { return senders == 0 && tickets.empty(); }
  bool OnlyLocalSenders() const { return last_ticket > 0 && senders == local_senders && tickets.empty(); }

  // Changes who can send, and tells the receiver if that matters to it.
  template <typename Change>
  void Recount(Change change) {
    const std::lock_guard lock(mutex);
    const bool was_local = OnlyLocalSenders();
    change();
    if (receiver && (HasNoSenders() || OnlyLocalSenders() != was_local)) receiver->Set();
  }

  bool HasRoom() {
    if (total_sent - taken_seen < capacity) return true;
    taken_seen = total_taken;
    return total_sent - taken_seen < capacity;
  }

  void WakeSenders();

  std::mutex mutex;
  std::deque<MessageBlock> blocks;
  size_t capacity = 0;
  uint64_t total_sent = 0;
  // What `total_taken` was when a sender last read it. Reading it each time would slow both threads down.
  uint64_t taken_seen = 0;
  bool accepting = false;

  WakeFlag* receiver = nullptr;
  const Environment* receiver_thread = nullptr;

  size_t senders = 0;
  // Those on the receiver's thread.
  size_t local_senders = 0;
  std::vector<Sender*> waiting;
  std::unordered_set<int> tickets;
  int last_ticket = 0;

  // A sender sets `any_waiting` and then reads `total_taken`. The receiver raises `total_taken` and then
  // reads `any_waiting`. So at least one of them sees what the other did, and no sender sleeps while there is
  // room.
  std::atomic<bool> any_waiting = false;
  std::atomic<uint64_t> total_taken = 0;
};

using Channels = Directory<Channel>;

class Sender : public Resource {
 public:
  static constexpr Kind kKind = Kind::kSender;

  Sender() : Resource(kKind) {}

  ~Sender() override {
    if (!channel_) return;
    channel_->Recount([&] {
      channel_->senders--;
      channel_->local_senders -= local_;
      auto& waiting = channel_->waiting;
      waiting.erase(std::remove(waiting.begin(), waiting.end(), this), waiting.end());
    });
  }

  static int Open(Environment* environment, const std::string& key, int ticket, Ints out) {
    auto sender = std::make_unique<Sender>();
    const int error = sender->flag_.Open(environment->portable, out);
    // Also after an error, so that the ticket is used up and the receiver does not wait for it.
    auto channel = Channels::Get().Find(key);
    sender->Join(channel ? std::move(channel) : std::make_shared<Channel>(), ticket, environment);
    return error ? error : environment->Hold(std::move(sender));
  }

  int Check() {
    const std::lock_guard lock(channel_->mutex);
    return Admit();
  }

  int Put(Bytes bytes) {
    // A large message is copied before the lock is taken, so that the copying holds up no other thread.
    MessageBlock own;
    if (!own.HasRoomFor(bytes)) own.Append(bytes);
    const std::lock_guard lock(channel_->mutex);
    if (const int error = Admit()) return error;
    auto& blocks = channel_->blocks;
    const bool shares = own.Empty();
    if (blocks.empty() || !blocks.back().HasRoomFor(bytes)) blocks.push_back(std::move(own));
    if (shares) blocks.back().Append(bytes);
    last_sent_ = ++channel_->total_sent;
    channel_->receiver->Set();
    return 0;
  }

 private:
  friend struct Channel;

  void Join(std::shared_ptr<Channel> channel, int ticket, const Environment* thread) {
    channel_ = std::move(channel);
    channel_->Recount([&] {
      local_ = thread == channel_->receiver_thread;
      channel_->senders++;
      channel_->local_senders += local_;
      channel_->tickets.erase(ticket);
    });
  }

  int Admit() {
    if (!channel_->accepting) return UV_EPIPE;
    if (channel_->HasRoom()) return 0;
    channel_->any_waiting = true;
    if (channel_->HasRoom()) return 0;
    flag_.Clear();
    if (!waiting_) channel_->waiting.push_back(this);
    waiting_ = true;
    return UV_EAGAIN;
  }

  std::shared_ptr<Channel> channel_;
  WakeFlag flag_;
  uint64_t last_sent_ = 0;
  bool local_ = false;
  bool waiting_ = false;
};

// Wakes every waiting sender, since any of them may have given up its send. The sender that has gone longest
// without sending is woken first.
void Channel::WakeSenders() {
  std::sort(waiting.begin(), waiting.end(),
            [](Sender* a, Sender* b) { return a->last_sent_ < b->last_sent_; });
  for (Sender* sender : waiting) {
    sender->waiting_ = false;
    sender->flag_.Set();
  }
  waiting.clear();
  any_waiting = false;
}

class Receiver : public Resource {
 public:
  static constexpr Kind kKind = Kind::kReceiver;

  explicit Receiver(const std::string& key) : Resource(kKind), key_(key) {}

  ~Receiver() override {
    Channels::Get().Remove(key_);
    const std::lock_guard lock(channel_->mutex);
    channel_->accepting = false;
    channel_->receiver = nullptr;
    channel_->blocks.clear();
    channel_->WakeSenders();
  }

  static int Open(Environment* environment, const std::string& key, int capacity, Ints out) {
    auto receiver = std::make_unique<Receiver>(key);
    if (const int error = receiver->flag_.Open(environment->portable, out)) return error;
    Channel& channel = *receiver->channel_;
    channel.capacity = static_cast<size_t>(capacity);
    channel.accepting = true;
    channel.receiver = &receiver->flag_;
    channel.receiver_thread = environment;
    Channels::Get().Add(key, receiver->channel_);
    return environment->Hold(std::move(receiver));
  }

  int Take(Bytes buffer) {
    if (block_.Empty()) {
      if (const int error = TakeBlock()) return error;
    }
    const size_t size = block_.FirstSize();
    if (size > buffer.size) return static_cast<int>(size);
    block_.TakeFirst(buffer.data);
    channel_->total_taken++;
    if (channel_->any_waiting) {
      const std::lock_guard lock(channel_->mutex);
      channel_->WakeSenders();
    }
    return static_cast<int>(size);
  }

  int OnlyLocalSenders() {
    const std::lock_guard lock(channel_->mutex);
    return channel_->accepting && channel_->OnlyLocalSenders();
  }

  int Finish() {
    const std::lock_guard lock(channel_->mutex);
    channel_->accepting = false;
    channel_->WakeSenders();
    flag_.Set();
    return 0;
  }

 private:
  int TakeBlock() {
    const std::lock_guard lock(channel_->mutex);
    auto& blocks = channel_->blocks;
    if (blocks.empty()) {
      // The end becomes final only here, where it is seen. Until then a new sender can still join.
      if (channel_->HasNoSenders()) channel_->accepting = false;
      if (!channel_->accepting) return UV_EOF;
      flag_.Clear();
      return UV_EAGAIN;
    }
    block_ = std::move(blocks.front());
    blocks.pop_front();
    return 0;
  }

  MessageBlock block_;
  const std::string key_;
  const std::shared_ptr<Channel> channel_ = std::make_shared<Channel>();
  WakeFlag flag_;
};

template <typename End, auto Method, typename... Parameters>
int Call(Environment* environment, int id, Parameters... parameters) {
  End* end = environment->Find<End>(id);
  return end ? (end->*Method)(parameters...) : UV_EBADF;
}

int IssueTicket(const std::string& key) {
  const auto channel = Channels::Get().Find(key);
  if (!channel) return 0;
  int ticket = 0;
  channel->Recount([&] {
    ticket = channel->last_ticket = channel->last_ticket % INT32_MAX + 1;
    channel->tickets.insert(ticket);
  });
  return ticket;
}

int RevokeTicket(const std::string& key, int ticket) {
  if (const auto channel = Channels::Get().Find(key))
    channel->Recount([&] { channel->tickets.erase(ticket); });
  return 0;
}

int IsTicketPending(const std::string& key, int ticket) {
  const auto channel = Channels::Get().Find(key);
  if (!channel) return 0;
  const std::lock_guard lock(channel->mutex);
  return channel->tickets.count(ticket) > 0;
}

}  // namespace

void ExportChannels(Exports& exports) {
  exports.Add<Receiver::Open>("receiverOpen");
  exports.Add<Call<Receiver, &Receiver::Take, Bytes>>("receiverTake");
  exports.Add<Call<Receiver, &Receiver::OnlyLocalSenders>>("receiverOnlyLocal");
  exports.Add<Call<Receiver, &Receiver::Finish>>("receiverFinish");
  exports.Add<IssueTicket>("ticketIssue");
  exports.Add<RevokeTicket>("ticketRevoke");
  exports.Add<IsTicketPending>("ticketPending");
  exports.Add<Sender::Open>("senderOpen");
  exports.Add<Call<Sender, &Sender::Check>>("senderCheck");
  exports.Add<Call<Sender, &Sender::Put, Slice>>("senderPut");
}

}  // namespace edgewise
