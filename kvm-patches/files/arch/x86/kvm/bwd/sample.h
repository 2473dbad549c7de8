/* SPDX-License-Identifier: GPL-2.0-only */
/* What the classifier is given, and what it answers. */
#ifndef __KVM_X86_BWD_SAMPLE_H
#define __KVM_X86_BWD_SAMPLE_H

#include <linux/types.h>

#include "decode.h"
#include "record.h"

struct bwd_sample {
	u64 rip, rflags;
	u64 regs[BWD_XMM];
	u64 segment_base[BWD_NR_SEGS];
	u64 tsc;		/* as the guest would read it now */
	bool long_mode;

	/* Empty where there is none, or it cannot be believed. */
	struct bwd_record record;

	/* Since the previous sample.  Without counters, the misses are zero. */
	u64 l1_misses, tlb_misses, elapsed_ns;

	/* Copies guest memory, never across a page.  False if it cannot. */
	bool (*read)(void *context, u64 address, void *buffer, unsigned int size);
	void *context;
};

enum bwd_verdict {
	BWD_BUSY,
	/* Certain: nothing changes until memory does, or an event arrives. */
	BWD_WAIT_POLL,

	/* The others are likely, but such a loop might end by itself. */
	BWD_WAIT_COUNT,		/* polls, and counts its turns */
	BWD_WAIT_BACKOFF,	/* polls, with an empty loop in between */
	BWD_WAIT_CLOCK,		/* watches the time */
	BWD_WAIT_PAUSE,		/* executes PAUSE */
	BWD_WAIT_REPEAT,	/* judged without its instructions */
};

#define BWD_MAX_WATCHES		4

/* The masked bits of an aligned word, as the loop read them. */
struct bwd_watch {
	u64 address, mask, bits;
};

struct bwd_finding {
	enum bwd_verdict verdict;
	/* An address in the loop, the same wherever the sample fell. */
	u64 site;
	/* All that the loop polls, or nothing if that is too much. */
	unsigned int nr_watches;
	struct bwd_watch watches[BWD_MAX_WATCHES];
};

/* A fingerprint of two words.  A guest that forges one fools only itself. */
static inline u64 bwd_mix(u64 a, u64 b)
{
	u64 mixed = (a ^ (b << 29 | b >> 35)) * 0x9e3779b97f4a7c15ULL + b + 1;

	return mixed ^ mixed >> 32;
}

#endif /* __KVM_X86_BWD_SAMPLE_H */
