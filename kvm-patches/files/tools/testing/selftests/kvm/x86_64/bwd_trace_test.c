// SPDX-License-Identifier: GPL-2.0-only
/* The tracepoints of busy-waiting detection fire, and agree with the counters. */
#include <sys/stat.h>

#include "kselftest_harness.h"
#include "bwd_vcpu.h"

#define INSTANCE	"/sys/kernel/tracing/instances/bwd_trace_test"

static void set_tracing(const char *path, const char *value)
{
	TEST_ASSERT(!bwd_write_file(path, value), "Cannot write '%s' to %s", value, path);
}

/* Counts the events that start with @start, and go on to say @text. */
static uint64_t count_events(const char *start, const char *text)
{
	FILE *trace = fopen(INSTANCE "/trace", "r");
	uint64_t count = 0;
	char line[512];

	TEST_ASSERT(trace, "Cannot open the trace");
	while (fgets(line, sizeof(line), trace)) {
		char *event = strstr(line, start);

		count += event && strstr(event, text);
	}
	fclose(trace);
	return count;
}

FIXTURE(trace) {
};

FIXTURE_SETUP(trace)
{
	if (mkdir(INSTANCE, 0700) && errno == ENOENT)
		SKIP(return, "tracefs is not mounted");

	/* Only this process's vCPUs.  An instance may be left from a run that was killed. */
	set_tracing(INSTANCE "/options/event-fork", "1");
	set_tracing(INSTANCE "/set_event_pid", strdup_printf("%d", getpid()));
	close(open_path_or_exit(INSTANCE "/trace", O_WRONLY | O_TRUNC));

	set_tracing(INSTANCE "/events/kvm/kvm_bwd_sample/enable", "1");
	set_tracing(INSTANCE "/events/kvm/kvm_bwd_skip/enable", "1");
	set_tracing(INSTANCE "/events/kvm/kvm_bwd_resume/enable", "1");
}

FIXTURE_TEARDOWN_PARENT(trace)
{
	EXPECT_EQ(0, rmdir(INSTANCE));
}

TEST_F(trace, of_samples)
{
	struct bwd_vcpu *v = bwd_add_vcpu(bwd_create_observed_vm(), bwd_spin);
	uint64_t samples = bwd_take_samples(v), detections = bwd_stat(v, "bwd_detections");

	bwd_set_loop(v, bwd_arithmetic);
	samples += bwd_take_samples(v);

	EXPECT_NE(0, detections);
	EXPECT_EQ(detections, count_events("kvm_bwd_sample: vcpu 0 poll ", " watches 1 "));
	EXPECT_EQ(samples - detections, count_events("kvm_bwd_sample: vcpu 0 busy ", ""));
	if (bwd_has_record())
		EXPECT_NE(0, count_events("kvm_bwd_sample: ", " branches 16 cycle 1 "));
}

TEST_F(trace, of_skips_to_a_stranger)
{
	struct bwd_vcpu *v = bwd_add_vcpu(bwd_create_vm(), bwd_spin);

	bwd_set(v->vcpu->vm, KVM_BWD_ENABLE, 1);
	bwd_add_stranger(BWD_CORE);
	bwd_start(v);
	bwd_await_rise(v, "bwd_skips", 5);
	bwd_stop(v);

	EXPECT_EQ(bwd_stat(v, "bwd_skips"), count_events("kvm_bwd_skip: vcpu 0 target -1", ""));
	EXPECT_EQ(bwd_stat(v, "bwd_detections"),
		  count_events("kvm_bwd_resume: vcpu 0 still waiting", ""));
}

TEST_F(trace, of_siblings_that_take_turns)
{
	struct kvm_vm *vm = bwd_create_vm();
	struct bwd_vcpu *first = bwd_add_vcpu(vm, bwd_spin);
	struct bwd_vcpu *second = bwd_add_vcpu(vm, bwd_spin);

	bwd_set(vm, KVM_BWD_ENABLE, 1);
	bwd_take_turns(first, second);

	EXPECT_NE(0, bwd_stat(first, "bwd_directed_skips"));
	EXPECT_EQ(bwd_stat(first, "bwd_directed_skips"),
		  count_events("kvm_bwd_skip: vcpu 0 target 1", ""));
	EXPECT_NE(0, count_events("kvm_bwd_resume: vcpu 1 released", ""));
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
