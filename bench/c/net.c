// The TCP and UDP baselines, and the load generators. Everything is on the loopback interface.
#include "bench.h"

// After bench.h, which sets the feature macros.
#include <netinet/in.h>
#include <netinet/udp.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/uio.h>

enum { SIZE = 64, CHUNK = 64 * 1024, PERIOD = 251, BURST = 64, WINDOW = 3 * BURST, EVENTS = 1024 };

static struct sockaddr_in loopback(int port) {
  return (struct sockaddr_in){
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static int bound(int type) {
  struct sockaddr_in address = loopback(0);
  socklen_t size = sizeof(address);
  const int fd = socket(AF_INET, type, 0);
  CHECK(bind(fd, &address, size) == 0 && getsockname(fd, &address, &size) == 0);
  if (type == SOCK_STREAM) CHECK(listen(fd, 65535) == 0);
  // The default can overflow with a whole window unread.
  if (type == SOCK_DGRAM) CHECK(setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &(int){1 << 20}, sizeof(int)) == 0);
  printf("port %d\n", ntohs(address.sin_port));
  return fd;
}

static int connected(int type, int port) {
  const struct sockaddr_in address = loopback(port);
  const int fd = socket(AF_INET, type, 0);
  CHECK(connect(fd, &address, sizeof(address)) == 0);
  return fd;
}

static void watch(int epoll, int fd) {
  CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN | EPOLLET, {.fd = fd}}) == 0);
}

static void echo(int amount, int port) {
  (void)amount, (void)port;
  const int listener = bound(SOCK_STREAM), epoll = epoll_create1(0);
  static uint8_t buffer[CHUNK];
  struct epoll_event events[EVENTS];
  CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, listener, &(struct epoll_event){EPOLLIN, {.fd = listener}}) == 0);
  for (;;) {
    const int count = epoll_wait(epoll, events, EVENTS, -1);
    for (int i = 0; i < count; i++) {
      const int fd = events[i].data.fd;
      if (fd == listener) {
        watch(epoll, accept4(listener, NULL, NULL, SOCK_NONBLOCK));
        continue;
      }
      const ssize_t length = recv(fd, buffer, sizeof(buffer), 0);
      if (length > 0) CHECK(send(fd, buffer, length, 0) == length);
    }
  }
}

static void ping(int fd, const uint8_t* ring) { CHECK(send(fd, ring + fd % RING * SIZE, SIZE, 0) == SIZE); }

static void pong(int fd, const uint8_t* ring) {
  uint8_t buffer[2 * SIZE];
  CHECK(recv(fd, buffer, sizeof(buffer), 0) == SIZE && memcmp(buffer, ring + fd % RING * SIZE, SIZE) == 0);
}

// Each connection is used once before the next is made, so no backlog overflows.
static int* open_connections(int count, int port, const uint8_t* ring) {
  int* fds = malloc(count * sizeof(int));
  for (int i = 0; i < count; i++) {
    fds[i] = connected(SOCK_STREAM, port);
    // Closing resets, which leaves no port in TIME_WAIT for the next run to do without.
    CHECK(setsockopt(fds[i], SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger)) == 0);
    ping(fds[i], ring);
    pong(fds[i], ring);
  }
  return fds;
}

static void hold(int connections, int port) {
  free(open_connections(connections, port, make_ring(SIZE)));
  puts("holding");
}

// Keeps one message in flight on each connection.
static void echo_load(int connections, int port) {
  const uint8_t* ring = make_ring(SIZE);
  const int *fds = open_connections(connections, port, ring), epoll = epoll_create1(0);
  for (int i = 0; i < connections; i++) {
    watch(epoll, fds[i]);
    ping(fds[i], ring);
  }
  Meter meter = {0};
  struct epoll_event events[EVENTS];
  const double end = now() + duration;
  for (int in_flight = connections; in_flight > 0;) {
    const int count = epoll_wait(epoll, events, EVENTS, 10000), more = now() < end;
    CHECK(count > 0);
    for (int i = 0; i < count; i++) {
      pong(events[i].data.fd, ring);
      if (more) ping(events[i].data.fd, ring);
    }
    if (!more) in_flight -= count;
    meter_add(&meter, count);
  }
  meter_stop(&meter);
}

// Byte number n of a bulk stream is n % PERIOD.
static void bulk_send(int amount, int port) {
  (void)amount;
  static uint8_t pattern[CHUNK + PERIOD];
  for (size_t i = 0; i < sizeof(pattern); i++) pattern[i] = i % PERIOD;
  const int fd = connected(SOCK_STREAM, port);
  uint64_t sent = 0;
  for (const double end = now() + duration; now() < end; sent += CHUNK) {
    CHECK(send(fd, pattern + sent % PERIOD, CHUNK, 0) == CHUNK);
  }
  CHECK(shutdown(fd, SHUT_WR) == 0);
  printf("total %lu\n", sent);
}

static void bulk_receive(int amount, int port) {
  (void)amount, (void)port;
  static uint8_t buffer[4 * CHUNK];
  const int fd = accept(bound(SOCK_STREAM), NULL, NULL);
  Meter meter = {0};
  for (ssize_t length; (length = recv(fd, buffer, sizeof(buffer), 0)) != 0; meter_add(&meter, length)) {
    CHECK(length > 0 && buffer[0] == meter.count % PERIOD &&
          buffer[length - 1] == (meter.count + length - 1) % PERIOD);
  }
  meter_stop(&meter);
  printf("total %lu\n", meter.count);
}

