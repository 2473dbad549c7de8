// SPDX-License-Identifier: GPL-2.0-only
/* Lends the LBR of a CPU to KVM while perf has no use for it. */
#include <linux/export.h>
#include <linux/perf_event.h>

#include <asm/lbr_loan.h>

#include "perf_event.h"

static DEFINE_PER_CPU(bool, lbr_lent);

/**
 * x86_perf_lend_lbr - ask to use this CPU's LBR until interrupts are next enabled
 *
 * The borrower must leave recording off, but need not restore the stack or the
 * filter: perf programs the filter whenever it starts recording.
 *
 * Return: false if an event is using the LBR.
 */
bool x86_perf_lend_lbr(void)
{
	lockdep_assert_irqs_disabled();

	if (__this_cpu_read(cpu_hw_events.lbr_users))
		return false;

	__this_cpu_write(lbr_lent, true);
	return true;
}
EXPORT_SYMBOL_GPL(x86_perf_lend_lbr);

/*
 * True if the stack may hold a borrower's branches.  It must then be reset
 * before an event, which may be another guest's, gets to see it.
 */
bool x86_perf_reclaim_lbr(void)
{
	return this_cpu_xchg(lbr_lent, false);
}
