// The ZeroMQ baselines, and the far end of the ZeroMQ rows.
#include "topics.h"

// After bench.h, which sets the feature macros.
#include <poll.h>
#include <zmq.h>

static const char TOPIC[] = "prices";

static void set(void* socket, int option, int value) {
  CHECK(zmq_setsockopt(socket, option, &value, sizeof(value)) == 0);
}

static void* create(int type) {
  void* socket = zmq_socket(zmq_ctx_new(), type);
  CHECK(socket);
  return socket;
}

static void* bound(void* socket) {
  char endpoint[64];
  size_t size = sizeof(endpoint);
  CHECK(zmq_bind(socket, "tcp://127.0.0.1:*") == 0);
  CHECK(zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, endpoint, &size) == 0);
  printf("port %s\n", strrchr(endpoint, ':') + 1);
  return socket;
}

static void* connected(void* socket, int port) {
  char endpoint[64];
  snprintf(endpoint, sizeof(endpoint), "tcp://127.0.0.1:%d", port);
  CHECK(zmq_connect(socket, endpoint) == 0);
  return socket;
}

static void send_one(void* socket, int topic, const void* data, size_t size) {
  if (topic) CHECK(zmq_send(socket, TOPIC, strlen(TOPIC), ZMQ_SNDMORE) >= 0);
  CHECK(zmq_send(socket, data, size, 0) >= 0);
}

// Sends for the usual time, or `total` messages if that is not 0.
static void send_all(void* socket, int topic, int size, uint64_t total) {
  const uint8_t* ring = make_ring(size);
  uint64_t count = 0;
  for (const double end = now() + duration; total ? count < total : now() < end; count += RING) {
    for (int i = 0; i < RING; i++) send_one(socket, topic, ring + (size_t)i * size, size);
  }
  send_one(socket, topic, &count, END_SIZE);
}

// With `topic`, the first message's topic has been read already.
static void receive_all(void* socket, int topic, int size) {
  Meter meter = {0};
  zmq_msg_t message;
  zmq_msg_init(&message);
  for (;;) {
    CHECK(zmq_msg_recv(&message, socket, 0) >= 0);
    if (!meter_message(&meter, zmq_msg_data(&message), zmq_msg_size(&message), size)) return;
    if (topic) CHECK(zmq_msg_recv(&message, socket, 0) == (int)strlen(TOPIC));
  }
}

static void push(int size, int port) { send_all(connected(create(ZMQ_PUSH), port), 0, size, 0); }

static void push_count(int total, int port) { send_all(connected(create(ZMQ_PUSH), port), 0, 64, total); }

static void pull(int size, int port) {
  (void)port;
  receive_all(bound(create(ZMQ_PULL)), 0, size);
}

// Returns once the subscription has come. The socket waits at the high-water mark instead of dropping.
static void* subscribed_feed(int port) {
  void* socket = create(ZMQ_XPUB);
  char subscription[16];
  set(socket, ZMQ_XPUB_NODROP, 1);
  CHECK(zmq_recv(connected(socket, port), subscription, sizeof(subscription), 0) >= 0);
  return socket;
}

static void feed(int size, int port) { send_all(subscribed_feed(port), 0, size, 0); }

// The feed of the whole bridge. An empty body ends it.
static void feed_trades(int amount, int port) {
  (void)amount;
  char trades[RING][TRADE_SIZE + 1];
  for (int n = 0; n < RING; n++) make_trade(trades[n], n);
  void* socket = subscribed_feed(port);
  uint64_t count = 0;
  for (const double end = now() + duration; now() < end; count += RING) {
    for (int n = 0; n < RING; n++) send_one(socket, 1, trades[n], TRADE_SIZE);
  }
  send_one(socket, 1, "", 0);
  printf("total %lu\n", count);
}

// The feed of the rows about topics: a line's topic and the rest of it are two frames. An empty topic ends
// it.
static void feed_topics(int topics, int port) {
  const char* lines = make_rounds(topics);
  void* socket = subscribed_feed(port);
  uint64_t count = 0;
  for (const double end = now() + duration; now() < end;) {
    for (int i = 0; i < topics; i++, count++) {
      const char* line = lines + count % ((uint64_t)RING * topics) * LINE;
      CHECK(zmq_send(socket, line, TOPIC_SIZE, ZMQ_SNDMORE) >= 0);
      send_one(socket, 0, line + TOPIC_SIZE + 1, LINE - TOPIC_SIZE - 2);
    }
  }
  send_one(socket, 0, "", 0);
  printf("total %lu\n", count);
}