// The TCP clients of the whole bridge. Each compares every byte, up to the end of its stream.
static void read_trades(int clients, int port) {
  enum { LINE = TRADE_SIZE + 1, CYCLE = RING * LINE, MOST = 4 * CHUNK };
  static char expected[MOST + CYCLE + LINE], buffer[MOST];
  for (int n = 0; n * LINE < MOST + CYCLE; n++) make_trade(expected + n * LINE, n);
  uint64_t* received = calloc(clients, sizeof(uint64_t));
  int* fds = malloc(clients * sizeof(int));
  const int epoll = epoll_create1(0);
  for (int i = 0; i < clients; i++) {
    fds[i] = connected(SOCK_STREAM, port);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, fds[i], &(struct epoll_event){EPOLLIN, {.u32 = i}}) == 0);
  }
  Meter meter = {0};
  struct epoll_event events[EVENTS];
  for (int open = clients; open > 0;) {
    const int count = epoll_wait(epoll, events, EVENTS, -1);
    for (int i = 0; i < count; i++) {
      const int client = events[i].data.u32;
      const ssize_t length = recv(fds[client], buffer, MOST, 0);
      CHECK(length >= 0 && memcmp(buffer, expected + received[client] % CYCLE, length) == 0);
      meter_add(&meter, (received[client] % LINE + length) / LINE);
      received[client] += length;
      if (length == 0) close(fds[client]), open--;
    }
  }
  meter_stop(&meter);
  for (int i = 0; i < clients; i++) CHECK(received[i] == received[0] && received[i] % LINE == 0);
  printf("total %lu\n", received[0] / LINE);
}

// Sends bursts that the kernel cuts into datagrams, which is fast enough to keep any receiver busy. The
// receiver acknowledges each burst, so its socket buffer never overflows.
static void udp_send(int amount, int port) {
  (void)amount;
  static uint8_t burst[BURST * SIZE];
  for (int i = 0; i < BURST; i++) memset(burst + i * SIZE, i % RING, SIZE);
  const int fd = connected(SOCK_DGRAM, port);
  CHECK(setsockopt(fd, SOL_UDP, UDP_SEGMENT, &(int){SIZE}, sizeof(int)) == 0);
  uint64_t count = 0;
  for (const double end = now() + duration; now() < end; count += BURST) {
    if (count >= WINDOW) CHECK(recv(fd, &(char){0}, 1, 0) == 1);
    CHECK(send(fd, burst, sizeof(burst), 0) == sizeof(burst));
  }
  CHECK(send(fd, &count, END_SIZE, 0) == END_SIZE);
}

static void udp_receive(int amount, int port) {
  (void)amount, (void)port;
  static uint8_t buffers[BURST][2 * SIZE];
  struct sockaddr_in from[BURST];
  struct iovec chunks[BURST];
  struct mmsghdr headers[BURST];
  for (int i = 0; i < BURST; i++) {
    chunks[i] = (struct iovec){buffers[i], sizeof(buffers[i])};
    headers[i].msg_hdr = (struct msghdr){
        .msg_name = &from[i], .msg_namelen = sizeof(from[i]), .msg_iov = &chunks[i], .msg_iovlen = 1};
  }
  const int fd = bound(SOCK_DGRAM);
  for (Meter meter = {0};;) {
    const int count = recvmmsg(fd, headers, BURST, MSG_WAITFORONE, NULL);
    for (int i = 0; i < count; i++) {
      if (!meter_message(&meter, buffers[i], headers[i].msg_len, SIZE)) return;
      if (meter.count % BURST == 0) CHECK(sendto(fd, "+", 1, 0, &from[i], sizeof(from[i])) == 1);
    }
  }
}

// Line number n is the letter n % RING, repeated. The last holds the count of the others.
static void write_lines(int amount, int port) {
  (void)amount, (void)port;
  static char block[CHUNK];
  for (int i = 0; i < CHUNK; i++) block[i] = i % SIZE == SIZE - 1 ? '\n' : 'a' + i / SIZE % RING;
  uint64_t count = 0;
  // Writes are cut in the middle of a line, as a real producer's are.
  const int cut = SIZE / 3;
  CHECK(write(STDOUT_FILENO, block, cut) == cut);
  for (const double end = now() + duration; now() < end; count += CHUNK / SIZE) {
    const struct iovec parts[] = {{block + cut, CHUNK - cut}, {block, cut}};
    CHECK(writev(STDOUT_FILENO, parts, 2) == CHUNK);
  }
  CHECK(write(STDOUT_FILENO, block + cut, SIZE - cut) == SIZE - cut);
  printf("%lu\n", count + 1);
}

int main(int argc, char** argv) {
  const Role roles[] = {{"echo", echo},
                        {"echo-load", echo_load},
                        {"hold", hold},
                        {"bulk-send", bulk_send},
                        {"bulk-receive", bulk_receive},
                        {"read-trades", read_trades},
                        {"udp-send", udp_send},
                        {"udp-receive", udp_receive},
                        {"write-lines", write_lines},
                        {NULL, NULL}};
  return play(roles, argc, argv);
}
