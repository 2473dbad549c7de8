// SPDX-License-Identifier: MIT
#include "locks/ConcurrencyKit.h"

#include <ck_spinlock.h>
#include <stdlib.h>

struct CkThread {
  ck_spinlock_mcs_context_t mcsNode;
  ck_spinlock_clh_t clhNode;
  ck_spinlock_clh_t* clhOwned;  // Nodes pass from thread to thread.
  ck_spinlock_anderson_thread_t* arraySlot;
} CK_CC_CACHELINE;

struct CkState {
  ck_spinlock_anderson_t array;
  ck_spinlock_clh_t* clh;
  ck_spinlock_fas_t fas;
  ck_spinlock_mcs_t mcs;
  ck_spinlock_ticket_t ticket;
  ck_spinlock_clh_t clhFirstNode CK_CC_CACHELINE;
  struct CkThread threads[];
};

struct CkState* ckCreate(unsigned threads) {
  struct CkState* state =
      aligned_alloc(CK_MD_CACHELINE, sizeof(*state) + threads * sizeof(state->threads[0]));
  ck_spinlock_anderson_thread_t* slots = calloc(threads, sizeof(*slots));
  if (!state || !slots) {
    free(state);
    free(slots);
    return NULL;
  }
  ck_spinlock_anderson_init(&state->array, slots, threads);
  ck_spinlock_clh_init(&state->clh, &state->clhFirstNode);
  ck_spinlock_fas_init(&state->fas);
  ck_spinlock_mcs_init(&state->mcs);
  ck_spinlock_ticket_init(&state->ticket);
  for (unsigned i = 0; i < threads; ++i) state->threads[i].clhOwned = &state->threads[i].clhNode;
  return state;
}

void ckDestroy(struct CkState* state) {
  free(state->array.slots);
  free(state);
}

static void acquireArray(struct CkState* state, unsigned thread) {
  ck_spinlock_anderson_lock(&state->array, &state->threads[thread].arraySlot);
}

static void releaseArray(struct CkState* state, unsigned thread) {
  ck_spinlock_anderson_unlock(&state->array, state->threads[thread].arraySlot);
}

static void acquireClh(struct CkState* state, unsigned thread) {
  ck_spinlock_clh_lock(&state->clh, state->threads[thread].clhOwned);
}

static void releaseClh(struct CkState* state, unsigned thread) {
  ck_spinlock_clh_unlock(&state->threads[thread].clhOwned);
}

static void acquireMcs(struct CkState* state, unsigned thread) {
  ck_spinlock_mcs_lock(&state->mcs, &state->threads[thread].mcsNode);
}

static void releaseMcs(struct CkState* state, unsigned thread) {
  ck_spinlock_mcs_unlock(&state->mcs, &state->threads[thread].mcsNode);
}

static void acquireTicket(struct CkState* state, unsigned thread CK_CC_UNUSED) {
  ck_spinlock_ticket_lock(&state->ticket);
}

static void releaseTicket(struct CkState* state, unsigned thread CK_CC_UNUSED) {
  ck_spinlock_ticket_unlock(&state->ticket);
}

static void acquireFas(struct CkState* state, unsigned thread CK_CC_UNUSED) {
  ck_spinlock_fas_lock(&state->fas);
}

static void acquireFasBackingOff(struct CkState* state, unsigned thread CK_CC_UNUSED) {
  ck_spinlock_fas_lock_eb(&state->fas);
}

static void releaseFas(struct CkState* state, unsigned thread CK_CC_UNUSED) {
  ck_spinlock_fas_unlock(&state->fas);
}

const struct CkAlgorithm kCkArray = {acquireArray, releaseArray};
const struct CkAlgorithm kCkBackoff = {acquireFasBackingOff, releaseFas};
const struct CkAlgorithm kCkClh = {acquireClh, releaseClh};
const struct CkAlgorithm kCkMcs = {acquireMcs, releaseMcs};
const struct CkAlgorithm kCkTicket = {acquireTicket, releaseTicket};
const struct CkAlgorithm kCkTtas = {acquireFas, releaseFas};
