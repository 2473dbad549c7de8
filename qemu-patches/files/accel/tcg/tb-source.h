/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps a block from being published after another CPU has changed its code.
 *
 * A store invalidates the blocks that are linked to its page, and only then
 * lands.  A block in translation is not linked yet, so that alone misses it.
 * Instead, each side checks for the other once its own part is visible:
 *
 *   translator                         writer
 *   ----------                         ------
 *   translate from a private copy      tb_source_links()
 *   lock and write-protect the pages   invalidate
 *   count the link                     store
 *   compare the copy with RAM          invalidate again if the count has moved
 *   publish, or start again
 */
#ifndef ACCEL_TCG_TB_SOURCE_H
#define ACCEL_TCG_TB_SOURCE_H

#include "exec/translator.h"

/* Starts this thread's copy afresh, for a new block. */
void tb_source_begin(void);

/* Returns the copy of [pc, pc + len), whose pages @db must have looked up. */
void *tb_source_fetch(const DisasContextBase *db, target_ulong pc, size_t len);

/* Call with the pages of @tb, this thread's last block, locked. */
bool tb_source_unchanged(const TranslationBlock *tb);

/* A writer reads this before it invalidates, and hands it back afterwards. */
unsigned tb_source_links(void);
void tb_source_stored(unsigned links, tb_page_addr_t addr, size_t len);

#endif
