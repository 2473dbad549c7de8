// SPDX-License-Identifier: MIT
// Forms of instruction, in two endless loops. Before each one the test sets RDI to the middle of
// 128 bytes of scratch memory, RSI to 0..3, R12 to a bit's index there and R13 to a safe divisor.
// The other registers but RSP and RBP hold anything.

#define SIZES(name) name b, al, ch, r9b; name w, ax, cx, r9w; name l, eax, ecx, r9d; name q, rax, rcx, r9
#define WIDE_SIZES(name) name w, ax, cx, r9w; name l, eax, ecx, r9d; name q, rax, rcx, r9

.macro everySize s, a, c, high
  .irp op, add\s, or\s, adc\s, sbb\s, and\s, sub\s, xor\s, cmp\s, test\s, mov\s
    \op %\c, %\a
    {load} \op %\a, %\c
    \op %\high, %\high
    \op %\high, 8(%rdi)
    \op (%rdi,%rsi,8), %\c
    \op $-3, %\high
    \op $0x5a, %\a
    \op $-128, -8(%rdi)
  .endr
  .irp op, inc\s, dec\s, not\s, neg\s
    \op %\c
    \op (%rdi)
  .endr
  .irp op, shl\s, shr\s, sar\s
    \op %\a
    \op $5, %\high
    \op %cl, %\a
    \op %cl, (%rdi)
  .endr
  .irp op, xchg\s, xadd\s, cmpxchg\s
    \op %\c, %\a
    \op %\a, %\high
    \op %\c, %\c
    \op %\c, (%rdi)
    lock \op %\high, (%rdi)
  .endr
  lock or\s $0, (%rdi)
  lock inc\s (%rdi)
.endm

.macro wideSize s, a, c, high
  add\s $0x1234, %\c
  cmp\s $-0x1234, %\a
  test\s $0x7001, (%rdi)
  mov\s $-0x1234, (%rdi)
  imul\s %\c, %\a
  imul\s $-7, (%rdi), %\high
  imul\s $0x1234, %\c, %\a
  lea\s -5(%rax,%r10,4), %\c
  lea\s 0x12345(,%rcx,2), %\high
  .irp op, bt\s, bts\s, btr\s
    \op %\c, %\a
    \op $13, %\high
    \op $77, (%rdi)
  .endr
  .irp extend, movzb\s, movsb\s
    \extend %dl, %\high
    \extend 3(%rdi), %\c
  .endr
.endm

.text
.globl exactInstructions
exactInstructions:
  SIZES(everySize)
  WIDE_SIZES(wideSize)
  .irp cc, o, no, b, ae, e, ne, be, a, s, ns, l, ge, le, g
    set\cc %bh
    set\cc 5(%rdi)
    cmov\cc %ecx, %eax
    cmov\cc (%rdi), %r8
    j\cc 1f
    nop
1:  {disp32} j\cc 1f
    nop
1:
  .endr
  .irp op, bt, bts, btr
    \op %r12w, (%rdi)
    \op %r12d, (%rdi)
    \op %r12, (%rdi)
  .endr
  lock btsq $3, (%rdi)
  movzbl %ah, %ecx; movzwl %cx, %eax; movswq 6(%rdi), %rdx; movslq %ecx, %r8; movslq 4(%rdi), %rax
  mov %sil, %al; mov $0x123456789abcdef0, %r11; mov $0x87654321, %ebx
  cbtw; cwtl; cltq
  mul %rcx; mul %rdx; mulq (%rdi)
  shrd $32, %rdx, %rax; shrd $0, %rcx, %r8; shrd $63, %rcx, (%rdi)
  mov %fs:0, %rax; mov constant(%rip), %ecx; cmpb $7, constant(%rip); lea constant(%rip), %rdx
  {disp32} mov 8(%rdi), %rax; lea (%r12), %rax; lea (%r13), %rax; lea (%rsp,%r12), %rax
  nop; pause; endbr64; xchg %ax, %ax; nopw %cs:0(%rax,%rax); prefetcht0 (%rax)
  lfence; mfence; sfence
  push %r9; pop %rcx; pushq (%rdi); pop %r10; push %rsp; pop %rsp
  mov 8(%rsp), %rax
  call 2f
  addr32 call 2f
  call *toFunction(%rip)
  notrack jmp *toNext(%rip)
3:
  bnd jmp 1f
1:
  jmp exactInstructions
2:
  push %rbp; mov %rsp, %rbp; sub $32, %rsp; mov %rax, -8(%rbp); leave
  rep ret

// Of these the machine knows only what they leave alone.
.globl opaqueInstructions
opaqueInstructions:
  rol $3, %eax; ror %cl, %r8; rcl %bh; rorw $9, (%rdi)
  shld $4, %ecx, %eax; shld %cl, %rdx, %rax; shrd %cl, %rdx, %rax; shrd $4, %ecx, (%rdi)
  mul %ecx; mul %cx; imul %rcx; div %r13; div %r13d; idiv %r13; idiv %r13w
  cwtd; cltd; cqto
  setp %al; cmovnp %rcx, %rdx
  movsd (%rdi), %xmm0; movss %xmm9, 4(%rdi); movapd %xmm0, %xmm1; movups %xmm1, 8(%rdi)
  movdqu (%rdi), %xmm2; movdqa %xmm2, 16(%rdi); movq (%rdi), %xmm3; movq %xmm3, 8(%rdi)
  movq %rax, %xmm4; movd %xmm4, %ecx; pxor %xmm5, %xmm5; xorpd %xmm12, %xmm12
  cvtsi2sd %rax, %xmm0; cvtsi2ssl (%rdi), %xmm1; cvttsd2si %xmm0, %r8; cvtss2si (%rdi), %eax
  addsd %xmm1, %xmm0; mulss (%rdi), %xmm1; subsd %xmm8, %xmm0; divsd constant(%rip), %xmm0
  comisd %xmm1, %xmm0; ucomiss (%rdi), %xmm1
  jmp opaqueInstructions

.data
.balign 8
constant: .quad 0x8877665544332211
toFunction: .quad 2b
toNext: .quad 3b

.section .note.GNU-stack, "", @progbits
