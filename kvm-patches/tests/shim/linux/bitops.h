// SPDX-License-Identifier: MIT
#pragma once

#include <linux/types.h>

#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))

static inline s64 sign_extend64(u64 value, int sign_bit) {
  return (s64)(value << (63 - sign_bit)) >> (63 - sign_bit);
}
