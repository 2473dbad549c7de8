// SPDX-License-Identifier: MIT
#pragma once

#include <linux/types.h>

struct x86_pmu_lbr {
  unsigned int nr, from, to, info;
};

union cpuid_0x80000022_ebx {
  struct {
    unsigned int num_core_pmc : 4, lbr_v2_stack_sz : 6;
  } split;
  unsigned int full;
};

union cpuid28_ebx {
  struct {
    unsigned int lbr_cpl : 1, lbr_filter : 1;
  } split;
  unsigned int full;
};

void x86_perf_get_lbr(struct x86_pmu_lbr* lbr);
