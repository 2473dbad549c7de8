// SPDX-License-Identifier: MIT
#pragma once

#include_next <linux/stddef.h>
#include <stddef.h>
