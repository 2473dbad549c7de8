# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Runs the KVM selftests. The lab has all that they need, so a skip is a failure.

# shellcheck source=experiments/lab/check.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"

folder=lib/limber/selftests
if [[ ! -d $folder ]]; then
	echo "$PWD/$folder is missing; scripts/build-selftests builds it" >&2
	exit 1
fi

parameters() {
	grep -r '' /sys/module/kvm/parameters
}

check_equal 'the back end is that of a Zen 4' "$(</sys/module/kvm/parameters/bwd_backend)" amd-lbr-v2
check_equal 'detection is off by default' "$(</sys/module/kvm/parameters/bwd)" N

echo 123 >/sys/module/kvm/parameters/bwd_period_us
before=$(parameters)
for program in "$folder"/*; do
	output=$("$program" 2>&1)
	check_match "${program##*/}" "$output"$'\n'"exit $?" \
		'Totals: pass:[1-9][0-9]* fail:0 xfail:0 xpass:0 skip:0 error:0.exit 0$'
done
check_equal 'the tests restore the parameters' "$(parameters)" "$before"
finish