// The subscriber of the whole bridge. It compares every byte, up to an empty message.
static void read_trades(int amount, int port) {
  (void)amount;
  char trades[RING][TRADE_SIZE + 1], body[TRADE_SIZE];
  for (int n = 0; n < RING; n++) make_trade(trades[n], n);
  void* socket = connected(create(ZMQ_SUB), port);
  CHECK(zmq_setsockopt(socket, ZMQ_SUBSCRIBE, "", 0) == 0);
  uint64_t count = 0;
  for (int length; (length = zmq_recv(socket, body, TRADE_SIZE, 0)) != 0; count++) {
    CHECK(length == TRADE_SIZE && memcmp(body, trades[count % RING], TRADE_SIZE) == 0);
  }
  printf("total %lu\n", count);
}

// Sends greetings until the runner says that the subscriber has seen one.
static void publish(int size, int port) {
  void* socket = create(ZMQ_PUB);
  set(socket, ZMQ_SNDHWM, 0);
  connected(socket, port);
  while (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 5) == 0)
    CHECK(zmq_send(socket, "hello", 5, 0) >= 0);
  send_all(socket, 1, size, 0);
}

static void subscribe(int size, int port) {
  (void)port;
  void* socket = create(ZMQ_SUB);
  char hello[8];
  CHECK(zmq_setsockopt(socket, ZMQ_SUBSCRIBE, "", 0) == 0);
  CHECK(zmq_recv(bound(socket), hello, sizeof(hello), 0) == 5);
  puts("joined");
  while (zmq_recv(socket, hello, sizeof(hello), 0) == 5) continue;
  receive_all(socket, 1, size);
}

static void reply(int size, int port) {
  (void)port;
  void* socket = bound(create(ZMQ_REP));
  uint8_t* buffer = make_ring(size);
  for (;;) {
    CHECK(zmq_recv(socket, buffer, size, 0) == size);
    send_one(socket, 0, buffer, size);
  }
}

static int ascending(const void* a, const void* b) {
  return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

static void request(int size, int port) {
  enum { MOST = 1 << 20 };
  static double times[MOST];
  void* socket = connected(create(ZMQ_REQ), port);
  uint8_t *ring = make_ring(size), *buffer = make_ring(size);
  Meter meter = {0};
  size_t count = 0;
  for (double sent = now(), end = sent + duration; sent < end && count < MOST; sent = now()) {
    send_one(socket, 0, ring + meter.count % RING * size, size);
    CHECK(zmq_recv(socket, buffer, size, 0) == size);
    if (meter.start != 0) times[count++] = now() - sent;
    meter_message(&meter, buffer, size, size);
  }
  meter_stop(&meter);
  qsort(times, count, sizeof(double), ascending);
  printf("latency %f %f\n", times[count / 2] * 1e6, times[count * 99 / 100] * 1e6);
}

// Many clients in one thread. Each keeps WINDOW requests under way.
static void dealers(int count, int port) {
  enum { SIZE = 64, WINDOW = 100 };
  void* context = zmq_ctx_new();
  zmq_pollitem_t* items = calloc(count, sizeof(*items));
  uint8_t *ring = make_ring(SIZE), reply[SIZE];
  for (int i = 0; i < count; i++) {
    items[i] = (zmq_pollitem_t){connected(zmq_socket(context, ZMQ_DEALER), port), 0, ZMQ_POLLIN, 0};
    for (int n = 0; n < WINDOW; n++) send_one(items[i].socket, 0, ring + i % RING * SIZE, SIZE);
  }
  Meter meter = {0};
  for (const double end = now() + duration; now() < end;) {
    CHECK(zmq_poll(items, count, -1) > 0);
    for (int i = 0; i < count; i++) {
      for (int n = 0; items[i].revents && n < WINDOW; n++) {
        const int length = zmq_recv(items[i].socket, reply, SIZE, ZMQ_DONTWAIT);
        if (length < 0) break;
        CHECK(length == SIZE && reply[0] == i % RING);
        meter_add(&meter, 1);
        send_one(items[i].socket, 0, reply, SIZE);
      }
    }
  }
  meter_stop(&meter);
}

// Clients that each say hello and never read.
static void deaf_dealers(int count, int port) {
  void* context = zmq_ctx_new();
  CHECK(zmq_ctx_set(context, ZMQ_MAX_SOCKETS, count) == 0);
  for (int i = 0; i < count; i++) {
    void* socket = zmq_socket(context, ZMQ_DEALER);
    CHECK(socket);
    set(socket, ZMQ_RCVHWM, 1);
    set(socket, ZMQ_RCVBUF, 4096);
    send_one(connected(socket, port), 0, "hello", 5);
  }
}

int main(int argc, char** argv) {
  const Role roles[] = {{"push", push},
                        {"push-count", push_count},
                        {"pull", pull},
                        {"feed", feed},
                        {"publish", publish},
                        {"subscribe", subscribe},
                        {"reply", reply},
                        {"request", request},
                        {"dealers", dealers},
                        {"deaf-dealers", deaf_dealers},
                        {"feed-trades", feed_trades},
                        {"feed-topics", feed_topics},
                        {"read-trades", read_trades},
                        {NULL, NULL}};
  return play(roles, argc, argv);
}
