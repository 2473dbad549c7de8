// SPDX-License-Identifier: GPL-2.0-only
/* Module parameters, and each VM's exceptions to them. */
#include <linux/moduleparam.h>
#include <linux/perf_event.h>

#include "internal.h"

DEFINE_STATIC_KEY_FALSE(kvm_bwd_used);

struct setting {
	/* Written under the module's parameter lock. */
	u32 value;
	u32 min, max;
	const char * const *names;
};

static const char * const source_names[] = {
	[KVM_BWD_SOURCE_AUTO] = "auto",
	[KVM_BWD_SOURCE_REGISTERS] = "registers",
};

static const char * const rule_names[] = {
	[KVM_BWD_RULE_DATAFLOW] = "dataflow",
	[KVM_BWD_RULE_PAPER] = "paper",
};

static const char * const lbr_names[] = {
	[KVM_BWD_LBR_NONE] = "none",
	[KVM_BWD_LBR_AMD_V2] = "amd-lbr-v2",
	[KVM_BWD_LBR_INTEL] = "intel-lbr",
	[KVM_BWD_LBR_INTEL_ARCH] = "intel-arch-lbr",
};

static struct setting defaults[KVM_BWD_NR_SETTINGS] = {
	[KVM_BWD_ENABLE] = { .max = 1 },
	[KVM_BWD_PERIOD_US] = { 100, KVM_BWD_PERIOD_US_MIN, KVM_BWD_PERIOD_US_MAX },
	[KVM_BWD_SOURCE] = { .max = ARRAY_SIZE(source_names) - 1, .names = source_names },
	[KVM_BWD_RULE] = { .max = ARRAY_SIZE(rule_names) - 1, .names = rule_names },
	[KVM_BWD_OBSERVE] = { .max = 1 },
};

static struct setting event_type = { .value = PERF_TYPE_RAW, .max = INT_MAX };
static struct setting backend = { .names = lbr_names };
static struct setting abi = { .value = KVM_BWD_ABI_VERSION };
static unsigned long long events[BWD_NR_COUNTERS];
static bool pause_exiting = true;

static bool in_bounds(const struct setting *setting, u64 value)
{
	return value >= setting->min && value <= setting->max;
}

static void count_user(u32 old_enable, u32 new_enable)
{
	if (old_enable != 1 && new_enable == 1)
		static_branch_inc(&kvm_bwd_used);
	else if (old_enable == 1 && new_enable != 1)
		static_branch_dec(&kvm_bwd_used);
}

static void update_all_vms(void)
{
	struct kvm *kvm;

	guard(mutex)(&kvm_lock);
	list_for_each_entry(kvm, &vm_list, vm_list)
		kvm_make_all_cpus_request(kvm, KVM_REQ_BWD_UPDATE);
}

static int parse(const struct setting *setting, const char *text, u32 *value)
{
	bool flag = true;
	int r;

	if (setting->names) {
		r = text ? __sysfs_match_string(setting->names, setting->max + 1, text) : -EINVAL;
		*value = r;
		return min(r, 0);
	}
	if (setting->max == 1) {
		r = text ? kstrtobool(text, &flag) : 0;
		*value = flag;
		return r;
	}
	return text ? kstrtou32(text, 0, value) : -EINVAL;
}

static int set_setting(const char *text, const struct kernel_param *kp)
{
	struct setting *setting = kp->arg;
	u32 value;
	int r;

	/* Even a read-only parameter can be given on the command line. */
	if (!setting->max)
		return -EPERM;

	r = parse(setting, text, &value);
	if (r)
		return r;
	if (!in_bounds(setting, value))
		return -ERANGE;

	if (setting == &defaults[KVM_BWD_ENABLE])
		count_user(setting->value, value);
	WRITE_ONCE(setting->value, value);
	update_all_vms();
	return 0;
}

static int get_setting(char *buffer, const struct kernel_param *kp)
{
	const struct setting *setting = kp->arg;
	u32 value = READ_ONCE(setting->value);

	if (setting->names)
		return sysfs_emit(buffer, "%s\n", setting->names[value]);
	if (setting->max == 1)
		return sysfs_emit(buffer, "%c\n", value ? 'Y' : 'N');
	return sysfs_emit(buffer, "%u\n", value);
}

static const struct kernel_param_ops setting_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = set_setting,
	.get = get_setting,
};

static int set_event(const char *text, const struct kernel_param *kp)
{
	int r = param_set_ullong(text, kp);

	if (!r)
		update_all_vms();
	return r;
}

static const struct kernel_param_ops event_ops = {
	.set = set_event,
	.get = param_get_ullong,
};

