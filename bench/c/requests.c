// The clients of the rows for `serve`. A request is a line of small letters, and its reply is that line in
// capitals.
#include "bench.h"

// After bench.h, which sets the feature macros.
#include <netinet/in.h>
#include <sys/epoll.h>
#include <sys/socket.h>

enum { SIZE = 64, EVENTS = 1024 };

static void make_line(char line[SIZE], char letter) {
  memset(line, letter, SIZE - 1);
  line[SIZE - 1] = '\n';
}

static void ask(int fd) {
  char line[SIZE];
  make_line(line, 'a' + fd % RING);
  CHECK(send(fd, line, SIZE, 0) == SIZE);
}

static void dial(int epoll, int port) {
  const struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const int fd = socket(AF_INET, SOCK_STREAM, 0);
  CHECK(connect(fd, &address, sizeof(address)) == 0);
  CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.fd = fd}}) == 0);
  ask(fd);
}

// Returns 0 at the end of the connection.
static int hear(int fd) {
  char reply[2 * SIZE], expected[SIZE];
  const ssize_t length = recv(fd, reply, sizeof(reply), 0);
  make_line(expected, 'A' + fd % RING);
  CHECK(length == 0 || (length == SIZE && memcmp(reply, expected, SIZE) == 0));
  return length > 0;
}

// Keeps a request in flight for each client. One that does not stay waits for the server's end, and dials
// again.
static void load(int clients, int port, int stay) {
  const int epoll = epoll_create1(0);
  for (int i = 0; i < clients; i++) dial(epoll, port);
  Meter meter = {0};
  struct epoll_event events[EVENTS];
  for (const double end = now() + duration; now() < end;) {
    // The runner's pauses interrupt this wait.
    const int count = TEMP_FAILURE_RETRY(epoll_wait(epoll, events, EVENTS, 10000));
    CHECK(count > 0);
    for (int i = 0; i < count; i++) {
      const int fd = events[i].data.fd;
      if (hear(fd)) {
        meter_add(&meter, 1);
        if (stay) ask(fd);
      } else {
        CHECK(!stay && close(fd) == 0);
        dial(epoll, port);
      }
    }
  }
  meter_stop(&meter);
}

static void one_each(int clients, int port) { load(clients, port, 0); }

static void many_each(int clients, int port) { load(clients, port, 1); }

int main(int argc, char** argv) {
  const Role roles[] = {{"one-each", one_each}, {"many-each", many_each}, {NULL, NULL}};
  return play(roles, argc, argv);
}
