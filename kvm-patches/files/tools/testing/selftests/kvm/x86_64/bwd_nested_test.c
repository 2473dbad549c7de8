// SPDX-License-Identifier: GPL-2.0-only
/* A nested guest is not sampled, and its hypervisor is. */
#include "kselftest_harness.h"
#include "bwd_vcpu.h"
#include "svm_util.h"
#include "vmx.h"

#define L2_STACK_WORDS	64

enum { IN_L1, IN_L2, BACK_IN_L1 };

static struct bwd_shared *shared;

static void l2_code(void)
{
	WRITE_ONCE(shared->count, IN_L2);
	while (!READ_ONCE(shared->flag))
		;

	if (host_cpu_is_amd)
		asm volatile("vmmcall");
	else
		asm volatile("vmcall");
}

static void l1_code(struct bwd_shared *page, void *nested)
{
	unsigned long stack[L2_STACK_WORDS];
	struct svm_test_data *svm = nested;

	shared = page;
	if (host_cpu_is_amd) {
		generic_svm_setup(svm, l2_code, stack + L2_STACK_WORDS);
		run_guest(svm->vmcb, svm->vmcb_gpa);
		GUEST_ASSERT_EQ(svm->vmcb->control.exit_code, SVM_EXIT_VMMCALL);
	} else {
		GUEST_ASSERT(prepare_for_vmx_operation(nested));
		GUEST_ASSERT(load_vmcs(nested));
		prepare_vmcs(nested, l2_code, stack + L2_STACK_WORDS);
		GUEST_ASSERT(!vmlaunch());
		GUEST_ASSERT_EQ(vmreadz(VM_EXIT_REASON), EXIT_REASON_VMCALL);
	}

	WRITE_ONCE(shared->flag, 0);
	WRITE_ONCE(shared->count, BACK_IN_L1);
	bwd_spin(shared);
}

TEST(only_l1_is_sampled)
{
	struct bwd_vcpu *v;
	vm_vaddr_t nested;

	if (!kvm_cpu_has(X86_FEATURE_SVM) && !kvm_cpu_has(X86_FEATURE_VMX))
		SKIP(return, "Nested virtualization is off");

	v = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
	if (host_cpu_is_amd)
		vcpu_alloc_svm(v->vcpu->vm, &nested);
	else
		vcpu_alloc_vmx(v->vcpu->vm, &nested);
	vcpu_arch_set_entry_point(v->vcpu, l1_code);
	vcpu_args_set(v->vcpu, 2, v->shared_gva, nested);

	bwd_start(v);
	BWD_AWAIT(READ_ONCE(v->shared->count) == IN_L2, "L2 does not start");
	bwd_clear_stats(v);
	bwd_let_run(v);
	EXPECT_EQ(0, bwd_stat(v, "bwd_samples"));

	WRITE_ONCE(v->shared->flag, 1);
	BWD_AWAIT(READ_ONCE(v->shared->count) == BACK_IN_L1, "L2 does not end");
	bwd_await_rise(v, bwd_has_record() ? "bwd_lbr_samples" : "bwd_samples", BWD_NR_SAMPLES);
	EXPECT_NE(0, bwd_stat(v, "bwd_detections"));
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
