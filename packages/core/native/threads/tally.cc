// Counts that all the threads of a process share. Each unit is held by one thread, so a thread that is
// terminated gives its units back without running any JavaScript.
#include <atomic>
#include <iterator>

#include "environment.h"

namespace edgewise {
namespace {

std::atomic<int> tallies[2];

bool Exists(int tally) { return tally >= 0 && tally < static_cast<int>(std::size(tallies)); }

struct Unit : Resource {
  explicit Unit(int tally) : Resource(Kind::kTally), tally(tally) { tallies[tally]++; }
  ~Unit() override { tallies[tally]--; }

  const int tally;
};

int Raise(Environment* environment, int tally) {
  return Exists(tally) ? environment->Hold(std::make_unique<Unit>(tally)) : UV_EINVAL;
}

int Read(int tally) { return Exists(tally) ? tallies[tally].load() : UV_EINVAL; }

}  // namespace

void ExportTallies(Exports& exports) {
  exports.Add<Raise>("tallyRaise");
  exports.Add<Read>("tallyRead");
}

}  // namespace edgewise
