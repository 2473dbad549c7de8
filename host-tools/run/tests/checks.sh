# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the lab tests of 'limber run' share. They work in a scratch folder.

set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
	echo "FAILED: $*" >&2
	tail -n 100 ./*.stderr ./*/results.json >&2
	exit 1
}

# same WHAT ACTUAL EXPECTED
same() {
	[[ $2 == "$3" ]] || fail "$1: expected '$3', got '$2'"
}

# start NAME [OPTION...]: begins to run NAME.yaml into the folder NAME, and sets $pid.
start() {
	: >"$1.stderr"
	limber run "$1.yaml" --out "$1" "${@:2}" >"$1.stdout" 2>"$1.stderr" &
	pid=$!
}

# finish NAME STATUS
finish() {
	local status=0
	wait "$pid" || status=$?
	same "exit status of $1" "$status" "$2"
}

# await COMMAND...: until it succeeds, while the last limber to be started lives.
await() {
	until "$@"; do
		kill -0 "$pid" || fail "limber ended before: $*"
		sleep 0.1
	done
}

# says NAME TEXT
says() {
	grep -qF -- "$2" "$1.stderr" || fail "$1 does not say '$2'"
}

# holds NAME FILTER EXPECTED: a jq filter on the results.
holds() {
	same "$1: $2" "$(jq -c "$2" "$1/results.json")" "$3"
}
