// SPDX-License-Identifier: MIT
#pragma once

// Concurrency Kit's spinlocks, behind functions because its headers do not compile as C++.
#ifdef __cplusplus
extern "C" {
#endif

struct CkState;

struct CkAlgorithm {
  void (*acquire)(struct CkState*, unsigned thread);
  void (*release)(struct CkState*, unsigned thread);
};

extern const struct CkAlgorithm kCkArray, kCkBackoff, kCkClh, kCkMcs, kCkTicket, kCkTtas;

/// A free lock, for any one of the algorithms. Null if there is no memory.
struct CkState* ckCreate(unsigned threads);
void ckDestroy(struct CkState* state);

#ifdef __cplusplus
}
#endif
