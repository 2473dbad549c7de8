// SPDX-License-Identifier: GPL-2.0-only
/* The detector reads only resident RAM, wherever a guest's loop leads it. */
#include "kselftest_harness.h"
#include "apic.h"
#include "bwd_vcpu.h"

/* No memslot is at the first. */
#define MMIO		0xc0000000UL
#define UNTOUCHED	0xd0000000UL
#define UNMAPPED	0xe0000000UL
#define NON_CANONICAL	0x8000000000000000UL

#define UNTOUCHED_SLOT	10

/*
 * The guest never gets through these delays.  The detector steps over them, and
 * so it alone comes to use the address in RDI.
 */
#define AFTER_ENDLESS_DELAY(name, code)					\
	bwd_loop_t name;						\
	asm(".pushsection .text; " #name ": 1: mov $-1, %rcx; "		\
	    "2: dec %rcx; jnz 2b; " code "; .popsection")

AFTER_ENDLESS_DELAY(guest_would_load, "cmpq $0, (%rdi); je 1b; ud2");
AFTER_ENDLESS_DELAY(guest_would_store, "movq $1, (%rdi); ud2");
AFTER_ENDLESS_DELAY(guest_would_jump, "jmp *%rdi");
AFTER_ENDLESS_DELAY(guest_would_return, "mov %rdi, %rsp; ret");

FIXTURE(memory) {
	struct kvm_vm *vm;
	struct bwd_vcpu *v;
};

FIXTURE_SETUP(memory)
{
	self->vm = bwd_create_observed_vm();
	self->v = bwd_add_vcpu(self->vm, bwd_spin);

	virt_map(self->vm, MMIO, MMIO, 1);
	virt_map(self->vm, APIC_DEFAULT_GPA, APIC_DEFAULT_GPA, 1);
	vm_userspace_mem_region_add(self->vm, VM_MEM_SRC_ANONYMOUS, UNTOUCHED, UNTOUCHED_SLOT,
				    1, 0);
	virt_map(self->vm, UNTOUCHED, UNTOUCHED, 1);
}

FIXTURE_TEARDOWN(memory)
{
}

static void aim(struct bwd_vcpu *v, bwd_loop_t *loop, uint64_t address)
{
	bwd_set_loop(v, loop);
	vcpu_args_set(v->vcpu, 1, address);
}

static void sample_briefly(struct bwd_vcpu *v)
{
	bwd_start(v);
	bwd_await_rise(v, "bwd_samples", 10);
	bwd_stop(v);
}

/* Shows that the detector does get past the delay. */
TEST_F(memory, that_is_ram_is_read_and_never_written)
{
	uint64_t *pte = vm_get_page_table_entry(self->vm, self->v->shared_gva);

	aim(self->v, guest_would_load, self->v->shared_gva);
	bwd_take_samples(self->v);
	bwd_assert_most(self->v, "bwd_detections");

	aim(self->v, guest_would_store, self->v->shared_gva);
	sample_briefly(self->v);
	EXPECT_EQ(0, self->v->shared->flag);
	EXPECT_EQ(0, *pte & (PTE_ACCESSED_MASK | PTE_DIRTY_MASK));
}

TEST_F(memory, of_the_kernel_is_not_read_for_ring3)
{
	bwd_enter_ring3(self->v);
	aim(self->v, guest_would_load, self->v->shared_gva);
	bwd_take_samples(self->v);
	bwd_assert_most(self->v, "bwd_user_detections");

	*vm_get_page_table_entry(self->vm, self->v->shared_gva) &= ~PTE_USER_MASK;
	sample_briefly(self->v);
	EXPECT_EQ(0, bwd_stat(self->v, "bwd_detections"));
}

/* An MMIO exit or an exception in the guest would fail the test. */
TEST_F(memory, that_is_anything_else_is_left_alone)
{
	static bwd_loop_t * const loops[] = {
		guest_would_load, guest_would_store, guest_would_jump, guest_would_return,
	};
	const uint64_t addresses[] = {
		MMIO, APIC_DEFAULT_GPA, UNTOUCHED, UNMAPPED, 0, -1UL,
		NON_CANONICAL | self->v->shared_gva,
	};
	struct kvm_sregs sregs;
	unsigned char resident;

	for (int i = 0; i < ARRAY_SIZE(loops); i++) {
		for (int j = 0; j < ARRAY_SIZE(addresses); j++) {
			aim(self->v, loops[i], addresses[j]);
			sample_briefly(self->v);
			EXPECT_EQ(0, bwd_stat(self->v, "bwd_detections"))
				TH_LOG("Loop %d, at %#lx", i, addresses[j]);
		}
	}

	vcpu_sregs_get(self->v->vcpu, &sregs);
	EXPECT_EQ(0, sregs.cr2);
	ASSERT_EQ(0, mincore(addr_gpa2hva(self->vm, UNTOUCHED), PAGE_SIZE, &resident));
	EXPECT_EQ(0, resident & 1);
}

/* The delay gives the timer a chance to fire in the guest. */
static void guest_poll_device(struct bwd_shared *shared)
{
	while (!READ_ONCE(shared->flag)) {
		for (int i = 0; i < 100000; i++)
			barrier();
		GUEST_ASSERT(!READ_ONCE(*(uint32_t *)MMIO));
		shared->count++;
	}
	GUEST_DONE();
}

TEST_F(memory, of_a_device_is_read_by_the_guest_alone)
{
	struct bwd_vcpu *v = self->v;

	v->allow_mmio = true;
	bwd_set_loop(v, guest_poll_device);
	bwd_start(v);
	bwd_await_rise(v, "bwd_samples", BWD_NR_SAMPLES);
	BWD_AWAIT(READ_ONCE(v->mmio_reads) >= 10, "the guest does not read its device");
	WRITE_ONCE(v->shared->flag, 1);
	bwd_join(v);
	EXPECT_EQ(v->shared->count, v->mmio_reads);
}

static uint64_t nr_faults;

static void guest_retry(struct ex_regs *regs)
{
	WRITE_ONCE(nr_faults, nr_faults + 1);
}

TEST_F(memory, that_faults_can_be_spun_on)
{
	static const uint64_t addresses[] = { UNMAPPED, NON_CANONICAL };
	uint64_t *faults = addr_gva2hva(self->vm, (vm_vaddr_t)&nr_faults);

	vm_install_exception_handler(self->vm, PF_VECTOR, guest_retry);
	vm_install_exception_handler(self->vm, GP_VECTOR, guest_retry);

	for (int i = 0; i < ARRAY_SIZE(addresses); i++) {
		*faults = 0;
		aim(self->v, bwd_spin, addresses[i]);
		bwd_take_samples(self->v);
		EXPECT_NE(0, *faults);
		EXPECT_EQ(0, bwd_stat(self->v, "bwd_detections"));
	}
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
