// SPDX-License-Identifier: MIT
// Guest programs. Each takes an argument in RAX, leaves a result in RBX and ends with VMMCALL.

	.macro routine name
	.globl \name
\name:
	.endm

	// A branch, with an entry in branchTable.
	.macro branch name, target, instruction:vararg
	.pushsection .rodata.branches, "a"
	.quad .Lfrom\@, \target, .Lname\@
	.section .rodata.names, "a"
.Lname\@: .asciz "\name"
	.popsection
.Lfrom\@: \instruction
	.endm

	.section .rodata.branches, "a"
	.balign 8
routine branchTable

	.text
routine guestNothing
	nop
	nop
	vmmcall

// Counts up to 10,000 PAUSEs, which are at least RAX cycles apart.
routine guestPause
	mov %rax, %rsi
	xor %ebx, %ebx
1:	inc %ebx
	pause
	rdtsc
	mov %eax, %edi
2:	rdtsc
	sub %edi, %eax
	cmp %esi, %eax
	jb 2b
	cmp $10000, %ebx
	jb 1b
	vmmcall

routine guestBranches
	lea -64(%rsp), %rdi
	mov $4, %ecx
	rep stosb
	xor %eax, %eax
	jnz guestNothing
	branch jcc, 1f, jz 1f
	ud2
1:	branch call, 2f, call 2f
3:	lea 4f(%rip), %rax
	branch call*, 4f, call *%rax
5:	lea 6f(%rip), %rax
	branch jmp*, 6f, jmp *%rax
2:	branch ret, 3b, ret
4:	branch ret, 5b, ret
6:	branch jmp, 7f, jmp 7f
	ud2
7:	mov %cs, %eax
	push %rax
	lea 8f(%rip), %rax
	push %rax
	branch far, 8f, lretq
	ud2
8:	vmmcall

// Takes RAX - 1 branches.
routine guestLoop
	mov %eax, %ecx
1:	nop
	branch loop, 1b, loop 1b
	vmmcall

// The same, from the top of the address space.
routine guestLoopAtTop
	mov $guestLoop - 0x80000000, %rdx
	jmp *%rdx

routine guestReadMsr
	mov %rax, %rcx
	rdmsr
	vmmcall

routine guestLoad
	mov (%rax), %rbx
	vmmcall

routine guestXsetbv
	mov %cr4, %rax
	bts $18, %rax
	mov %rax, %cr4
	xor %ecx, %ecx
	xor %edx, %edx
	mov $1, %eax
	xsetbv
	vmmcall

routine guestPrefixedVmmcall
	.byte 0x2e, 0x2e
	vmmcall

// Counts its entries in RBX, and waits for a tick of the PIT, with which QEMU kicks the CPU.
routine handlerThatIsKicked
	inc %ebx
	clgi				// the tick is an NMI, which must stay pending
	mov $0x12, %al			// initialize the PIC
	out %al, $0x20
	mov $0x20, %al
	out %al, $0x21
	mov $0xfe, %al			// with only the PIT's line open
	out %al, $0x21
	mov $0x10, %al			// start the PIT, for one tick
	out %al, $0x43
	mov $0xff, %al
	out %al, $0x40
1:	in $0x20, %al
	test $1, %al
	jz 1b
	jmp 2f				// a kick is seen at the end of a block
2:	vmmcall

routine handlerReturnAddress
	mov (%rsp), %rbx
	vmmcall

routine handlerNothing
	iretq

	.section .rodata.branches, "a"
	.quad 0, 0, 0

	.section .note.GNU-stack, "", @progbits
