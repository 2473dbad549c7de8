# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# shellcheck disable=SC2016
# Signals reach the command, and QEMU ends with limber.

# shellcheck source=experiments/lab/tests/outer.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/tests/outer.sh"

mkfifo output

# start SCRIPT: sets $limber and $qemu once the script has printed a line. The rest is on fd 3.
start() {
	"${lab[@]}" -- sh -c "$1; echo ready; while :; do sleep 1000 & wait; done" >output 2>errors &
	limber=$!
	exec 3<output
	read -r _ <&3
	qemu=$(pgrep -P "$limber")
}

# An orphan may stay a zombie, as in a container.
# shellcheck disable=SC2317
qemu_ends() {
	[[ $qemu ]] || return
	for _ in {1..600}; do
		[[ $(ps -o state= -p "$qemu") == [^Z] ]] || return 0
		sleep 0.1
	done
	return 1
}

start 'trap "echo cleaned; exit 7" INT'
kill -INT "$limber"
check_equal 'the command cleans up on SIGINT' "$(cat <&3)" cleaned
wait "$limber"
check_equal 'and chooses the exit status' $? 7

start 'trap "echo ignored" TERM'
kill -TERM "$limber"
read -r line <&3
check_equal 'SIGTERM is passed on' "$line" ignored
sleep 0.5 # Signals in quick succession count as one.
kill -TERM "$limber"
wait "$limber"
check_equal 'a second one ends the lab' "$? $(<errors)" '1 limber: interrupted'
check 'and QEMU' qemu_ends

start :
kill -KILL "$limber"
wait "$limber" 2>/dev/null
check 'QEMU does not outlive a killed limber' qemu_ends
finish
