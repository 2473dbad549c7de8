// SPDX-License-Identifier: GPL-2.0-only
/* Who gets the core of a vCPU that waits, and that the vCPU loses nothing else. */
#include "kselftest_harness.h"
#include "apic.h"
#include "bwd_vcpu.h"

/* Each takes about a time slice. */
#define NR_SKIPS	5

#define IRQ_VECTOR	0x40
#define MSI_ADDRESS	0xfee00000

/* A spinning vCPU that has yet to be started, in a VM with detection on. */
FIXTURE(skip) {
	struct kvm_vm *vm;
	struct bwd_vcpu *v;
};

FIXTURE_SETUP(skip)
{
	self->vm = bwd_create_vm();
	self->v = bwd_add_vcpu(self->vm, bwd_spin);
	bwd_set(self->vm, KVM_BWD_ENABLE, 1);
}

FIXTURE_TEARDOWN(skip)
{
}

static void start_beside_stranger(struct bwd_vcpu *v)
{
	bwd_add_stranger(BWD_CORE);
	bwd_start(v);
	bwd_await_rise(v, "bwd_skips", NR_SKIPS);
}

TEST_F(skip, to_a_sibling)
{
	struct bwd_vcpu *sibling = bwd_add_vcpu(self->vm, bwd_arithmetic);

	bwd_start(self->v);
	bwd_start(sibling);
	bwd_await_rise(self->v, "bwd_directed_skips", NR_SKIPS);
	bwd_await_rise(sibling, "bwd_samples", NR_SKIPS);
	bwd_stop(self->v);

	EXPECT_GE(bwd_stat(self->v, "bwd_skips"), bwd_stat(self->v, "bwd_directed_skips"));
	EXPECT_EQ(0, bwd_stat(sibling, "bwd_skips"));
}

TEST_F(skip, to_a_stranger)
{
	start_beside_stranger(self->v);
	EXPECT_NE(0, bwd_stat(self->v, "bwd_detections"));
	EXPECT_EQ(0, bwd_stat(self->v, "bwd_directed_skips"));
	EXPECT_EQ(0, bwd_stat(self->v, "bwd_boosts"));
}

TEST_F(skip, boosts_a_sibling_on_another_core)
{
	struct bwd_vcpu *sibling = bwd_add_vcpu(self->vm, bwd_arithmetic);

	sibling->core = BWD_OTHER_CORE;
	bwd_add_stranger(BWD_OTHER_CORE);
	bwd_start(sibling);
	start_beside_stranger(self->v);
	bwd_await_rise(self->v, "bwd_boosts", 1);
}

TEST_F(skip, pulls_a_sibling_that_may_move)
{
	struct bwd_vcpu *sibling = bwd_add_vcpu(self->vm, bwd_arithmetic);

	sibling->core = BWD_OTHER_CORE;
	/* Only from a longer queue. */
	bwd_add_stranger(BWD_OTHER_CORE);
	bwd_add_stranger(BWD_OTHER_CORE);
	bwd_start(sibling);
	start_beside_stranger(self->v);
	EXPECT_EQ(0, bwd_stat(self->v, "bwd_moves"));

	/* The load balancer may be first, so keep trying until the harness times out. */
	while (!bwd_stat(self->v, "bwd_moves")) {
		bwd_set_free(sibling->thread, BWD_OTHER_CORE);
		bwd_await_rise(self->v, "bwd_skips", NR_SKIPS);
	}
}

TEST_F(skip, never_while_observing)
{
	struct bwd_vcpu *sibling = bwd_add_vcpu(self->vm, bwd_spin_pause);

	bwd_set(self->vm, KVM_BWD_OBSERVE, 1);
	bwd_add_stranger(BWD_CORE);
	bwd_start(self->v);
	bwd_start(sibling);
	bwd_await_rise(self->v, "bwd_detections", BWD_NR_SAMPLES);
	bwd_await_rise(sibling, "bwd_samples", 1);

	EXPECT_EQ(0, bwd_stat(self->v, "bwd_skips") + bwd_stat(self->v, "bwd_boosts"));
	EXPECT_EQ(0, bwd_stat(sibling, "bwd_skips") + bwd_stat(sibling, "bwd_boosts"));
}

TEST_F(skip, ends_when_the_flag_is_set)
{
	start_beside_stranger(self->v);
	WRITE_ONCE(self->v->shared->flag, 1);
	bwd_join(self->v);
}

