// libzmq lets go of a frame on its I/O thread, where Node-API may not be called. So that thread only lists
// it.
#include "loans.h"

#include <atomic>

namespace edgewise {
namespace {

struct Loan {
  napi_env env;
  napi_ref owner;
  Loan* next;
};

std::atomic<Loan*> returned{nullptr};
int outstanding = 0;

void Return(void*, void* hint) {
  auto* loan = static_cast<Loan*>(hint);
  loan->next = returned.load();
  while (!returned.compare_exchange_weak(loan->next, loan)) continue;
}

}  // namespace

int InitLoan(Frame& frame, napi_env env, napi_value owner, Bytes bytes) {
  CollectLoans();
  napi_ref reference;
  if (napi_create_reference(env, owner, 1, &reference) != napi_ok) return -1;
  auto* loan = new Loan{env, reference, nullptr};
  outstanding++;
  if (zmq.msg_init_data(&frame, bytes.data, bytes.size, Return, loan) == 0) return 0;
  Return(nullptr, loan);
  return -1;
}

int CollectLoans() {
  for (Loan *loan = returned.exchange(nullptr), *next; loan; loan = next) {
    next = loan->next;
    napi_delete_reference(loan->env, loan->owner);
    delete loan;
    outstanding--;
  }
  return outstanding;
}

}  // namespace edgewise
