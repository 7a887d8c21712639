// The protocol that all programs of the benchmark share. programs/protocol.ts is its twin.
#pragma once

#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { RING = 16, END_SIZE = 8, LIFETIME = 120 };
static const double WARM_UP_SHARE = 0.3;
// The seconds that a sender sends for.
static double duration;

#define CHECK(condition)                                                                           \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "%s:%d: %s failed (%s)\n", __FILE__, __LINE__, #condition, strerror(errno)); \
      exit(1);                                                                                     \
    }                                                                                              \
  } while (0)

static inline double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

typedef struct {
  uint64_t count, count_at_start;
  double first, start;
} Meter;

static inline void meter_add(Meter* meter, uint64_t amount) {
  meter->count += amount;
  if (meter->start != 0) return;
  const double time = now();
  if (meter->first == 0) meter->first = time;
  if (time - meter->first < WARM_UP_SHARE * duration) return;
  meter->start = time;
  meter->count_at_start = meter->count;
  puts("start");
}

static inline void meter_stop(const Meter* meter) {
  CHECK(meter->start != 0);
  printf("stop %lu %f\n", meter->count - meter->count_at_start, now() - meter->start);
}

// Message number n is filled with the byte n % RING.
static inline uint8_t* make_ring(size_t size) {
  uint8_t* ring = malloc(RING * size);
  CHECK(ring);
  for (int i = 0; i < RING; i++) memset(ring + i * size, i, size);
  return ring;
}

// Counts a message. Returns 0 on the last, which holds the count of the others.
static inline int meter_message(Meter* meter, const uint8_t* data, size_t length, size_t size) {
  if (length == END_SIZE) {
    uint64_t count;
    memcpy(&count, data, END_SIZE);
    CHECK(count == meter->count);
    meter_stop(meter);
    return 0;
  }
  CHECK(length == size && data[0] == meter->count % RING && data[size - 1] == data[0]);
  meter_add(meter, 1);
  return 1;
}

enum { TRADE_SIZE = 200 };

// Writes the JSON of trade number n, and an LF after it.
static inline void make_trade(char line[TRADE_SIZE + 1], int n) {
  const int length =
      snprintf(line, TRADE_SIZE,
               "{\"id\":%d,\"symbol\":\"ACME\",\"price\":101.25,\"shares\":300,\"side\":\"buy\","
               "\"venue\":\"XNYS\",\"time\":1700000000000,\"note\":\"",
               n % RING);
  memset(line + length, 'a' + n % RING, TRADE_SIZE - length);
  memcpy(line + TRADE_SIZE - 2, "\"}\n", 3);
}

typedef struct {
  const char* name;
  void (*run)(int amount, int port);
} Role;

// Plays the role that the arguments name, then stays until the runner has read its CPU time.
static inline int play(const Role* roles, int argc, char** argv) {
  CHECK(argc == 5);
  duration = atof(argv[4]);
  alarm(LIFETIME);
  setvbuf(stdout, NULL, _IOLBF, 0);
  while (roles->name && strcmp(roles->name, argv[1]) != 0) roles++;
  CHECK(roles->name);
  roles->run(atoi(argv[2]), atoi(argv[3]));
  return pause();
}
