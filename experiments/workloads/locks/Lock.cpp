// SPDX-License-Identifier: MIT
#include "locks/Lock.h"

#include <array>

#include "locks/AqsLock.h"
#include "locks/CnaLock.h"
#include "locks/LibraryLocks.h"
#include "locks/MalthusianLock.h"
#include "locks/SimpleLocks.h"

namespace limber::load {
namespace {

template <typename Kind>
std::unique_ptr<Lock> make(unsigned threads) {
  if constexpr (std::is_constructible_v<Kind, unsigned>) {
    return std::make_unique<Kind>(threads);
  } else {
    return std::make_unique<Kind>();
  }
}

constexpr std::array<LockKind, 13> kLocks{{
    {"array", make<CkLock<kCkArray>>},
    {"clh", make<CkLock<kCkClh>>},
    {"malthusian", make<MalthusianLock>},
    {"mcs", make<CkLock<kCkMcs>>},
    {"partitioned-ticket", make<PartitionedTicketLock>},
    {"pthread", make<PthreadLock>},
    {"ticket", make<CkLock<kCkTicket>>},
    {"ttas", make<CkLock<kCkTtas>>},
    {"cna", make<CnaLock>},
    {"aqs", make<AqsLock>},
    {"cas", make<CasLock>},
    {"xchg", make<XchgLock>},
    {"backoff", make<CkLock<kCkBackoff>>},
}};

}  // namespace

std::span<const LockKind> lockKinds() { return kLocks; }

}  // namespace limber::load
