/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __KVM_X86_BWD_DECODE_H
#define __KVM_X86_BWD_DECODE_H

#include <linux/types.h>

#define BWD_MAX_INSN_LEN	15

enum bwd_op {
	/* In the order of their encoding. */
	BWD_OP_ADD, BWD_OP_OR, BWD_OP_ADC, BWD_OP_SBB,
	BWD_OP_AND, BWD_OP_SUB, BWD_OP_XOR, BWD_OP_CMP,

	BWD_OP_TEST, BWD_OP_INC, BWD_OP_DEC, BWD_OP_NOT, BWD_OP_NEG,
	BWD_OP_SHL, BWD_OP_SHR, BWD_OP_SAR, BWD_OP_SHRD,
	BWD_OP_MUL, BWD_OP_IMUL, BWD_OP_IMUL_IMM,
	BWD_OP_BT, BWD_OP_BTS, BWD_OP_BTR,
	BWD_OP_MOV, BWD_OP_MOVSX, BWD_OP_LEA, BWD_OP_CMOV, BWD_OP_SETCC,
	BWD_OP_XCHG, BWD_OP_CMPXCHG, BWD_OP_XADD,
	BWD_OP_PUSH, BWD_OP_POP, BWD_OP_LEAVE,
	BWD_OP_JCC, BWD_OP_JMP, BWD_OP_CALL, BWD_OP_RET,
	BWD_OP_NOP, BWD_OP_PAUSE, BWD_OP_RDTSC, BWD_OP_RDTSCP,

	/* Of these, only the inputs and outputs are known. */
	BWD_OP_UNARY,		/* dst = f(src) */
	BWD_OP_BINARY,		/* dst = f(dst, src) */
	BWD_OP_MULDIV,		/* rdx:rax = f(rax, src) */
	BWD_OP_FCOMPARE,	/* flags = f(dst, src) */
};

/* Operands.  Those below BWD_XMM are the general registers, as encoded. */
enum {
	BWD_RAX = 0, BWD_RCX = 1, BWD_RDX = 2, BWD_RSP = 4, BWD_RBP = 5,
	BWD_XMM = 16,
	BWD_NR_REGS = 32,
	BWD_AH = BWD_NR_REGS,	/* and CH, DH, BH */
	BWD_MEM = BWD_AH + 4,
	BWD_IMM,
	BWD_NONE,
};

enum { BWD_SEG_FLAT, BWD_SEG_FS, BWD_SEG_GS, BWD_NR_SEGS };

struct bwd_insn {
	u8 op;
	u8 len;
	u8 dst, src;
	u8 size, src_size;	/* in bytes */
	u8 condition;
	bool atomic;

	/* BWD_MEM is at segment + base + (index << scale) + displacement. */
	u8 segment, base, index, scale;
	u64 displacement;	/* absolute, if it was relative to RIP */
	u64 immediate;		/* sign-extended; for a branch, its target */
};

/*
 * Decodes the 64-bit instruction at @rip, of which @available bytes are at
 * @code.  False if it is cut short, or not of a kind found in wait loops.
 */
bool bwd_decode(const u8 *code, unsigned int available, u64 rip,
		struct bwd_insn *insn);

#endif /* __KVM_X86_BWD_DECODE_H */
