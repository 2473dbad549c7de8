// SPDX-License-Identifier: GPL-2.0-only
/* When a vCPU is sampled, and which loops are then taken for waiting. */
#include "kselftest_harness.h"
#include "bwd_vcpu.h"

static void assert_verdict(struct bwd_vcpu *v, bwd_loop_t *loop, bool waits)
{
	bwd_set_loop(v, loop);
	bwd_take_samples(v);
	if (waits)
		bwd_assert_most(v, "bwd_detections");
	else
		TEST_ASSERT_EQ(bwd_stat(v, "bwd_detections"), 0);
}

TEST(nothing_is_sampled_when_off)
{
	struct bwd_vcpu *v = bwd_add_vcpu(bwd_create_vm(), bwd_spin);

	bwd_set(v->vcpu->vm, KVM_BWD_OBSERVE, 1);
	bwd_add_stranger(BWD_CORE);
	bwd_start(v);
	bwd_let_run(v);
	EXPECT_EQ(0, bwd_stat(v, "bwd_samples"));
	EXPECT_EQ(0, bwd_stat(v, "bwd_skips"));
}

TEST(sampling_needs_a_contender)
{
	struct kvm_vm *vm = bwd_create_vm();
	struct bwd_vcpu *v = bwd_add_vcpu(vm, bwd_spin);
	struct bwd_vcpu *contender = bwd_add_vcpu(vm, bwd_arithmetic);

	/* Not "never", since the host's own threads come and go. */
	bwd_set(vm, KVM_BWD_ENABLE, 1);
	bwd_start(v);
	bwd_await_still(v, "bwd_samples");

	bwd_start(contender);
	bwd_await_rise(v, "bwd_detections", 5);

	bwd_stop(contender);
	bwd_await_still(v, "bwd_samples");
}

TEST(rule_of_the_paper)
{
	struct bwd_vcpu *v;

	if (!bwd_has_record())
		SKIP(return, "This host has no branch record");

	v = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
	bwd_set(v->vcpu->vm, KVM_BWD_RULE, KVM_BWD_RULE_PAPER);
	assert_verdict(v, bwd_spin, true);

	/* Its two known mistakes. */
	assert_verdict(v, bwd_spin_two_branches, false);
	assert_verdict(v, bwd_arithmetic, true);

	/* It has nothing but the record to go by. */
	bwd_set(v->vcpu->vm, KVM_BWD_SOURCE, KVM_BWD_SOURCE_REGISTERS);
	assert_verdict(v, bwd_spin, false);
}

FIXTURE(loops) {
	struct bwd_vcpu *v;
};

FIXTURE_VARIANT(loops) {
	bool record, user;
};

FIXTURE_VARIANT_ADD(loops, record_ring0) { .record = true };
FIXTURE_VARIANT_ADD(loops, record_ring3) { .record = true, .user = true };
FIXTURE_VARIANT_ADD(loops, registers_ring0) { };
FIXTURE_VARIANT_ADD(loops, registers_ring3) { .user = true };

FIXTURE_SETUP(loops)
{
	if (variant->record && !bwd_has_record())
		SKIP(return, "This host has no branch record");

	self->v = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
	if (!variant->record)
		bwd_set(self->v->vcpu->vm, KVM_BWD_SOURCE, KVM_BWD_SOURCE_REGISTERS);
	if (variant->user)
		bwd_enter_ring3(self->v);
}

FIXTURE_TEARDOWN(loops)
{
}

static void assert_counters(struct bwd_vcpu *v, bool record, bool user)
{
	if (record)
		bwd_assert_most(v, "bwd_lbr_samples");
	else
		TEST_ASSERT_EQ(bwd_stat(v, "bwd_lbr_samples"), 0);

	TEST_ASSERT_EQ(bwd_stat(v, "bwd_user_samples"), user ? bwd_stat(v, "bwd_samples") : 0);
	TEST_ASSERT_EQ(bwd_stat(v, "bwd_user_detections"),
		       user ? bwd_stat(v, "bwd_detections") : 0);
}

TEST_F(loops, in_64bit_code)
{
	static const struct {
		const char *name;
		bwd_loop_t *loop;
		bool waits;
	} loops[] = {
		{ "a plain spin", bwd_spin, true },
		{ "a spin with PAUSE", bwd_spin_pause, true },
		{ "a spin that counts", bwd_spin_counting, true },
		{ "a spin with two branches", bwd_spin_two_branches, true },
		{ "arithmetic", bwd_arithmetic, false },
		{ "a sum over memory", bwd_sum, false },
	};

	for (int i = 0; i < ARRAY_SIZE(loops); i++) {
		ksft_print_msg("%s\n", loops[i].name);
		assert_verdict(self->v, loops[i].loop, loops[i].waits);
		assert_counters(self->v, variant->record, variant->user);
	}
}

TEST_F(loops, in_32bit_code)
{
	uint64_t samples;

	bwd_enter_32bit(self->v);
	assert_verdict(self->v, bwd_spin_32, true);
	assert_counters(self->v, variant->record, variant->user);

	/* This code is not decoded, so a vCPU that has not got to run looks as if it spins. */
	bwd_set_loop(self->v, bwd_arithmetic_32);
	samples = bwd_take_samples(self->v);
	EXPECT_LT(bwd_stat(self->v, "bwd_detections"), samples / 2);
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
