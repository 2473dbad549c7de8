// SPDX-License-Identifier: GPL-2.0-only
/* Detection uses the branch record unseen by the guest, and does without when it must. */
#include "kselftest_harness.h"
#include "bwd_vcpu.h"

#define NR_AMD_STACK_MSRS	32

static const struct {
	uint32_t first, nr;
} msr_ranges[] = {
	{ MSR_IA32_DEBUGCTLMSR, 1 },
	{ MSR_IA32_LASTBRANCHFROMIP, 4 },
	/* AMD's LbrExtV2 */
	{ MSR_AMD64_LBR_SELECT, 1 },
	{ MSR_AMD_DBG_EXTN_CFG, 1 },
	{ MSR_AMD_SAMP_BR_FROM, NR_AMD_STACK_MSRS },
	/* Intel's two kinds */
	{ MSR_LBR_SELECT, 2 },
	{ MSR_LBR_NHM_FROM, 1 },
	{ MSR_LBR_NHM_TO, 1 },
	{ MSR_ARCH_LBR_CTL, 2 },
	{ MSR_ARCH_LBR_FROM_0, 1 },
	{ MSR_ARCH_LBR_TO_0, 1 },
};

/* What the guest has seen so far. */
static struct journal {
	unsigned int nr;
	struct access {
		uint32_t msr, vector;
		uint64_t value;
	} accesses[512];
} journal;

static void guest_access_all(bool write)
{
	for (int i = 0; i < ARRAY_SIZE(msr_ranges); i++) {
		for (uint32_t j = 0; j < msr_ranges[i].nr; j++) {
			uint64_t value = write ? DBG_EXTN_CFG_LBRV2EN : 0;
			struct access *access = journal.accesses + journal.nr++;

			GUEST_ASSERT(access < journal.accesses + ARRAY_SIZE(journal.accesses));
			access->msr = msr_ranges[i].first + j;
			access->vector = write ? wrmsr_safe(access->msr, value) :
						 rdmsr_safe(access->msr, &value);
			access->value = access->vector ? 0 : value;
		}
	}
	GUEST_DONE();
}

static void guest_read(struct bwd_shared *shared)
{
	guest_access_all(false);
}

static void guest_write(struct bwd_shared *shared)
{
	guest_access_all(true);
}

static void guest_lbr_on(struct bwd_shared *shared)
{
	wrmsr_safe(MSR_IA32_DEBUGCTLMSR, DEBUGCTLMSR_LBR);
	GUEST_DONE();
}

static void guest_lbr_off(struct bwd_shared *shared)
{
	/* The last branch must not depend on what ran before this step. */
	asm volatile("jmp 1f; ud2; 1:");
	wrmsr(MSR_IA32_DEBUGCTLMSR, 0);
	GUEST_DONE();
}

static void run_step(struct bwd_vcpu *v, bwd_loop_t *step)
{
	bwd_set_loop(v, step);
	bwd_start(v);
	bwd_join(v);
	bwd_set_loop(v, bwd_spin);
}

FIXTURE(lbr) {
	struct bwd_vcpu *v;
};

FIXTURE_SETUP(lbr)
{
	if (!bwd_has_record())
		SKIP(return, "This host has no branch record");
	self->v = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
}

FIXTURE_TEARDOWN(lbr)
{
}

TEST_F(lbr, guest_sees_the_same_msrs_as_without)
{
	/* The last read must still find the branches of when the guest had the LBR on. */
	static bwd_loop_t * const steps[] = {
		guest_read, guest_write, guest_read,
		guest_lbr_on, guest_read, guest_lbr_off, guest_read,
	};
	struct bwd_vcpu *on = self->v, *off = bwd_add_vcpu(bwd_create_vm(), bwd_spin);
	struct journal *seen = addr_gva2hva(on->vcpu->vm, (vm_vaddr_t)&journal);
	struct journal *stock = addr_gva2hva(off->vcpu->vm, (vm_vaddr_t)&journal);

	for (int i = 0; i < ARRAY_SIZE(steps); i++) {
		bwd_take_samples(on);
		run_step(on, steps[i]);
		run_step(off, steps[i]);
	}
	bwd_take_samples(on);
	bwd_assert_most(on, "bwd_lbr_samples");

	ASSERT_NE(0, stock->nr);
	ASSERT_EQ(stock->nr, seen->nr);
	for (int i = 0; i < stock->nr; i++) {
		struct access *a = &stock->accesses[i], *b = &seen->accesses[i];

		EXPECT_TRUE(a->vector == b->vector && a->value == b->value)
			TH_LOG("Access %d, to MSR %#x: %#lx with vector %u, not %#lx with %u",
			       i, a->msr, b->value, b->vector, a->value, a->vector);
	}
}

TEST_F(lbr, steps_aside_for_the_guest)
{
	run_step(self->v, guest_lbr_on);
	if (!(vcpu_get_msr(self->v->vcpu, MSR_IA32_DEBUGCTLMSR) & DEBUGCTLMSR_LBR))
		SKIP(return, "Guests cannot use the LBR on this host");

	bwd_take_samples(self->v);
	bwd_assert_most(self->v, "bwd_detections");
	EXPECT_EQ(0, bwd_stat(self->v, "bwd_lbr_samples"));

	run_step(self->v, guest_lbr_off);
	bwd_start(self->v);
	bwd_await_rise(self->v, "bwd_lbr_samples", BWD_NR_SAMPLES);
}

TEST_F(lbr, is_dropped_only_where_it_stays_empty)
{
	struct bwd_vcpu *sibling = self->v, *v = bwd_add_vcpu(sibling->vcpu->vm, bwd_calls_only);
	char *line = strdup_printf("no sane branch records from vCPU %u of process %d,",
				   v->vcpu->id, getpid());
	int log = bwd_open_log();

	bwd_start(v);
	BWD_AWAIT(bwd_count_in_log(log, line), "the log does not say '%s'", line);
	bwd_stop(v);

	bwd_set_loop(v, bwd_spin);
	bwd_take_samples(v);
	bwd_assert_most(v, "bwd_detections");
	EXPECT_EQ(0, bwd_stat(v, "bwd_lbr_samples"));
	EXPECT_EQ(0, bwd_count_in_log(log, line));

	bwd_take_samples(sibling);
	bwd_assert_most(sibling, "bwd_lbr_samples");

	/* Any change of a setting gives it another try. */
	bwd_set(v->vcpu->vm, KVM_BWD_SOURCE, KVM_BWD_SOURCE_AUTO);
	bwd_take_samples(v);
	bwd_assert_most(v, "bwd_lbr_samples");
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
