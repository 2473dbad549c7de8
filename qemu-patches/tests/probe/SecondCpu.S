// SPDX-License-Identifier: MIT
// Copied to a page of low memory, where the second CPU starts. It reads one APIC register until
// told to stop, and notes the bits that ever differed from the first reading.

#define APIC_VERSION 0xfee00030

	.section .rodata
	.code16
	.globl secondCpuStart, secondCpuEnd
secondCpuStart:
	lgdtl %cs:3f - secondCpuStart
	mov %cr0, %eax
	inc %eax			// protected mode, for a flat data segment
	mov %eax, %cr0
	mov $0x10, %ax
	mov %ax, %ds
	mov $APIC_VERSION, %esi
	mov $secondCpu, %edi
	mov (%esi), %ebx
	movl $1, (%edi)
1:	.rept 16
	mov (%esi), %eax
	xor %ebx, %eax
	or %eax, 4(%edi)
	.endr
	cmpl $0, (%edi)
	jne 1b
2:	hlt
	jmp 2b
3:	.word 0x17
	.long gdt
secondCpuEnd:

	.data
	.balign 4
	.globl secondCpu
secondCpu:
	.long 0, 0

	.section .note.GNU-stack, "", @progbits
