// SPDX-License-Identifier: MIT
// From the PVH entry point to main() in long mode. All memory is open to CPL 3.

#define TABLE 0x07
#define HUGE_PAGE 0x87

	.section .note.Xen, "a", @note
	.balign 4
	.long 4, 8, 18			// XEN_ELFNOTE_PHYS32_ENTRY
	.asciz "Xen"
	.quad start

	.text
	.code32
	.globl start
start:	lgdt gdtPointer
	mov $0x20, %eax			// PAE
	mov %eax, %cr4
	mov $pageTables, %eax
	mov %eax, %cr3
	mov $0xc0000080, %ecx
	mov $0x1100, %eax		// long mode and SVM
	xor %edx, %edx
	wrmsr
	mov $0x80000011, %eax
	mov %eax, %cr0
	ljmp $0x08, $1f

	.code64
1:	mov $0x10, %eax
	mov %eax, %ss
	mov $stackTop, %esp
	call main
	out %al, $0xf4			// isa-debug-exit

	.data
	.balign 4096
	.globl pageTables
pageTables:				// the first 4 GiB, and the first again at -2 GiB
	.quad 1f + TABLE
	.fill 510, 8, 0
	.quad 1f + TABLE
1:	.irp gib, 0, 1, 2, 3
	.quad (\gib << 30) + HUGE_PAGE
	.endr
	.fill 506, 8, 0
	.quad HUGE_PAGE, 0

	.globl gdt
gdt:	.quad 0
	.quad 0x00af9b000000ffff, 0x00cf93000000ffff	// code and data at CPL 0
	.quad 0x00affb000000ffff, 0x00cff3000000ffff	// and at CPL 3
gdtPointer:
	.word . - gdt - 1
	.long gdt

	.balign 16
	.skip 0x10000
stackTop:

	.section .note.GNU-stack, "", @progbits
