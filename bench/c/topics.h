// The lines of the rows about topics. The feed goes round the topics, one line each.
#pragma once

#include "bench.h"

enum { LINE = 64, TOPIC_SIZE = 5 };

// Writes the line that a topic has in a round: the topic, a space, the round's letter many times, and an LF.
static inline void make_line(char line[LINE], int topic, int round) {
  snprintf(line, LINE, "t%04d ", topic);
  memset(line + TOPIC_SIZE + 1, 'a' + round % RING, LINE - TOPIC_SIZE - 1);
  line[LINE - 1] = '\n';
}

// RING rounds of lines, after which the feed repeats itself.
static inline char* make_rounds(int topics) {
  char* lines = malloc((size_t)RING * topics * LINE);
  CHECK(lines);
  for (int n = 0; n < RING * topics; n++) make_line(lines + (size_t)n * LINE, n % topics, n / topics);
  return lines;
}
