# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What the lab tests of 'limber run' share. They work in a scratch folder.

# shellcheck source=experiments/lab/check.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# start NAME [OPTION...]: begins to run NAME.yaml into the folder NAME, and sets $pid.
start() {
	: >"$1.stderr"
	limber run "$1.yaml" --out "$1" "${@:2}" >"$1.stdout" 2>"$1.stderr" &
	pid=$!
}

# ends NAME STATUS: waits for it, and shows what it said.
ends() {
	local status=0
	wait "$pid" || status=$?
	sed 's/^/# /' "$1.stderr"
	check_equal "$1 exits with $2" "$status" "$2"
}

# await COMMAND...: until it succeeds, while the last limber to be started lives.
await() {
	until "$@"; do
		kill -0 "$pid" || {
			check "limber lives until: $*" false
			return
		}
		sleep 0.1
	done
}

# says NAME TEXT
says() {
	check "$1 says '$2'" grep -qF -- "$2" "$1.stderr"
}

# holds NAME FILTER EXPECTED: a jq filter on the results.
holds() {
	check_equal "$1: $2" "$(jq -c "$2" "$1/results.json")" "$3"
}