module_param_cb(bwd, &setting_ops, &defaults[KVM_BWD_ENABLE], 0644);
MODULE_PARM_DESC(bwd, "Detect and skip spinning vCPUs");
module_param_cb(bwd_period_us, &setting_ops, &defaults[KVM_BWD_PERIOD_US], 0644);
MODULE_PARM_DESC(bwd_period_us, "Base time between two samples");
module_param_cb(bwd_source, &setting_ops, &defaults[KVM_BWD_SOURCE], 0644);
MODULE_PARM_DESC(bwd_source, "auto, or registers to leave the branch record alone");
module_param_cb(bwd_rule, &setting_ops, &defaults[KVM_BWD_RULE], 0644);
MODULE_PARM_DESC(bwd_rule, "dataflow or paper");
module_param_cb(bwd_observe, &setting_ops, &defaults[KVM_BWD_OBSERVE], 0644);
MODULE_PARM_DESC(bwd_observe, "Sample at a fixed period and never skip");
module_param_cb(bwd_l1_event, &event_ops, &events[BWD_L1_MISSES], 0644);
MODULE_PARM_DESC(bwd_l1_event, "perf config of L1 data cache misses, or 0");
module_param_cb(bwd_tlb_event, &event_ops, &events[BWD_TLB_MISSES], 0644);
MODULE_PARM_DESC(bwd_tlb_event, "perf config of data TLB misses, or 0");
module_param_cb(bwd_event_type, &setting_ops, &event_type, 0644);
MODULE_PARM_DESC(bwd_event_type, "perf type of those events");
module_param_cb(bwd_backend, &setting_ops, &backend, 0444);
MODULE_PARM_DESC(bwd_backend, "The kind of branch record that this host has");
module_param_cb(bwd_abi, &setting_ops, &abi, 0444);
MODULE_PARM_DESC(bwd_abi, "Version of the interface");
module_param(pause_exiting, bool, 0644);
MODULE_PARM_DESC(pause_exiting, "Give new VMs pause-loop exiting");

void kvm_bwd_set_lbr(enum kvm_bwd_lbr lbr)
{
	WRITE_ONCE(backend.value, lbr);
}

static u32 effective(struct kvm *kvm, unsigned int index)
{
	u32 value = READ_ONCE(kvm->arch.bwd.settings[index]);

	return value == KVM_BWD_INHERIT ? READ_ONCE(defaults[index].value) : value;
}

/* A change that races with this is followed by another KVM_REQ_BWD_UPDATE. */
void kvm_bwd_get_config(struct kvm *kvm, struct kvm_bwd_config *config)
{
	config->enabled = effective(kvm, KVM_BWD_ENABLE);
	config->observe = effective(kvm, KVM_BWD_OBSERVE);
	config->period = effective(kvm, KVM_BWD_PERIOD_US) * NSEC_PER_USEC;
	config->paper_rule = effective(kvm, KVM_BWD_RULE) == KVM_BWD_RULE_PAPER;
	config->use_lbr = effective(kvm, KVM_BWD_SOURCE) == KVM_BWD_SOURCE_AUTO &&
			  backend.value != KVM_BWD_LBR_NONE;
	config->event_type = READ_ONCE(event_type.value);
	for (int i = 0; i < BWD_NR_COUNTERS; i++)
		config->events[i] = READ_ONCE(events[i]);
}

int kvm_bwd_enable_cap(struct kvm *kvm, struct kvm_enable_cap *cap)
{
	u64 index = cap->args[0], value = cap->args[1];
	u32 *settings = kvm->arch.bwd.settings;

	if (index >= KVM_BWD_NR_SETTINGS || cap->args[2] || cap->args[3])
		return -EINVAL;
	index = array_index_nospec(index, KVM_BWD_NR_SETTINGS);
	if (value != KVM_BWD_INHERIT && !in_bounds(&defaults[index], value))
		return -EINVAL;

	guard(mutex)(&kvm->lock);
	if (index == KVM_BWD_ENABLE)
		count_user(settings[index], value);
	WRITE_ONCE(settings[index], value);
	kvm_make_all_cpus_request(kvm, KVM_REQ_BWD_UPDATE);
	return 0;
}

void kvm_bwd_init_vm(struct kvm *kvm)
{
	memset32(kvm->arch.bwd.settings, KVM_BWD_INHERIT, KVM_BWD_NR_SETTINGS);
	if (!READ_ONCE(pause_exiting))
		kvm->arch.pause_in_guest = true;
}

void kvm_bwd_destroy_vm(struct kvm *kvm)
{
	count_user(kvm->arch.bwd.settings[KVM_BWD_ENABLE], 0);
}
