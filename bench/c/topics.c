// The TCP feed and the clients of the rows about topics.
#include "topics.h"

// After bench.h, which sets the feature macros.
#include <netinet/in.h>
#include <sys/epoll.h>
#include <sys/socket.h>

enum { CHUNK = 64 * 1024, CYCLE = RING * LINE, EVENTS = 1024 };

static int connected(int port, int receive_buffer) {
  const struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const int fd = socket(AF_INET, SOCK_STREAM, 0);
  if (receive_buffer > 0) CHECK(setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &receive_buffer, sizeof(int)) == 0);
  CHECK(connect(fd, &address, sizeof(address)) == 0);
  // Closing resets, which leaves no port in TIME_WAIT for the next run to do without.
  CHECK(setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger)) == 0);
  return fd;
}

static void feed(int topics, int port) {
  const size_t size = (size_t)topics * CYCLE, copies = CHUNK / size + 1;
  const char* rounds = make_rounds(topics);
  char* lines = malloc(copies * size);
  for (size_t i = 0; i < copies; i++) memcpy(lines + i * size, rounds, size);
  const int fd = connected(port, 0);
  // What the kernel holds when the time is up prolongs the run.
  CHECK(setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){4 * CHUNK}, sizeof(int)) == 0);
  uint64_t sent = 0;
  for (const double end = now() + duration; now() < end;) {
    const size_t at = sent % size, length = copies * size - at < CHUNK ? copies * size - at : CHUNK;
    CHECK(send(fd, lines + at, length, 0) == (ssize_t)length);
    sent += length;
  }
  CHECK(shutdown(fd, SHUT_WR) == 0);
  printf("total %lu\n", sent / LINE);
}

// Connects a client, names its topic, and waits for the answer, so that no backlog overflows.
static int subscribed(int port, const char* topic, int receive_buffer) {
  const int fd = connected(port, receive_buffer);
  CHECK(dprintf(fd, "%.*s\n", TOPIC_SIZE, topic) == TOPIC_SIZE + 1 && recv(fd, &(char){0}, 1, 0) == 1);
  return fd;
}

// Each client compares every byte, up to the end of its stream. Returns the number of lines that all have
// read.
static uint64_t read_topics(int clients, int topics, int port) {
  static char buffer[4 * CHUNK];
  char* expected = malloc((size_t)topics * CYCLE);
  for (int n = 0; n < topics * RING; n++) make_line(expected + (size_t)n * LINE, n / RING, n % RING);
  uint64_t* received = calloc(clients, sizeof(uint64_t));
  int* fds = malloc(clients * sizeof(int));
  const int epoll = epoll_create1(0);
  for (int i = 0; i < clients; i++) {
    fds[i] = subscribed(port, expected + (size_t)(i % topics) * CYCLE, 0);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, fds[i], &(struct epoll_event){EPOLLIN, {.u32 = i}}) == 0);
  }
  puts("subscribed");
  Meter meter = {0};
  struct epoll_event events[EVENTS];
  for (int open = clients; open > 0;) {
    const int count = epoll_wait(epoll, events, EVENTS, -1);
    for (int i = 0; i < count; i++) {
      const int client = events[i].data.u32;
      const ssize_t length = recv(fds[client], buffer, sizeof(buffer), 0);
      CHECK(length >= 0);
      for (ssize_t at = 0, part; at < length; at += part) {
        const ssize_t offset = (received[client] + at) % CYCLE;
        part = CYCLE - offset < length - at ? CYCLE - offset : length - at;
        CHECK(memcmp(buffer + at, expected + (size_t)(client % topics) * CYCLE + offset, part) == 0);
      }
      meter_add(&meter, (received[client] % LINE + length) / LINE);
      received[client] += length;
      if (length == 0) close(fds[client]), open--;
    }
  }
  meter_stop(&meter);
  return meter.count;
}

static void read_own(int clients, int port) { printf("total %lu\n", read_topics(clients, clients, port)); }

static void read_same(int clients, int port) {
  printf("total %lu\n", read_topics(clients, 1, port) / clients);
}

// Clients that never read. They have a topic of their own name, for the server to know them by.
static void stall(int clients, int port) {
  for (int i = 0; i < clients; i++) subscribed(port, "stall", 4096);
  puts("subscribed");
}

int main(int argc, char** argv) {
  const Role roles[] = {
      {"feed", feed}, {"read-own", read_own}, {"read-same", read_same}, {"stall", stall}, {NULL, NULL}};
  return play(roles, argc, argv);
}
