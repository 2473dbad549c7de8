/* SPDX-License-Identifier: GPL-2.0-only */
/* The host's side of the tests of busy-waiting detection. */
#ifndef SELFTEST_KVM_BWD_HOST_H
#define SELFTEST_KVM_BWD_HOST_H

#include <pthread.h>
#include <asm/kvm_bwd.h>

#include "kvm_util.h"

/*
 * Skips the program unless it can change KVM's parameters and has two CPUs.
 * The parameters are restored when it exits or is interrupted.
 */
void bwd_test_init(void);

void bwd_reset_params(void);
void bwd_set_param(const char *name, const char *value);
/* Returns 0 or an errno. */
int __bwd_set_param(const char *name, const char *value);
/* The result lasts until the next call. */
const char *bwd_get_param(const char *name);

bool bwd_has_record(void);
bool bwd_has_pause_exits(void);

/* Returns 0 or an errno. */
int bwd_write_file(const char *path, const char *text);

/* vCPUs are tested on the first.  The test's own thread stays on the second. */
enum bwd_core { BWD_CORE, BWD_OTHER_CORE };

void bwd_pin_self(enum bwd_core core);

/* Moves @thread to @core, and from there lets it run on either. */
void bwd_set_free(pthread_t thread, enum bwd_core core);

/* Keeps a thread that is no vCPU busy on @core, until the process exits. */
void bwd_add_stranger(enum bwd_core core);

/* Opens the kernel's log at its end. */
int bwd_open_log(void);
/* Reads the log up to its end, and counts the messages that contain @text. */
int bwd_count_in_log(int fd, const char *text);

/* Sleeps for a moment.  False once it is high time to give up. */
bool bwd_keep_waiting(const struct timespec *start);

#define BWD_AWAIT(condition, fmt, ...)							\
do {											\
	struct timespec __start;							\
											\
	clock_gettime(CLOCK_MONOTONIC, &__start);					\
	while (!(condition))								\
		TEST_ASSERT(bwd_keep_waiting(&__start), "Timed out: " fmt, ##__VA_ARGS__); \
} while (0)

#endif /* SELFTEST_KVM_BWD_HOST_H */
