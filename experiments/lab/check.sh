# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Checks for lab tests. A test sources this file, makes its checks and ends with 'finish':
#   # shellcheck source=experiments/lab/check.sh
#   . "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"
# A failed check does not end the test, since one boot serves many.

set -uo pipefail

checks=0
failures=0

# check TITLE COMMAND...: the command succeeds.
check() {
	local title=$1
	shift
	checks=$((checks + 1))
	if "$@"; then
		echo "ok $checks - $title"
	else
		failures=$((failures + 1))
		echo "not ok $checks - $title"
		printf '#   %s\n' "$*"
	fi
}

# check_equal TITLE ACTUAL EXPECTED
check_equal() {
	check "$1" test "$2" = "$3"
}

matches() {
	[[ $1 =~ $2 ]]
}

# check_match TITLE TEXT REGEX
check_match() {
	check "$1" matches "$2" "$3"
}

# Exits, with status 0 only if there were checks and all of them passed.
finish() {
	echo "1..$checks"
	exit $((failures > 0 || checks == 0))
}
