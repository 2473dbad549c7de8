#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Runs on the emulated host. Each guest costs seconds to boot, so each serves many checks.

# shellcheck source=host-tools/run/tests/common.sh
. "$(dirname "$0")/common.sh"

export LIBVIRT_DEFAULT_URI=qemu:///system
parameters=/sys/module/kvm/parameters

settings() {
	grep -r '' "$parameters" | sort
}

left_clean() {
	check_equal "settings after $1" "$(settings)" "$tuned"
	check_equal "domains after $1" "$(virsh list --all --name)" ""
	check_equal "files after $1" "$(find "$TMPDIR" -maxdepth 1 -name 'limber-run-*')" ""
}

resizes() {
	# The workload goes on until the guest's own log shows that the last step is done.
	cat >resizes.yaml <<'END'
name: resizes
repeat: 1
variants: {bwd: {bwd: on}}
vms:
  - name: a
    vcpus: 4
    max_vcpus: 8
    run: &work |
      until [ "$(dmesg | grep -c 'is now offline')" = 7 ] && [ "$(nproc)" = 6 ]; do
        limber-load barrier --wait futex --threads 8 --rounds 100 >/dev/null || exit
      done
      taskset -c 5 limber-load barrier --wait futex --threads 2 --rounds 1
    resize: &steps
      - {at: 50ms, vcpus: 8}
      - {at: 100ms, vcpus: 2}
      - {at: 150ms, vcpus: 1}
      - {at: 200ms, vcpus: 6}
  - {name: b, vcpus: 4, max_vcpus: 8, run: *work, resize: *steps}
END
	start resizes -c qemu:///system --json
	ends resizes 0
	holds resizes '[.runs[].resizes | map(.online)]' '[[8,2,1,6],[8,2,1,6]]'
	holds resizes '[.runs[].resizes[] | .began >= .at and .seconds > 0] | all' true
	holds resizes '[.runs[].stdout | endswith(" ok\n")]' '[true,true]'
	holds resizes '[.runs[] | .vcpu_counters["7"].exits > 0 and .host_cpu_seconds > 0]' '[true,true]'
	holds resizes '[.runs[].counters.bwd_samples > 0]' '[true,true]'
	holds resizes '.environment | [.emulated, .detector]' '[true,"lbr"]'
	check_equal "summary" "$(jq -c '[.summary[].vm]' resizes.stdout)" '["a","b"]'
	left_clean resizes
}

failures() {
	echo data >'odd <file>'
	cat >failures.yaml <<'END'
name: failures
repeat: 1
timeout: 2s
fresh_vms: false
vms:
  - name: &vm ../<a> & "é"
    vcpus: 1
    max_vcpus: 2
    files: [xz, ./odd <file>]
    run: 'true'
variants:
  files: {vms: {*vm : {setup: 'xz -0 odd*; sleep 600 & echo $! >pid', run: 'kill -0 $(cat pid) && xz -dc odd*'}}}
  kept: {vms: {*vm : {run: 'kill -0 $(cat pid) || echo gone; echo why >&2; exit 3'}}}
  ../hang: {vms: {*vm : {run: 'ls pid || sleep 600', resize: [{at: 1900ms, vcpus: 1}]}}}
  panic: {vms: {*vm : {run: 'echo c >/proc/sysrq-trigger'}}}
  reset: {vms: {*vm : {run: 'echo b >/proc/sysrq-trigger'}}}
END
	start failures -c qemu:///system
	ends failures 1
	holds failures '[.runs[].status]' '["ok","failed","timeout","crashed","crashed"]'
	holds failures '[.runs[0:2][] | [.exit_code, .stdout]]' '[[0,"data\n"],[3,"gone\n"]]'
	holds failures '[.runs[].vm] | unique' '["../<a> & \"é\""]'
	holds failures '.environment.detector' '"none"'
	says failures '    why'
	says failures 'Call Trace:'
	says failures 'the guest reset or stopped'
	check_equal "boots" "$(find failures/logs -type f | wc -l)" 4
	check "the panic is in the log" grep -q 'Kernel panic' failures/logs/*.panic.*
	left_clean failures
}

has_two_vcpus() {
	[[ $(virsh vcpucount "$(virsh list --name)" --live --active) == 2 ]]
}

interrupt() {
	cat >interrupt.yaml <<'END'
name: interrupt
repeat: 1
host: {cpus: 1}
fresh_vms: false
vms: [{name: a, vcpus: 1, max_vcpus: 2, run: 'true', resize: [{at: 30s, vcpus: 2}]}]
variants:
  first: {}
  second: {bwd: on, vms: {a: {run: sleep 600, resize: [{at: 0s, vcpus: 2}]}}}
END
	cp interrupt.yaml rival.yaml
	start interrupt # Finds the local libvirt by itself.
	local first=$pid
	await grep -qF '[1/2]' interrupt.stderr
	await has_two_vcpus
	check_equal "switches" "$(cat "$parameters"/{bwd,bwd_period_us} | xargs)" "Y 100"
	check_equal "QEMU's CPUs" "$(cat /proc/"$(cat /run/libvirt/qemu/limber-*.pid)"/task/*/status |
		awk '/^Cpus_allowed_list/ { print $2 }' | sort -u)" 0

	start rival -c qemu:///system
	await grep -q 'Waiting for another' rival.stderr
	kill -TERM "$pid"
	ends rival 1
	check "the waiting run made no folder" test ! -e rival

	pid=$first
	kill -INT "$pid"
	ends interrupt 1
	holds interrupt '[.runs[] | [.variant, .status]]' '[["first","ok"]]'
	holds interrupt '.runs[0].resizes[0] | [.requested, .online, .overtaken]' '[2,1,true]'
	left_clean interrupt
}

echo 250 >"$parameters/bwd_period_us"
tuned=$(settings)
for part in ${1:-resizes failures interrupt}; do
	"$part"
done
finish
