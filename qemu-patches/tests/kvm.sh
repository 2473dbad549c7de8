# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# shellcheck disable=SC2317 # 'check' calls the functions.
# Inside the lab: QEMU's control of busy-waiting detection, and code that changes as it runs.

# shellcheck source=experiments/lab/check.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"

check_equal 'no CPU runs code that another has replaced' "$(tests/code-patching)" 0

# Firmware that stores "jmp ." at 0:1000h and goes there, in each of its paragraphs.
printf '\xc7\x06\x00\x10\xeb\xfe\xea\x00\x10\0\0\0\0\0\0\0%.0s' {1..4096} >"$TMPDIR/spin.rom"
qemu=("$LIMBER_EMULATOR" -nodefaults -display none)

# qmp COMMAND [ARGUMENTS]: prints what the running QEMU returns, or its error.
qmp() {
	local line
	echo "{\"execute\": \"$1\", \"arguments\": {${2:-}}}" >&"$requests"
	while read -r -u "$replies" line; do
		[[ $line == '{"return"'* || $line == '{"error"'* ]] && break
	done
	echo "${line%$'\r'}"
}

# start OPTIONS...
start() {
	coproc VM { "${qemu[@]}" -qmp stdio "$@"; }
	exec {replies}<&"${VM[0]}" {requests}>&"${VM[1]}"
	qmp qmp_capabilities >/dev/null
}

stop() {
	qmp quit >/dev/null
	wait
}

settings() {
	qmp x-limber-query-bwd |
		jq -r '.return | [.enable, .["period-us"], .source, .rule, .observe] | join(" ")'
}

counter() {
	[[ $(qmp query-stats '"target": "vcpu"') =~ \"$1\",\ \"value\":\ ([0-9]+) ]] &&
		echo "${BASH_REMATCH[1]}"
}

grows() {
	local before tries=100
	before=$(counter "$1") || return
	until (($(counter "$1") > before)); do
		((--tries)) || return
	done
}

# stays COUNTER WITNESS: the first does not move while the second does.
stays() {
	local before
	grows "$2" && before=$(counter "$1") && grows "$2" && grows "$2" &&
		(($(counter "$1") == before))
}

# refused TITLE REGEX OPTIONS...
refused() {
	check_match "$1" "$("${qemu[@]}" "${@:3}" 2>&1; echo "status $?")" "$2.*status 1$"
}

start -machine isapc -cpu host -m 2 -bios "$TMPDIR/spin.rom" \
	-accel kvm,bwd=on,bwd-period-us=20000,bwd-source=registers,bwd-rule=paper,bwd-observe=on
check_equal 'the properties show in QMP' "$(settings)" 'on 20000 registers paper on'
check 'they start sampling in KVM' grows bwd_samples
check 'of registers only' stays bwd_lbr_samples bwd_samples

qmp x-limber-set-bwd '"source": "auto"' >/dev/null
check_equal 'QMP changes only what is given' "$(settings)" 'on 20000 auto paper on'
check 'and KVM turns to the branch record' grows bwd_lbr_samples

check_match 'a period out of range is refused' \
	"$(qmp x-limber-set-bwd '"enable": "off", "period-us": 19')" 'from 20 to 100000.*not 19'
check_match 'so is an unknown rule' \
	"$(qmp x-limber-set-bwd '"enable": "off", "rule": "guess"')" "error.*rule.*guess"
check_equal 'and neither changes anything' "$(settings)" 'on 20000 auto paper on'

qmp x-limber-set-bwd '"enable": "off"' >/dev/null
check 'QMP stops sampling' stays bwd_samples exits
echo Y >/sys/module/kvm/parameters/bwd
check "in spite of the module's parameter" stays bwd_samples exits
qmp x-limber-set-bwd '"enable": "inherit"' >/dev/null
check 'until the VM inherits it' grows bwd_samples
qmp x-limber-set-bwd '"period-us": 0, "source": "inherit", "rule": "inherit",
	"observe": "inherit"' >/dev/null
check_equal 'everything can be inherited again' "$(settings)" 'inherit 0 inherit inherit inherit'
stop

refused 'a property out of range is refused' 'bwd-period-us must be from 20 to 100000' \
	-accel kvm,bwd-period-us=100001
refused 'so is an unknown value' "bwd.*maybe" -accel kvm,bwd=maybe
refused 'KVM has no emulated branch stack' 'lbr-ext-v2 needs the TCG' \
	-accel kvm -cpu host,+lbr-ext-v2

qemu=(env "LD_PRELOAD=$PWD/tests/libfake-bwd-version.so" "${qemu[@]}")
export BWD_VERSION=2
refused 'a kernel of another ABI is refused' 'ABI version 2' -machine none -accel kvm,bwd=on
BWD_VERSION=0
refused 'and one without detection' 'has no busy-waiting detection' -machine none -accel kvm,bwd=on
start -machine none -accel kvm,bwd=inherit
check_match 'there, QEMU starts if nothing is asked, and QMP gives the cause' \
	"$(qmp x-limber-set-bwd '"enable": "on"')" 'has no busy-waiting detection'
stop
finish
