# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The command's arguments, streams, folders and exit status.

# shellcheck source=experiments/lab/tests/outer.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/tests/outer.sh"

mkdir 'work, here' 'a,,b=c' 'real dir'
ln -s 'real dir' link
echo secret >unshared
head -c 1M /dev/urandom >input
arguments=('' 'a b' $'new\nline' '"' "'" "\$HOME" '*' -- --cpus '[a,b]' $'\xff')

cat >'work, here/script' <<'SCRIPT'
printf '%s\0' "$@" >arguments
pwd >../link/folder
touch ../a,,b=c/made
[ -e ../unshared ] && echo 'sees too much' >&2
touch /usr/made 2>/dev/null && echo 'writes to /usr' >&2
sleep 1000 &
cat
echo 'to stderr' >&2
exit 42
SCRIPT
(cd 'work, here' && "${lab[@]}" --share ../a,,b=c --share "$scratch/link" -- \
	sh script "${arguments[@]}") <input >output 2>errors
check_equal 'the exit status is returned' $? 42
check 'stdin reaches stdout unchanged' cmp input output
check_equal 'stderr is kept apart' "$(<errors)" 'to stderr'
check 'arguments arrive exactly' cmp 'work, here/arguments' <(printf '%s\0' "${arguments[@]}")
check_equal 'the working folder is the same' "$(<'real dir/folder')" "$scratch/work, here"
check 'a file made in a share is ours' test -O a,,b=c/made

"${lab[@]}" -- yes <&- | head -n 1 >output
check_equal 'a closed pipe ends the command with SIGPIPE' "${PIPESTATUS[0]} $(<output)" '141 y'

check_failure 'an unknown program' 127 "cannot run 'no-such'" "${lab[@]}" -- no-such

check_failure 'no command' 2 'no command' limber lab
check_failure 'no CPUs' 2 '--cpus' limber lab --cpus 0 -- true
check_failure 'too little memory' 2 'at least 256MiB' limber lab --memory 1M -- true
check_failure 'a missing share' 2 "'none'.*No such file" limber lab --share none -- true
check_failure 'a system folder' 2 'needs its own /var' limber lab --share /var -- true
check_failure 'a missing kernel' 2 "'none' is neither" limber lab --kernel none -- true
check_failure 'not a kernel' 2 'not a vmlinux' limber lab --kernel unshared -- true
finish
