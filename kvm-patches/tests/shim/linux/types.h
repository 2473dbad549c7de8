// SPDX-License-Identifier: MIT
#pragma once

// The headers in this folder stand in for the kernel's, so that its sources compile natively.
#include_next <linux/types.h>
#include <stdbool.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s64 s64;
typedef unsigned __int128 u128;

#ifndef __cplusplus
#define fallthrough __attribute__((__fallthrough__))
#endif
