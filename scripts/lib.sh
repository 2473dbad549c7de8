# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What every build script needs: paths, progress lines, logs and locks.

set -euo pipefail
shopt -s inherit_errexit

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${BUILD:-$ROOT/build}
CACHE=${LIMBER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/limber}
JOBS=${JOBS:-$(nproc)}

# Upstream's makefiles must not inherit the variables and job server of ours.
unset MAKEFLAGS MFLAGS MAKELEVEL

say() {
	printf '[limber] %s\n' "$*" >&2
}

die() {
	say "error: $*"
	exit 1
}

# stage TITLE COMMAND...: one line of progress; the output is shown only on failure.
stage() {
	local title=$1 log
	shift
	mkdir -p "$CACHE/logs"
	log=$(mktemp "$CACHE/logs/XXXXXX.log")
	say "$title"
	if ! "$@" >"$log" 2>&1; then
		tail -n 40 "$log" >&2
		die "$title failed; the whole log is $log"
	fi
	rm "$log"
}

# A short hash of standard input.
digest() {
	sha256sum | cut -c1-12
}

# lock PATH: holds PATH.lock until the calling shell exits.
lock() {
	local fd
	mkdir -p "$(dirname "$1")"
	exec {fd}>"$1.lock"
	if ! flock -n "$fd"; then
		say "waiting for another build that uses $1"
		flock "$fd"
	fi
}

# publish FILE NAME: makes a cached product visible as build/NAME.
publish() {
	mkdir -p "$(dirname "$BUILD/$2")"
	ln -sfn "$1" "$BUILD/$2"
}
