# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The disturbances of the stress test. Each returns non-zero if it could not be made.
# Nothing random happens in a subshell, which would not advance the seeded generator.

vms=(survivor victim)
moves=0 throttles=0
parameters=/sys/module/kvm/parameters
online=/sys/devices/system/cpu/cpu1/online

# Starting a program for each short sleep would take longer than the sleep.
mkfifo "$TMPDIR/silence"
pause() {
	read -rt 0.05 <>"$TMPDIR/silence" || true
}

# pick WORD...: sets $picked.
pick() {
	shift $((RANDOM % $#))
	picked=$1
}

# put FILE WORD...: writes one of the words.
put() {
	pick "${@:2}"
	echo "$picked" >"$1"
}

# find_vm NAME: sets $group, $domain and $pid.
find_vm() {
	local groups=(/sys/fs/cgroup/machine/*-"$1".libvirt-qemu) files=(/run/libvirt/qemu/*-"$1".pid)
	group=${groups[0]}
	domain=${files[0]##*/}
	domain=${domain%.pid}
	[[ -d $group && -f ${files[0]} ]] && pid=$(<"${files[0]}")
}

# Any of the VMs that still run, as find_vm.
pick_vm() {
	pick "${vms[@]}"
	find_vm "$picked"
}

# Most choices leave detection at work.
set_parameters() {
	put $parameters/bwd N &&
		put $parameters/bwd_period_us 50 100 100 1000 100000 &&
		put $parameters/bwd Y &&
		put $parameters/bwd_source auto auto registers &&
		put $parameters/bwd_rule dataflow dataflow dataflow paper &&
		put $parameters/bwd_observe N N N N Y &&
		put $parameters/bwd Y Y Y N
}

# Type 1 is software events, which the lab has, and 4 raw ones, which it lacks.
set_miss_events() {
	put $parameters/bwd_event_type 1 1 4 &&
		put $parameters/bwd_l1_event 0 0 1 2 &&
		put $parameters/bwd_tlb_event 0 2 3
}

tune_vm() {
	local options=()
	pick on on off inherit && options+=(--bwd "$picked")
	pick 50us 200us inherit && options+=(--period "$picked")
	pick auto registers inherit && options+=(--source "$picked")
	pick dataflow dataflow paper inherit && options+=(--rule "$picked")
	pick off off on inherit && options+=(--observe "$picked")
	pick_vm && limber tune "$domain" "${options[@]}" >/dev/null
}

# The parameters change while the CPU is away.
unplug_host_cpu() {
	echo 0 >$online && set_parameters && pause && echo 1 >$online
}

# Among cgroups of different depth and weight. libvirt may remove a vCPU's own at any moment.
move_threads() {
	local task name shallow deep
	pick_vm || return
	shallow=$group/stress deep=$group/stress/deep
	if [[ ! -d $deep ]]; then
		mkdir -p "$deep" && put "$shallow/cgroup.type" threaded && put "$deep/cgroup.type" threaded &&
			put "$shallow/cgroup.subtree_control" +cpu || return
	fi
	put "$shallow/cpu.weight" 10 100 1000 && put "$deep/cpu.idle" 0 0 1 || return

	local places=("$group/vcpu0" "$shallow" "$deep") offset=$RANDOM
	for task in /proc/"$pid"/task/*; do
		read -r name 2>/dev/null <"$task/comm" || continue
		[[ $name == CPU* ]] || continue
		if echo "${task##*/}" 2>/dev/null >"${places[offset++ % 3]}/cgroup.threads"; then
			moves=$((moves + 1))
		elif [[ -d $task ]]; then
			return 1
		fi
	done
}

# count_throttles GROUP: sets $count.
count_throttles() {
	local key
	while read -r key count && [[ $key != nr_throttled ]]; do :; done <"$1/cpu.stat"
}

# A whole VM, or a part of it, so that some of its vCPUs wait for throttled ones.
throttle() {
	local target earlier
	pick_vm && pick "$group" "$group/vcpu0" && target=$picked || return
	count_throttles "$target" && earlier=$count
	put "$target/cpu.max" '1000 10000' '1000 4000' '5000 20000' && pause && pause || return
	count_throttles "$target" && throttles=$((throttles + count - earlier))
	put "$target/cpu.max" max
}

# counter PID NAME: sets $count to the sum over that QEMU's vCPUs.
counter() {
	local files=(/sys/kernel/debug/kvm/"$1"-*/"$2")
	count=0
	[[ -f ${files[0]} ]] && read -r count <"${files[0]}"
}

# vm_counter VM NAME: the same, for one of $vms.
vm_counter() {
	find_vm "$1" && counter "$pid" "$2"
}

# exceeds VM NAME NUMBER
exceeds() {
	vm_counter "$1" "$2" && ((count > $3))
}

is_skipped_or_gone() {
	[[ ! -d /proc/$1 ]] || { counter "$1" bwd_skips && ((count > 0)); }
}

# A VM that is quick to start, since its firmware is nothing but "jump to self". It is killed while
# it is being skipped, with detection switched on for it alone and with counters open.
kill_spinner() {
	local firmware=$TMPDIR/spin.rom spinner rival status=0
	[[ -f $firmware ]] || printf '\xeb\xfe%.0s' {1..32768} >"$firmware"
	put $parameters/bwd_event_type 1 && put $parameters/bwd_l1_event 2 &&
		put $parameters/bwd_tlb_event 0 || return
	# Or the load balancer could give it a CPU of its own, where nothing is sampled.
	taskset -c 0 sh -c 'while :; do :; done' &
	rival=$!
	taskset -c 0 "$LIMBER_EMULATOR" -nodefaults -display none -machine isapc -cpu host -m 8 \
		-bios "$firmware" -accel kvm,bwd=on,bwd-period-us=100,bwd-rule=dataflow,bwd-observe=off &
	spinner=$!
	await is_skipped_or_gone "$spinner" || status=1
	kill -9 "$spinner" "$rival" || status=1
	wait "$rival" 2>/dev/null
	wait "$spinner" 2>/dev/null
	(($? == 128 + 9 && status == 0))
}
