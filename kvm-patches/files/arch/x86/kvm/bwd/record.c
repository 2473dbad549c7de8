// SPDX-License-Identifier: GPL-2.0-only
/* Questions about a branch record. */
#include "decode.h"
#include "record.h"

/* Seldom is there more code than this between RIP and the nearest recent branch. */
#define NEARBY	4096

static bool equal(const struct bwd_branch *a, const struct bwd_branch *b)
{
	return a->from == b->from && a->to == b->to;
}

/* AMD may record the address of the compare that was fused with a branch. */
static bool matches(const struct bwd_branch *recorded, const struct bwd_branch *branch)
{
	return recorded->to == branch->to &&
	       branch->from - recorded->from <= BWD_MAX_INSN_LEN;
}

bool bwd_record_plausible(const struct bwd_record *record, u64 rip)
{
	for (unsigned int i = 0; i < record->nr; i++) {
		if (record->branches[i].to - rip + NEARBY < 2 * NEARBY)
			return true;
	}
	return false;
}

unsigned int bwd_record_cycle(const struct bwd_record *record)
{
	const struct bwd_branch *branches = record->branches;
	unsigned int best = 0, most = 0;

	/* Half is enough: an outer loop or an interrupt may break the pattern. */
	for (unsigned int length = 1; length + most < record->nr; length++) {
		unsigned int pairs = record->nr - length, repeats = 0;

		for (unsigned int i = 0; i < pairs; i++)
			repeats += equal(&branches[i], &branches[i + length]);
		if (repeats > most && 2 * repeats >= pairs) {
			most = repeats;
			best = length;
		}
	}
	return best;
}

bool bwd_record_uniform(const struct bwd_record *record)
{
	const struct bwd_branch *newest = &record->branches[0];

	if (record->nr < BWD_RECORD_DEPTH || newest->to > newest->from)
		return false;

	for (unsigned int i = 1; i < record->nr; i++) {
		if (!equal(&record->branches[i], newest))
			return false;
	}
	return true;
}

bool bwd_record_has(const struct bwd_record *record, const struct bwd_branch *branch)
{
	for (unsigned int i = 0; i < record->nr; i++) {
		if (matches(&record->branches[i], branch))
			return true;
	}
	return false;
}

int bwd_record_votes(const struct bwd_record *record, const struct bwd_branch *branch,
		     const struct bwd_branch *previous)
{
	int votes = 0;

	for (unsigned int i = 1; i < record->nr; i++) {
		if (matches(&record->branches[i], previous))
			votes += matches(&record->branches[i - 1], branch) ? 1 : -1;
	}
	return votes;
}
