# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# A fault of the emulated host fails the command and shows the log.

# shellcheck source=experiments/lab/tests/outer.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/tests/outer.sh"

check_failure 'a panic' 1 'fault \(panic\).*sysrq triggered crash.*Call Trace' \
	"${lab[@]}" --console console -- sh -c 'echo kept >file; echo c >/proc/sysrq-trigger'
check_equal 'what was written before is kept' "$(<file)" kept
check 'the console is saved' grep -q 'Kernel panic' console

check_failure 'a reset' 1 'reset or powered off' "${lab[@]}" -- sh -c 'echo b >/proc/sysrq-trigger'

# The kernel has no way to WARN on request, so this logs a WARN's first line at its level.
check_failure 'a warning just before success' 1 'fault \(warning\)' \
	"${lab[@]}" -- sh -c 'echo "<4>WARNING: CPU: 0 PID: 1 at test" >/dev/kmsg'

check_failure 'a hang at boot' 1 'hung at boot' \
	"${lab[@]}" --hang-timeout 1s --kernel-args 'rdinit=/none rootdelay=9999' -- true
finish
