# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Usage: stress-inside.sh FOLDER SECONDS SEED
# The part of 'stress' that runs on the emulated host.

if [[ ${LIMBER_LAB:-} != 1 ]]; then
	echo "this takes CPUs offline, so it runs only in the lab; use 'make stress'" >&2
	exit 2
fi

# shellcheck source=experiments/lab/check.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"
# shellcheck source=kvm-patches/tests/lab/stress-actions.sh
. "$LIMBER_SOURCE_DIR/kvm-patches/tests/lab/stress-actions.sh"

cd "$1" || exit
length_ms=$(($2 * 1000 / LIMBER_TIME_DILATION))
RANDOM=$3

# The quick ones come more often.
quick=(set_parameters set_miss_events move_threads)
actions=("${quick[@]}" "${quick[@]}" "${quick[@]}" throttle unplug_host_cpu tune_vm kill_spinner)
counters=(bwd_samples bwd_lbr_samples bwd_detections bwd_skips bwd_directed_skips)
rounds=0
declare -A before=()

# await COMMAND...: until it succeeds, within a minute of the lab's time and while the guests run.
await() {
	local end=$((SECONDS + 60))
	until "$@"; do
		[[ -d /proc/$runner ]] && ((SECONDS < end)) || return
		pause
	done
}

# shuffle WORD...: sets the array $shuffled.
shuffle() {
	local word at
	shuffled=()
	for word; do
		at=$((RANDOM % (${#shuffled[@]} + 1)))
		shuffled=("${shuffled[@]:0:at}" "$word" "${shuffled[@]:at}")
	done
}

# The victim runs until it is killed. The survivor shrinks and grows in turn, and checks its
# results until its time is up and it has been at its largest.
write_experiment() {
	local step steps=$((length_ms / 500 + 20))
	cat <<YAML
name: stress
repeat: 1
timeout: 1h
host: {cpus: 2}
variants: {bwd: {bwd: on}}
vms:
  - name: victim
    vcpus: 3
    memory: 96M
    run: |
      limber-load compute --kind dot --threads 1 --for 1h &
      limber-load hold --lock ticket --background && limber-load hold --wait clock
  - name: survivor
    vcpus: 4
    max_vcpus: 5
    memory: 96M
    run: |
      set -e
      (usleep ${length_ms}000; touch late) &
      (until [ -e /sys/devices/system/cpu/cpu4/topology ]; do usleep 50000; done; touch grown) &
      until [ -e late ] && [ -e grown ]; do
        limber-load barrier --wait spin --threads 4 --rounds 5
        limber-load lock --lock mcs --threads 3 --ops 20
        limber-load pipeline --wait backoff --threads 3 --items 5
        limber-load barrier --wait count --threads 4 --rounds 5
        limber-load compute --kind sort --threads 4 --for 10ms
      done >/dev/null
    resize:
YAML
	for ((step = 0; step < steps; step++)); do
		if ((step % 2 == 0)); then pick 1 2 3; else pick 5; fi
		echo "      - {at: $((step * 500 + RANDOM % 400))ms, vcpus: $picked}"
	done
}

give_up() {
	echo "Bail out! $*"
	cat run.log
	exit 1
}

# In rounds, so that even a short test makes every disturbance.
disturb() {
	local action end=$((${EPOCHREALTIME/./} + length_ms * 1000))
	while ((rounds == 0 || ${EPOCHREALTIME/./} < end)); do
		shuffle "${actions[@]}"
		for action in "${shuffled[@]}"; do
			echo "$EPOCHREALTIME $action" >>actions.log
			"$action" || give_up "$action failed in round $((rounds + 1))"
			pause
		done
		rounds=$((rounds + 1))
		echo "# round $rounds"
	done
}

# result VM FILTER
result() {
	jq -r ".runs[] | select(.vm == \"$1\") | $2" results/results.json
}

write_experiment >stress.yaml
limber run stress.yaml --out results -c qemu:///system >/dev/null 2>run.log &
runner=$!
# Or most of the test's time would go on waiting behind the vCPUs.
renice -n -10 -p $$ >/dev/null
echo '# booting the guests'
await exceeds victim bwd_user_detections 10 || give_up 'the workloads did not start'

for vm in "${vms[@]}"; do
	for name in "${counters[@]}"; do
		vm_counter "$vm" "$name" || give_up "the $vm has no $name"
		before[$vm.$name]=$count
	done
done
disturb
for vm in "${vms[@]}"; do
	for name in "${counters[@]}"; do
		vm_counter "$vm" "$name" || give_up "the $vm has gone"
		rise=$((count - ${before[$vm.$name]}))
		check "$name of the $vm rose by $rise" test "$rise" -gt 0
	done
done
check "vCPU threads changed cgroup $moves times" test "$moves" -gt 0
check "a quota ran out $throttles times" test "$throttles" -gt 0

find_vm victim
limber tune "$domain" --bwd on --period 100us --rule dataflow --observe off >/dev/null
counter "$pid" bwd_skips
check 'the victim is still skipped afterwards' await exceeds victim bwd_skips $((count + 10))
check 'and is killed' kill -9 "$pid"
wait "$runner"

check_equal 'the victim ran until it was killed' "$(result victim .cause)" \
	'the guest reset or stopped'
check_equal 'the results of the survivor are right' "$(result survivor '.status + .cause')" ok
resizes=$(result survivor '[.resizes[] | select(.began and .online == .requested)] | length')
check "it confirmed $resizes resizes" test "$resizes" -ge 2
((failures == 0)) || cat run.log
finish
