/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The guest code that a block is translated from; see tb-source.h. */

#include "qemu/osdep.h"
#include "exec/exec-all.h"
#include "tb-source.h"

typedef struct TBSource {
    const uint8_t *host[2];     /* where the block starts in each page */
    size_t first_page_len;
    size_t len;
    uint8_t bytes[2 << TARGET_PAGE_BITS];
} TBSource;

static __thread TBSource source;
static unsigned link_count;

void tb_source_begin(void)
{
    source.len = 0;
}

void *tb_source_fetch(const DisasContextBase *db, target_ulong pc, size_t len)
{
    size_t offset = pc - db->pc_first;
    size_t split = TARGET_PAGE_SIZE - (db->pc_first & ~TARGET_PAGE_MASK);

    assert(offset + len <= split + TARGET_PAGE_SIZE);
    source.host[0] = db->host_addr[0];
    source.host[1] = db->host_addr[1];
    source.first_page_len = split;

    while (source.len < offset + len) {
        size_t i = source.len++;

        source.bytes[i] = i < split ? source.host[0][i]
                                    : source.host[1][i - split];
    }
    return source.bytes + offset;
}

bool tb_source_unchanged(const TranslationBlock *tb)
{
    size_t len = MIN(source.len, tb->size);
    size_t head = MIN(len, source.first_page_len);

    /* A full barrier, which pairs with the one in tb_source_stored(). */
    qatomic_inc(&link_count);

    if (memcmp(source.bytes, source.host[0], head)) {
        return false;
    }
    return len == head ||
           !memcmp(source.bytes + head, source.host[1], len - head);
}

unsigned tb_source_links(void)
{
    return qatomic_load_acquire(&link_count);
}

void tb_source_stored(unsigned links, tb_page_addr_t addr, size_t len)
{
    /* The store, then the count; pairs with tb_source_unchanged(). */
    smp_mb();
    if (qatomic_read(&link_count) != links) {
        tb_invalidate_phys_range(addr, addr + len);
    }
}
