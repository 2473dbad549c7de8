/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Guest loops, in assembly because their very instructions are what is judged.
 * RDI points to a struct bwd_shared.
 */
#define FLAG	0
#define COUNT	8

.macro guest_loop name
	.globl \name
	.balign 16
\name:
.endm

.macro until_flag target
	cmpq	$0, FLAG(%rdi)
	je	\target
	jmp	bwd_guest_done
.endm

	.text
	.code64

guest_loop bwd_spin
1:	until_flag 1b

guest_loop bwd_spin_pause
1:	pause
	until_flag 1b

guest_loop bwd_spin_counting
1:	incq	COUNT(%rdi)
	until_flag 1b

guest_loop bwd_spin_two_branches
1:	jmp	2f
	ud2
2:	until_flag 1b

guest_loop bwd_arithmetic
1:	imul	$5, %rax, %rax
	inc	%rax
	until_flag 1b

guest_loop bwd_sum
1:	inc	%ecx
	and	$511, %ecx
	add	(%rdi, %rcx, 8), %rax
	until_flag 1b

/* Has only the kinds of branch that are left out of the record. */
guest_loop bwd_calls_only
	lea	1f(%rip), %rax
1:	call	2f
	ud2
2:	mov	%rax, (%rsp)
	ret

	.code32

guest_loop bwd_spin_32
1:	cmpl	$0, FLAG(%edi)
	je	1b
	ud2

guest_loop bwd_arithmetic_32
1:	imul	$5, %eax, %eax
	inc	%eax
	jmp	1b

	.section .note.GNU-stack, "", @progbits
