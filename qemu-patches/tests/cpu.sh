# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# The emulated CPU, as seen by the program in probe/.

# shellcheck source=experiments/lab/check.sh
. "$LIMBER_SOURCE_DIR/experiments/lab/check.sh"

qemu=(timeout 60 lib/limber/qemu/qemu-system-x86_64 -nodefaults -no-reboot -display none)
declare -A seen

# probe CPU_OPTIONS [ACCELERATOR_OPTIONS]: fills 'seen'.
probe() {
	local name value
	seen=()
	while IFS='=' read -r name value; do
		seen[$name]=$value
	done < <("${qemu[@]}" -accel "tcg,thread=multi${2:-}" -cpu "EPYC,check=off,+svm,+npt$1" \
		-smp 2 -bios qboot.rom -kernel tests/cpu-probe -debugcon stdio \
		-device isa-debug-exit,iobase=0xf4 </dev/null)
	expect 'done' 1 "the probe ends with '$1${2:-}'"
}

# expect NAME VALUE TITLE
expect() {
	check_equal "$3" "${seen[$1]-(missing)}" "$2"
}

# refused TITLE REGEX OPTIONS...
refused() {
	check_match "$1" "$("${qemu[@]}" "${@:3}" 2>&1; echo "status $?")" "$2.*status 1$"
}

probe ,+lbrv,+pause-filter,+lbr-ext-v2

expect entry.no-shadow 0 'a pending interrupt is taken at once'
expect entry.shadow 1 'in a shadow, one instruction later'
expect entry.deliveries 1 'an injected interrupt arrives once'
expect entry.return.fault 0 'an injected fault returns to RIP'
expect entry.return.breakpoint 2 'a breakpoint to the next RIP'
expect entry.return.soft 2 'and so does a software interrupt'
expect exit.length 5 'the next RIP counts prefixes'
expect exit.xsetbv 0x8d 'XSETBV can be intercepted'

expect pause.unintercepted 10000 'PAUSE does not exit unless it is intercepted'
expect pause.kernel 101 'a filter of 100 lets 100 PAUSEs pass'
expect pause.exit 0x77 'and then exits'
expect pause.reloaded 101 'VMRUN reloads the count'
expect pause.user 101 'the filter counts at CPL 3'
expect pause.unfiltered 1 'with a count of 0, every PAUSE exits'
expect pause.spaced 10000 'a gap above the threshold reloads the count'
expect pause.close 0x77 'a smaller one does not'

all='far jmp jmp* ret call* ret call jcc'
expect lbr.depth 16 'CPUID has LbrExtV2 and its depth'
expect lbr.reset '' 'the stack starts empty'
expect lbr.all "$all" 'taken branches are recorded, newest first, and REP is none'
expect lbr.no-kernel.kernel '' 'LBR_SELECT suppresses CPL 0'
expect lbr.no-kernel.user "$all" 'and not CPL 3 with it'
expect lbr.no-user.user '' 'LBR_SELECT suppresses CPL 3'
expect lbr.no-user.kernel "$all" 'and not CPL 0 with it'
for kind in jcc call 'call*' ret 'jmp*' jmp far; do
	expect "lbr.no-$kind" "$(tr ' ' '\n' <<<"$all" | grep -Fxv "$kind" | xargs)" \
		"LBR_SELECT suppresses $kind"
done
expect lbr.high.from 0x7fffffff 'FROM is sign-extended, and not mispredicted'
expect lbr.high.to 0x9fffffff 'TO is sign-extended, and valid'
expect lbr.full "$(printf 'loop %.0s' {1..15})loop" 'the stack keeps 16 branches'
expect lbr.written 0x623456789abcdef0 'an entry reads back as written'
expect lbr.host.enable 0x0 "an exit restores the host's DBG_EXTN_CFG"
expect lbr.host.debugctl 0x0 'and its DEBUGCTL'
expect lbr.host.select 0x1f8 'but not its LBR_SELECT'
expect lbr.second '' "a guest does not inherit another's stack"
expect lbr.resumed 'loop loop jcc' 'its own comes back from the VMCB'
expect lbr.disabled '' 'nothing is recorded while disabled'
expect lbr.unvirtualized loop "without virtualization the host's settings hold"
expect lbr.legacy loop 'the legacy pair follows DEBUGCTL alone'
expect lbr.intercepted nyynyynyynyy 'the MSR map covers these MSRs, whatever the top of RCX'

expect tlb.host.before 1 'the host sees its page'
expect tlb.guest 2 'the guest another at the same address'
expect tlb.host.after 1 'and the host its own again'
expect tlb.kept 2 'a translation survives an exit'
expect tlb.invlpga 3 'but not INVLPGA'
expect tlb.nested 4 'nor a change to nested paging'
expect tlb.new-asid 5 'nor a new ASID'
expect tlb.flush-all 6 'nor a flush by VMRUN'

expect remapping.wrong-bits 0x0 'a device stays in place while another CPU changes the memory map'

slowest=${seen[clock.khz.min]} fastest=${seen[clock.khz.max]}

probe ,+pause-filter,pause-filter-ring0=on
expect pause.kernel 101 'a ring-0 filter counts at CPL 0'
expect pause.user 10000 'and not at CPL 3'
expect lbr.depth 0 'the branch stack is there only on request'
expect lbr.all '' 'and records nothing otherwise'

# A busy machine can only lengthen the sleep, and only widen the brackets around the TSC's rate.
start=${EPOCHREALTIME/[.,]/}
probe '' ,time-dilation=10
elapsed=$((${EPOCHREALTIME/[.,]/} - start))
expect pause.kernel 1 'without a filter, every PAUSE exits'
expect clock.left 0 'a dilated timer wakes the CPU when it has run out'
check 'its 100 ms cannot pass in less than a second' test "$elapsed" -ge 1000000
check 'the TSC slows with it' test "${seen[clock.khz.min]}" -lt $((2 * fastest))
check 'and no more than it' test "${seen[clock.khz.max]}" -gt $((slowest / 2))

refused 'a dilation of 0 is refused' 'from 1 to 1000, not 0' -accel tcg,time-dilation=0
refused 'so is one above the limit' 'from 1 to 1000, not 1001' -accel tcg,time-dilation=1001
refused 'and one that is no number' 'time-dilation' -accel tcg,time-dilation=slow
refused 'and one with -icount' 'combined with -icount' -icount 0 -accel tcg,time-dilation=2

check_match 'the QMP commands need KVM' "$("${qemu[@]}" -accel tcg -S -qmp stdio <<<'
	{"execute": "qmp_capabilities"} {"execute": "x-limber-query-bwd"} {"execute": "quit"}')" \
	'needs the KVM accelerator'
finish
