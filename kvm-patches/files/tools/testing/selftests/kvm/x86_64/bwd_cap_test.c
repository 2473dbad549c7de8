// SPDX-License-Identifier: GPL-2.0-only
/* KVM_CAP_LIMBER_BWD: its arguments, and how a VM's settings combine with the parameters. */
#include "kselftest_harness.h"
#include "bwd_vcpu.h"

static const struct {
	uint64_t min, max;
} bounds[] = {
	[KVM_BWD_ENABLE] = { 0, 1 },
	[KVM_BWD_PERIOD_US] = { KVM_BWD_PERIOD_US_MIN, KVM_BWD_PERIOD_US_MAX },
	[KVM_BWD_SOURCE] = { KVM_BWD_SOURCE_AUTO, KVM_BWD_SOURCE_REGISTERS },
	[KVM_BWD_RULE] = { KVM_BWD_RULE_DATAFLOW, KVM_BWD_RULE_PAPER },
	[KVM_BWD_OBSERVE] = { 0, 1 },
};

static bool is_refused(struct kvm_vm *vm, struct kvm_enable_cap *cap)
{
	cap->cap = KVM_CAP_LIMBER_BWD;
	return __vm_ioctl(vm, KVM_ENABLE_CAP, cap) == -1 && errno == EINVAL;
}

#define REFUSES(vm, ...) is_refused(vm, &(struct kvm_enable_cap){ __VA_ARGS__ })

TEST(version)
{
	EXPECT_EQ(KVM_BWD_ABI_VERSION, kvm_check_cap(KVM_CAP_LIMBER_BWD));
	EXPECT_EQ(KVM_BWD_ABI_VERSION, vm_check_cap(vm_create_barebones(), KVM_CAP_LIMBER_BWD));
}

TEST(bounds_of_every_setting)
{
	struct kvm_vm *vm = vm_create_barebones();

	for (uint64_t i = 0; i < ARRAY_SIZE(bounds); i++) {
		bwd_set(vm, i, bounds[i].min);
		bwd_set(vm, i, bounds[i].max);
		bwd_set(vm, i, KVM_BWD_INHERIT);

		EXPECT_TRUE(REFUSES(vm, .args = { i, bounds[i].min - 1 }));
		EXPECT_TRUE(REFUSES(vm, .args = { i, bounds[i].max + 1 }));
		EXPECT_TRUE(REFUSES(vm, .args = { i, bounds[i].max | BIT_ULL(32) }));
		EXPECT_TRUE(REFUSES(vm, .args = { i, KVM_BWD_INHERIT | BIT_ULL(32) }));
	}
}

TEST(bad_arguments_change_nothing)
{
	struct kvm_vm *vm = bwd_create_observed_vm();
	struct bwd_vcpu *v = bwd_add_vcpu(vm, bwd_spin);

	EXPECT_TRUE(REFUSES(vm, .args = { ARRAY_SIZE(bounds), 0 }));
	EXPECT_TRUE(REFUSES(vm, .args = { KVM_BWD_ENABLE | BIT_ULL(32), 0 }));
	EXPECT_TRUE(REFUSES(vm, .args = { -1ULL, KVM_BWD_INHERIT }));
	EXPECT_TRUE(REFUSES(vm, .args = { KVM_BWD_ENABLE, 0, 1 }));
	EXPECT_TRUE(REFUSES(vm, .args = { KVM_BWD_ENABLE, 0, 0, 1 }));
	EXPECT_TRUE(REFUSES(vm, .args = { KVM_BWD_ENABLE, 0 }, .flags = 1));
	bwd_take_samples(v);
}

TEST(settings_are_per_vm)
{
	struct bwd_vcpu *on = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
	struct bwd_vcpu *off = bwd_add_vcpu(bwd_create_vm(), bwd_spin);
	struct kvm_vm *gone = vm_create_barebones();

	/* However often a VM has said so, it takes only its own use along. */
	bwd_set(gone, KVM_BWD_ENABLE, 0);
	bwd_set(gone, KVM_BWD_ENABLE, 1);
	bwd_set(gone, KVM_BWD_ENABLE, 1);
	kvm_vm_free(gone);
	kvm_vm_free(vm_create_barebones());

	bwd_start(off);
	bwd_take_samples(on);
	bwd_let_run(off);
	EXPECT_EQ(0, bwd_stat(off, "bwd_samples"));
}

/* Each setting has one value under which a counter rises, and one under which it does not. */
struct value {
	const char *text;
	uint64_t number;
};

FIXTURE(setting) {
	struct bwd_vcpu *v;
};

FIXTURE_VARIANT(setting) {
	uint64_t setting;
	const char *param, *counter;
	struct value rises, still;
	bool needs_record;
};

FIXTURE_VARIANT_ADD(setting, enable) {
	KVM_BWD_ENABLE, "bwd", "bwd_samples", { "Y", 1 }, { "N", 0 },
};

FIXTURE_VARIANT_ADD(setting, period) {
	KVM_BWD_PERIOD_US, "bwd_period_us", "bwd_samples", { "100", 100 }, { "100000", 100000 },
};

FIXTURE_VARIANT_ADD(setting, source) {
	KVM_BWD_SOURCE, "bwd_source", "bwd_lbr_samples",
	{ "auto", KVM_BWD_SOURCE_AUTO }, { "registers", KVM_BWD_SOURCE_REGISTERS }, true,
};

FIXTURE_VARIANT_ADD(setting, rule) {
	KVM_BWD_RULE, "bwd_rule", "bwd_detections",
	{ "dataflow", KVM_BWD_RULE_DATAFLOW }, { "paper", KVM_BWD_RULE_PAPER },
};

FIXTURE_VARIANT_ADD(setting, observe) {
	KVM_BWD_OBSERVE, "bwd_observe", "bwd_samples", { "Y", 1 }, { "N", 0 },
};

FIXTURE_SETUP(setting)
{
	if (variant->needs_record && !bwd_has_record())
		SKIP(return, "This host has no branch record");

	bwd_reset_params();
	bwd_set_param("bwd", "Y");
	bwd_set_param("bwd_observe", "Y");

	/* A spin that the paper's rule misses. */
	self->v = bwd_add_vcpu(bwd_create_vm(), bwd_spin_two_branches);
	bwd_start(self->v);
}

FIXTURE_TEARDOWN(setting)
{
	bwd_stop(self->v);
}

/* Every change is made while the vCPU runs. */
TEST_F(setting, overrides_and_inherits)
{
	struct kvm_vm *vm = self->v->vcpu->vm;

	bwd_await_rise(self->v, variant->counter, BWD_NR_SAMPLES);
	bwd_set_param(variant->param, variant->still.text);
	bwd_await_still(self->v, variant->counter);

	bwd_set(vm, variant->setting, variant->rises.number);
	bwd_await_rise(self->v, variant->counter, BWD_NR_SAMPLES);

	bwd_set(vm, variant->setting, variant->still.number);
	bwd_set_param(variant->param, variant->rises.text);
	bwd_await_still(self->v, variant->counter);

	bwd_set(vm, variant->setting, KVM_BWD_INHERIT);
	bwd_await_rise(self->v, variant->counter, BWD_NR_SAMPLES);
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
