/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A private, frozen view of guest memory.  Each word is read from the guest
 * once, and stores go to the copy.
 */
#ifndef __KVM_X86_BWD_MEMORY_H
#define __KVM_X86_BWD_MEMORY_H

#include "sample.h"

/* Where a value came from.  An operation's result has the taints of its inputs. */
#define BWD_UNKNOWN	0x1	/* the bits only stand in for the real ones */
#define BWD_POLLED	0x2	/* from memory that the loop does not write */
#define BWD_TIMED	0x4	/* from the time stamp counter */
#define BWD_COUNTED	0x8	/* from a comparison whose operands keep changing */

struct bwd_value {
	u64 bits;
	u8 taint;
};

/* Enough for the stack frames and data of clock_gettime(). */
#define BWD_MAX_WORDS	48
#define BWD_CODE_LINE	64

struct bwd_word {
	u64 address, bits;
	/* Masks over @bits. */
	u64 polled, written;
	/* In each byte, the taint of what was written there. */
	u64 taints;
};

struct bwd_memory {
	const struct bwd_sample *sample;
	/* Equal at two times if the contents are. */
	u64 fingerprint;
	/* The one word, not local, that has been changed; or NULL. */
	const struct bwd_word *published;

	unsigned int nr_words;
	struct bwd_word words[BWD_MAX_WORDS];

	u64 code_address;
	unsigned int code_size;
	u8 code[2 * BWD_CODE_LINE];
};

enum bwd_access {
	BWD_ACCESS_PLAIN,
	BWD_ACCESS_ATOMIC,
	BWD_ACCESS_STACK,	/* implicit, as by PUSH or RET */
};

static inline u64 bwd_size_mask(unsigned int size)
{
	return size >= 8 ? ~0ULL : (1ULL << (8 * size)) - 1;
}

void bwd_memory_init(struct bwd_memory *memory, const struct bwd_sample *sample);

/*
 * These fail if the memory cannot be read, or on what no wait loop does:
 * touching many words, changing one atomically, or changing two that are not local.
 */
bool bwd_memory_fetch(struct bwd_memory *memory, u64 rip, struct bwd_insn *insn);
bool bwd_memory_load(struct bwd_memory *memory, u64 address, unsigned int size,
		     enum bwd_access access, struct bwd_value *value);
bool bwd_memory_store(struct bwd_memory *memory, u64 address, unsigned int size,
		      enum bwd_access access, struct bwd_value value);

void bwd_memory_get_watches(const struct bwd_memory *memory, struct bwd_finding *finding);

#endif /* __KVM_X86_BWD_MEMORY_H */
