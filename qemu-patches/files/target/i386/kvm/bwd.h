/* SPDX-License-Identifier: GPL-2.0-or-later */
/* This VM's settings for KVM's busy-waiting detection. */
#ifndef I386_KVM_BWD_H
#define I386_KVM_BWD_H

#include "sysemu/kvm.h"

void kvm_bwd_add_properties(ObjectClass *oc);

/* Hands the properties to a new VM.  Reports a failure, and returns -errno. */
int kvm_bwd_init(KVMState *s);

#endif
