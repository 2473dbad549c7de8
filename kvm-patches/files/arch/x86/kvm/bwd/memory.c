// SPDX-License-Identifier: GPL-2.0-only
#include <linux/stddef.h>

#include "memory.h"

/* Words this close to the stack pointer or the thread pointer are the thread's own. */
#define LOCAL_REACH	4096

#define EVERY_BYTE	0x0101010101010101ULL

void bwd_memory_init(struct bwd_memory *memory, const struct bwd_sample *sample)
{
	memory->sample = sample;
	memory->fingerprint = 0;
	memory->published = NULL;
	memory->nr_words = 0;
	memory->code_size = 0;
}

static bool read_guest(struct bwd_memory *memory, u64 address, void *buffer, unsigned int size)
{
	return memory->sample->read(memory->sample->context, address, buffer, size);
}

bool bwd_memory_fetch(struct bwd_memory *memory, u64 rip, struct bwd_insn *insn)
{
	u64 offset = rip - memory->code_address;

	if (offset >= memory->code_size || offset + BWD_MAX_INSN_LEN > memory->code_size) {
		offset = rip % BWD_CODE_LINE;
		memory->code_address = rip - offset;
		memory->code_size = 0;
		while (memory->code_size < sizeof(memory->code) &&
		       read_guest(memory, memory->code_address + memory->code_size,
				  memory->code + memory->code_size, BWD_CODE_LINE))
			memory->code_size += BWD_CODE_LINE;
		if (!memory->code_size)
			return false;
	}
	return bwd_decode(memory->code + offset, memory->code_size - offset, rip, insn);
}

static struct bwd_word *find_word(struct bwd_memory *memory, u64 address, unsigned int size)
{
	struct bwd_word *word;

	if (address % 8 + size > 8)
		return NULL;
	address -= address % 8;

	for (word = memory->words; word < memory->words + memory->nr_words; word++) {
		if (word->address == address)
			return word;
	}
	if (memory->nr_words == BWD_MAX_WORDS)
		return NULL;

	*word = (struct bwd_word){ .address = address };
	if (!read_guest(memory, address, &word->bits, sizeof(word->bits)))
		return NULL;
	memory->nr_words++;
	return word;
}

bool bwd_memory_load(struct bwd_memory *memory, u64 address, unsigned int size,
		     enum bwd_access access, struct bwd_value *value)
{
	struct bwd_word *word = find_word(memory, address, size);
	unsigned int shift = address % 8 * 8;
	u64 mask = bwd_size_mask(size) << shift;

	if (!word)
		return false;

	value->bits = (word->bits & mask) >> shift;
	value->taint = 0;
	for (u64 taints = word->taints & mask; taints; taints >>= 8)
		value->taint |= taints;

	if (mask & ~word->written && access != BWD_ACCESS_STACK) {
		value->taint |= BWD_POLLED;
		word->polled |= mask & ~word->written;
	}
	return true;
}

static bool is_local(const struct bwd_memory *memory, u64 address)
{
	const struct bwd_sample *sample = memory->sample;

	return address - sample->regs[BWD_RSP] + LOCAL_REACH < 2 * LOCAL_REACH ||
	       address - sample->segment_base[BWD_SEG_FS] + LOCAL_REACH < 2 * LOCAL_REACH;
}

bool bwd_memory_store(struct bwd_memory *memory, u64 address, unsigned int size,
		      enum bwd_access access, struct bwd_value value)
{
	struct bwd_word *word = find_word(memory, address, size);
	unsigned int shift = address % 8 * 8;
	u64 mask = bwd_size_mask(size) << shift;
	u64 bits;

	if (!word)
		return false;
	bits = (word->bits & ~mask) | (value.bits << shift & mask);

	/* An attempt on a lock that is taken leaves it as it was. */
	if (access == BWD_ACCESS_ATOMIC)
		return bits == word->bits;

	/* One word may be a statistic of the wait. */
	if (bits != word->bits && !is_local(memory, address)) {
		if (memory->published && memory->published != word)
			return false;
		memory->published = word;
	}

	/* So this was the loop's own variable, and reading it was no poll. */
	if (word->polled & mask)
		value.taint &= ~BWD_POLLED;
	word->polled &= ~mask;

	memory->fingerprint ^= bwd_mix(word->address, word->bits) ^ bwd_mix(word->address, bits);
	word->bits = bits;
	word->taints = (word->taints & ~mask) | (value.taint * EVERY_BYTE & mask);
	word->written |= mask;
	return true;
}

void bwd_memory_get_watches(const struct bwd_memory *memory, struct bwd_finding *finding)
{
	finding->nr_watches = 0;

	for (unsigned int i = 0; i < memory->nr_words; i++) {
		const struct bwd_word *word = &memory->words[i];
		u64 mask = word->polled;

		if (!mask)
			continue;
		if (finding->nr_watches == BWD_MAX_WATCHES) {
			finding->nr_watches = 0;
			return;
		}
		finding->watches[finding->nr_watches++] = (struct bwd_watch){
			.address = word->address,
			.mask = mask,
			.bits = word->bits & mask,
		};
	}
}