TEST_F(skip, lets_siblings_take_turns)
{
	struct bwd_vcpu *sibling = bwd_add_vcpu(self->vm, bwd_spin);

	bwd_take_turns(self->v, sibling);
	EXPECT_NE(0, bwd_stat(self->v, "bwd_directed_skips"));
	EXPECT_NE(0, bwd_stat(sibling, "bwd_directed_skips"));
}

static uint64_t nr_interrupts;

static void guest_count_interrupt(struct ex_regs *regs)
{
	WRITE_ONCE(nr_interrupts, nr_interrupts + 1);
	if (regs->vector != NMI_VECTOR)
		x2apic_write_reg(APIC_EOI, 0);
}

static void guest_spin_with_interrupts(struct bwd_shared *shared)
{
	x2apic_enable();
	asm volatile("sti");
	bwd_spin(shared);
}

TEST_F(skip, lets_interrupts_through)
{
	uint64_t *count = addr_gva2hva(self->vm, (vm_vaddr_t)&nr_interrupts);

	vm_install_exception_handler(self->vm, IRQ_VECTOR, guest_count_interrupt);
	vm_install_exception_handler(self->vm, NMI_VECTOR, guest_count_interrupt);
	bwd_set_loop(self->v, guest_spin_with_interrupts);
	start_beside_stranger(self->v);

	for (uint64_t i = 1; i <= 2 * NR_SKIPS; i++) {
		struct kvm_msi msi = {
			.address_lo = MSI_ADDRESS,
			.data = i % 2 ? IRQ_VECTOR : APIC_DM_NMI,
		};

		ASSERT_EQ(1, __vm_ioctl(self->vm, KVM_SIGNAL_MSI, &msi));
		BWD_AWAIT(READ_ONCE(*count) == i, "interrupt %lu does not arrive", i);
		bwd_await_rise(self->v, "bwd_skips", 1);
	}
}

TEST_F(skip, lets_signals_through)
{
	start_beside_stranger(self->v);
	for (int i = 0; i < NR_SKIPS; i++) {
		bwd_stop(self->v);
		bwd_start(self->v);
		bwd_await_rise(self->v, "bwd_skips", 1);
	}
}

/* Each sample shows that the guest was entered again. */
TEST_F(skip, keeps_entering_an_endless_spin)
{
	start_beside_stranger(self->v);
	bwd_await_rise(self->v, "bwd_detections", NR_SKIPS);
}

TEST_F(skip, lets_an_endless_spin_count_on)
{
	uint64_t *count = &self->v->shared->count;

	bwd_set_loop(self->v, bwd_spin_counting);
	start_beside_stranger(self->v);
	for (int i = 0; i < NR_SKIPS; i++) {
		uint64_t before = READ_ONCE(*count);

		BWD_AWAIT(READ_ONCE(*count) > before, "the spin is stuck at turn %lu", before);
		bwd_await_rise(self->v, "bwd_skips", 1);
	}
}

TEST(pause_exits)
{
	struct bwd_vcpu *with, *without;

	if (!bwd_has_pause_exits())
		SKIP(return, "This host has no pause exits");

	with = bwd_add_vcpu(bwd_create_vm(), bwd_spin_pause);
	bwd_set_param("pause_exiting", "N");
	without = bwd_add_vcpu(bwd_create_vm(), bwd_spin_pause);
	bwd_add_stranger(BWD_CORE);

	/* The older VM keeps them.  They are counted with detection off, and skip with it on. */
	bwd_start(with);
	bwd_await_rise(with, "pause_exits", NR_SKIPS);
	EXPECT_EQ(0, bwd_stat(with, "bwd_skips"));
	bwd_set(with->vcpu->vm, KVM_BWD_PERIOD_US, KVM_BWD_PERIOD_US_MAX);
	bwd_set(with->vcpu->vm, KVM_BWD_ENABLE, 1);
	bwd_await_rise(with, "bwd_skips", NR_SKIPS);
	bwd_stop(with);
	EXPECT_LT(bwd_stat(with, "bwd_detections"), NR_SKIPS);

	/* The newer one is left to the timer, whatever the parameter says by now. */
	bwd_set_param("pause_exiting", "Y");
	bwd_start(without);
	bwd_let_run(without);
	bwd_set(without->vcpu->vm, KVM_BWD_ENABLE, 1);
	bwd_await_rise(without, "bwd_skips", NR_SKIPS);
	EXPECT_EQ(0, bwd_stat(without, "pause_exits"));
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
