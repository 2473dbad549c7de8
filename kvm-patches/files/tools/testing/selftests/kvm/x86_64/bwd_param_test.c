// SPDX-License-Identifier: GPL-2.0-only
/* The module parameters of busy-waiting detection take good values and refuse bad ones. */
#include "kselftest_harness.h"
#include "bwd_host.h"

struct value {
	const char *param, *text, *shown;
};

TEST(good_values)
{
	static const struct value values[] = {
		{ "bwd", "1", "Y" },
		{ "bwd", "on\n", "Y" },
		{ "bwd", "N", "N" },
		{ "bwd_observe", "Y\n", "Y" },
		{ "bwd_observe", "0", "N" },
		{ "bwd_period_us", "20", "20" },
		{ "bwd_period_us", "100000\n", "100000" },
		{ "bwd_source", "registers\n", "registers" },
		{ "bwd_source", "auto", "auto" },
		{ "bwd_rule", "paper", "paper" },
		{ "bwd_rule", "dataflow\n", "dataflow" },
		{ "bwd_l1_event", "0x100000041", "4294967361" },
		{ "bwd_tlb_event", "18446744073709551615", "18446744073709551615" },
		{ "bwd_event_type", "1", "1" },
		{ "pause_exiting", "N", "N" },
	};

	for (const struct value *v = values; v < values + ARRAY_SIZE(values); v++) {
		EXPECT_EQ(0, __bwd_set_param(v->param, v->text))
			TH_LOG("%s refuses '%s'", v->param, v->text);
		EXPECT_STREQ(v->shown, bwd_get_param(v->param));
	}
}

TEST(bad_values)
{
	static const struct {
		const char *param, *text;
		int error;
	} values[] = {
		{ "bwd", "2", EINVAL },
		{ "bwd", "maybe", EINVAL },
		{ "bwd", "\n", EINVAL },
		{ "bwd_observe", "-1", EINVAL },
		{ "bwd_period_us", "0", ERANGE },
		{ "bwd_period_us", "19", ERANGE },
		{ "bwd_period_us", "100001", ERANGE },
		{ "bwd_period_us", "4294967295", ERANGE },	/* KVM_BWD_INHERIT */
		{ "bwd_period_us", "4294967496", ERANGE },	/* 200, if cut to 32 bits */
		{ "bwd_period_us", "-200", EINVAL },
		{ "bwd_period_us", "200us", EINVAL },
		{ "bwd_source", "lbr", EINVAL },
		{ "bwd_source", "reg", EINVAL },
		{ "bwd_source", "1", EINVAL },
		{ "bwd_rule", "papers", EINVAL },
		{ "bwd_rule", "\n", EINVAL },
		{ "bwd_l1_event", "misses", EINVAL },
		{ "bwd_tlb_event", "18446744073709551616", ERANGE },
		{ "bwd_event_type", "2147483648", ERANGE },
		{ "pause_exiting", "maybe", EINVAL },
	};

	bwd_reset_params();
	for (int i = 0; i < ARRAY_SIZE(values); i++) {
		char *before = strdup(bwd_get_param(values[i].param));

		EXPECT_EQ(values[i].error, __bwd_set_param(values[i].param, values[i].text))
			TH_LOG("%s was given '%s'", values[i].param, values[i].text);
		EXPECT_STREQ(before, bwd_get_param(values[i].param));
		free(before);
	}
}

TEST(read_only)
{
	EXPECT_EQ(KVM_BWD_ABI_VERSION, get_kvm_param_integer("bwd_abi"));
	EXPECT_EQ(EACCES, __bwd_set_param("bwd_abi", "1"));
	EXPECT_EQ(EACCES, __bwd_set_param("bwd_backend", "none"));
}

int main(int argc, char **argv)
{
	bwd_test_init();
	return test_harness_run(argc, argv);
}
