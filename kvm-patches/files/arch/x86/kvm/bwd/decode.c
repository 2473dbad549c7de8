// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decodes the instructions that wait loops are made of.
 *
 * The kernel's two decoders do not serve: lib/insn.c does not tell what an
 * instruction reads and writes, and KVM's emulator acts on the live vCPU.
 * Leaving an instruction out is safe, as a loop that has it counts as work.
 */
#include <linux/bitops.h>
#include <linux/minmax.h>

#include "decode.h"

#define REX_B	0x1
#define REX_X	0x2
#define REX_R	0x4
#define REX_W	0x8

struct decoder {
	const u8 *code;
	unsigned int position, available;
	struct bwd_insn *insn;
	u8 rex, repeat;
	bool operand16, rip_relative;
	u8 reg, rm;		/* the operands that ModRM names */
};

/* Reads zeroes past the end; bwd_decode() checks the position once. */
static u8 next_byte(struct decoder *d)
{
	unsigned int at = d->position++;

	return at < d->available ? d->code[at] : 0;
}

static u64 next_signed(struct decoder *d, unsigned int size)
{
	u64 value = 0;

	for (unsigned int i = 0; i < size; i++)
		value |= (u64)next_byte(d) << (8 * i);
	return sign_extend64(value, 8 * size - 1);
}

static u8 extend(struct decoder *d, u8 field, u8 rex_bit)
{
	return (field & 7) | (d->rex & rex_bit ? 8 : 0);
}

/* Returns the three bits that extend the opcode of a group. */
static u8 modrm(struct decoder *d)
{
	struct bwd_insn *insn = d->insn;
	u8 byte = next_byte(d), mod = byte >> 6, base = byte & 7;

	d->reg = extend(d, byte >> 3, REX_R);
	if (mod == 3) {
		d->rm = extend(d, byte, REX_B);
		return d->reg & 7;
	}

	d->rm = BWD_MEM;
	if (base == BWD_RSP) {
		u8 sib = next_byte(d), index = extend(d, sib >> 3, REX_X);

		insn->index = index == BWD_RSP ? BWD_NONE : index;
		insn->scale = sib >> 6;
		base = sib & 7;
	} else {
		d->rip_relative = !mod && base == BWD_RBP;
	}

	if (mod || base != BWD_RBP)
		insn->base = extend(d, base, REX_B);
	if (mod || base == BWD_RBP)
		insn->displacement = next_signed(d, mod == 1 ? 1 : 4);
	return d->reg & 7;
}

static u8 sized_operand(struct decoder *d, u8 operand, u8 size)
{
	if (size == 1 && !d->rex && operand >= 4 && operand < 8)
		return BWD_AH + operand - 4;
	return operand;
}

static bool emit(struct decoder *d, enum bwd_op op, u8 dst, u8 src)
{
	struct bwd_insn *insn = d->insn;

	if (!insn->src_size)
		insn->src_size = insn->size;
	insn->op = op;
	insn->dst = sized_operand(d, dst, insn->size);
	insn->src = sized_operand(d, src, insn->src_size);
	return true;
}

static bool emit_to_rm(struct decoder *d, enum bwd_op op)
{
	modrm(d);
	return emit(d, op, d->rm, d->reg);
}

static bool emit_to_reg(struct decoder *d, enum bwd_op op)
{
	modrm(d);
	return emit(d, op, d->reg, d->rm);
}

static bool emit_constant(struct decoder *d, enum bwd_op op, u8 dst, u64 value)
{
	d->insn->immediate = value;
	return emit(d, op, dst, BWD_IMM);
}

/* The usual immediate: of the operand's size, but four bytes at most. */
static u64 immediate(struct decoder *d)
{
	return next_signed(d, min_t(u8, d->insn->size, 4));
}

/* Stack operations and branches are 64 bits wide without REX.W. */
static bool emit_wide(struct decoder *d, enum bwd_op op, u8 dst, u8 src)
{
	d->insn->size = 8;
	return !d->operand16 && emit(d, op, dst, src);
}

static bool emit_branch(struct decoder *d, enum bwd_op op, unsigned int size)
{
	d->insn->immediate = next_signed(d, size);
	return emit_wide(d, op, BWD_NONE, BWD_IMM);
}

/* Of a pair of opcodes, the even one works on bytes. */
static void size_from_opcode(struct decoder *d, u8 opcode)
{
	if (!(opcode & 1))
		d->insn->size = 1;
}

static bool decode_arithmetic(struct decoder *d, u8 opcode)
{
	enum bwd_op op = opcode >> 3;

	size_from_opcode(d, opcode);
	switch (opcode & 6) {
	case 0:
		return emit_to_rm(d, op);
	case 2:
		return emit_to_reg(d, op);
	case 4:
		return emit_constant(d, op, BWD_RAX, immediate(d));
	}
	return false;
}

static bool decode_shift(struct decoder *d, u8 opcode)
{
	static const u8 ops[8] = {
		BWD_OP_BINARY, BWD_OP_BINARY, BWD_OP_BINARY, BWD_OP_BINARY,
		BWD_OP_SHL, BWD_OP_SHR, BWD_OP_SHL, BWD_OP_SAR,
	};
	enum bwd_op op = ops[modrm(d)];

	size_from_opcode(d, opcode);
	if (opcode >= 0xd2)
		return emit(d, op, d->rm, BWD_RCX);
	return emit_constant(d, op, d->rm, opcode >= 0xd0 ? 1 : next_byte(d));
}

static bool decode_group_f6(struct decoder *d)
{
	switch (modrm(d)) {
	case 0 ... 1:
		return emit_constant(d, BWD_OP_TEST, d->rm, immediate(d));
	case 2:
		return emit_constant(d, BWD_OP_NOT, d->rm, 0);
	case 3:
		return emit_constant(d, BWD_OP_NEG, d->rm, 0);
	case 4:
		if (d->insn->size == 8)
			return emit(d, BWD_OP_MUL, BWD_RAX, d->rm);
	}
	return d->insn->size > 1 && emit(d, BWD_OP_MULDIV, BWD_RAX, d->rm);
}

static bool decode_group_fe(struct decoder *d)
{
	u8 member = modrm(d);

	if (member < 2)
		return emit_constant(d, member ? BWD_OP_DEC : BWD_OP_INC, d->rm, 1);
	if (d->insn->size == 1)
		return false;

	switch (member) {
	case 2:
		return emit_wide(d, BWD_OP_CALL, BWD_NONE, d->rm);
	case 4:
		return emit_wide(d, BWD_OP_JMP, BWD_NONE, d->rm);
	case 6:
		return emit_wide(d, BWD_OP_PUSH, BWD_NONE, d->rm);
	}
	return false;
}

/* Scalar floating point and plain moves: what it takes to keep time in a double. */
static bool decode_sse(struct decoder *d, u8 opcode)
{
	struct bwd_insn *insn = d->insn;
	u8 integer_size = d->rex & REX_W ? 8 : 4;
	u8 reg, rm;

	modrm(d);
	reg = BWD_XMM + d->reg;
	rm = d->rm == BWD_MEM ? BWD_MEM : BWD_XMM + d->rm;
	insn->size = d->repeat == 0xf2 ? 8 : d->repeat == 0xf3 ? 4 : 16;

	switch (opcode) {
	case 0x6f: case 0x7f:
		if (!d->operand16 && !d->repeat)
			return false;
		insn->size = 16;
		return opcode == 0x6f ? emit(d, BWD_OP_MOV, reg, rm) : emit(d, BWD_OP_MOV, rm, reg);
	case 0x10: case 0x28:
		return emit(d, BWD_OP_MOV, reg, rm);
	case 0x11: case 0x29:
		return emit(d, BWD_OP_MOV, rm, reg);
	case 0x2a:
		insn->src_size = integer_size;
		return d->repeat && emit(d, BWD_OP_UNARY, reg, d->rm);
	case 0x2c ... 0x2d:
		insn->src_size = insn->size;
		insn->size = integer_size;
		return d->repeat && emit(d, BWD_OP_UNARY, d->reg, rm);
	case 0x2e ... 0x2f:
		insn->size = d->operand16 ? 8 : 4;
		return emit(d, BWD_OP_FCOMPARE, reg, rm);
	case 0x58 ... 0x59: case 0x5c: case 0x5e:
		return d->repeat && emit(d, BWD_OP_BINARY, reg, rm);
	case 0x57: case 0xef:
		return reg == rm && emit_constant(d, BWD_OP_MOV, reg, 0);
	case 0x6e:
		insn->size = integer_size;
		return d->operand16 && emit(d, BWD_OP_MOV, reg, d->rm);
	case 0x7e:
		insn->size = d->repeat ? 8 : integer_size;
		if (d->repeat)
			return emit(d, BWD_OP_MOV, reg, rm);
		return d->operand16 && emit(d, BWD_OP_MOV, d->rm, reg);
	case 0xd6:
		insn->size = 8;
		return d->operand16 && emit(d, BWD_OP_MOV, rm, reg);
	}
	return false;
}

static bool decode_two_bytes(struct decoder *d, u8 opcode)
{
	static const u8 bit_ops[3] = { BWD_OP_BT, BWD_OP_BTS, BWD_OP_BTR };
	struct bwd_insn *insn = d->insn;
	u8 member;

	insn->condition = opcode & 0xf;
	switch (opcode) {
	case 0x01:
		return next_byte(d) == 0xf9 && emit(d, BWD_OP_RDTSCP, BWD_NONE, BWD_NONE);
	case 0x0d: case 0x18: case 0x1e ... 0x1f:	/* prefetch, ENDBR, long NOP */
		modrm(d);
		return emit(d, BWD_OP_NOP, BWD_NONE, BWD_NONE);
	case 0x31:
		return emit(d, BWD_OP_RDTSC, BWD_NONE, BWD_NONE);
	case 0x40 ... 0x4f:
		return emit_to_reg(d, BWD_OP_CMOV);
	case 0x80 ... 0x8f:
		return emit_branch(d, BWD_OP_JCC, 4);
	case 0x90 ... 0x9f:
		insn->size = 1;
		modrm(d);
		return emit(d, BWD_OP_SETCC, d->rm, BWD_NONE);
	case 0xa3: case 0xab: case 0xb3:
		return emit_to_rm(d, bit_ops[(opcode - 0xa3) / 8]);
	case 0xa4: case 0xac:				/* SHLD, SHRD */
		emit_to_rm(d, opcode == 0xac && insn->size == 8 ? BWD_OP_SHRD : BWD_OP_BINARY);
		insn->immediate = next_byte(d) % 64;
		return true;
	case 0xa5: case 0xad:
		return emit_to_rm(d, BWD_OP_BINARY);
	case 0xae:					/* fences */
		return modrm(d) >= 5 && d->rm != BWD_MEM && !d->repeat && !d->operand16 &&
		       emit(d, BWD_OP_NOP, BWD_NONE, BWD_NONE);
	case 0xaf:
		return emit_to_reg(d, BWD_OP_IMUL);
	case 0xb0 ... 0xb1: case 0xc0 ... 0xc1:
		size_from_opcode(d, opcode);
		return emit_to_rm(d, opcode < 0xc0 ? BWD_OP_CMPXCHG : BWD_OP_XADD);
	case 0xb6 ... 0xb7: case 0xbe ... 0xbf:
		insn->src_size = 1 + (opcode & 1);
		return emit_to_reg(d, opcode < 0xbe ? BWD_OP_MOV : BWD_OP_MOVSX);
	case 0xba:
		member = modrm(d) - 4;
		return member < 3 && emit_constant(d, bit_ops[member], d->rm, next_byte(d));
	}
	return decode_sse(d, opcode);
}

static bool decode_one_byte(struct decoder *d, u8 opcode)
{
	struct bwd_insn *insn = d->insn;
	u8 reg = extend(d, opcode, REX_B), member;

	switch (opcode) {
	case 0x00 ... 0x3f:
		return decode_arithmetic(d, opcode);
	case 0x50 ... 0x57:
		return emit_wide(d, BWD_OP_PUSH, BWD_NONE, reg);
	case 0x58 ... 0x5f:
		return emit_wide(d, BWD_OP_POP, reg, BWD_NONE);
	case 0x63:
		insn->src_size = 4;
		return emit_to_reg(d, BWD_OP_MOVSX);
	case 0x69: case 0x6b:
		emit_to_reg(d, BWD_OP_IMUL_IMM);
		insn->immediate = opcode == 0x69 ? immediate(d) : next_signed(d, 1);
		return true;
	case 0x70 ... 0x7f:
		insn->condition = opcode & 0xf;
		return emit_branch(d, BWD_OP_JCC, 1);
	case 0x80 ... 0x81: case 0x83:
		size_from_opcode(d, opcode);
		member = modrm(d);
		return emit_constant(d, member, d->rm,
				     opcode == 0x83 ? next_signed(d, 1) : immediate(d));
	case 0x84 ... 0x85:
		size_from_opcode(d, opcode);
		return emit_to_rm(d, BWD_OP_TEST);
	case 0x86 ... 0x87:
		size_from_opcode(d, opcode);
		insn->atomic = true;
		return emit_to_rm(d, BWD_OP_XCHG);
	case 0x88 ... 0x8b:
		size_from_opcode(d, opcode);
		return opcode & 2 ? emit_to_reg(d, BWD_OP_MOV) : emit_to_rm(d, BWD_OP_MOV);
	case 0x8d:
		return emit_to_reg(d, BWD_OP_LEA) && d->rm == BWD_MEM;
	case 0x90 ... 0x97:
		if (reg != BWD_RAX)
			return emit(d, BWD_OP_XCHG, reg, BWD_RAX);
		return emit(d, d->repeat == 0xf3 ? BWD_OP_PAUSE : BWD_OP_NOP, BWD_NONE, BWD_NONE);
	case 0x98:
		insn->src_size = insn->size / 2;
		return emit(d, BWD_OP_MOVSX, BWD_RAX, BWD_RAX);
	case 0x99:
		return emit(d, BWD_OP_UNARY, BWD_RDX, BWD_RAX);
	case 0xa8 ... 0xa9:
		size_from_opcode(d, opcode);
		return emit_constant(d, BWD_OP_TEST, BWD_RAX, immediate(d));
	case 0xb0 ... 0xbf:
		if (opcode < 0xb8)
			insn->size = 1;
		return emit_constant(d, BWD_OP_MOV, reg, next_signed(d, insn->size));
	case 0xc0 ... 0xc1: case 0xd0 ... 0xd3:
		return decode_shift(d, opcode);
	case 0xc3:
		return emit_wide(d, BWD_OP_RET, BWD_NONE, BWD_NONE);
	case 0xc6 ... 0xc7:
		size_from_opcode(d, opcode);
		return !modrm(d) && emit_constant(d, BWD_OP_MOV, d->rm, immediate(d));
	case 0xc9:
		return emit_wide(d, BWD_OP_LEAVE, BWD_RBP, BWD_NONE);
	case 0xe8:
		return emit_branch(d, BWD_OP_CALL, 4);
	case 0xe9: case 0xeb:
		return emit_branch(d, BWD_OP_JMP, opcode == 0xe9 ? 4 : 1);
	case 0xf6 ... 0xf7:
		size_from_opcode(d, opcode);
		return decode_group_f6(d);
	case 0xfa ... 0xfb:				/* CLI, STI */
		return emit(d, BWD_OP_NOP, BWD_NONE, BWD_NONE);
	case 0xfe ... 0xff:
		size_from_opcode(d, opcode);
		return decode_group_fe(d);
	}
	return false;
}

/* Returns the first byte that is not a legacy prefix. */
static u8 decode_prefixes(struct decoder *d)
{
	for (;;) {
		u8 byte = next_byte(d);

		switch (byte) {
		case 0x26: case 0x2e: case 0x36: case 0x3e:
			break;
		case 0x64 ... 0x65:
			d->insn->segment = byte == 0x64 ? BWD_SEG_FS : BWD_SEG_GS;
			break;
		case 0x66:
			d->operand16 = true;
			break;
		case 0x67:
			/* Harmless as the linker's padding of a call. */
			return next_byte(d) == 0xe8 ? 0xe8 : byte;
		case 0xf0:
			d->insn->atomic = true;
			break;
		case 0xf2 ... 0xf3:
			d->repeat = byte;
			break;
		default:
			return byte;
		}
	}
}

bool bwd_decode(const u8 *code, unsigned int available, u64 rip,
		struct bwd_insn *insn)
{
	struct decoder d = {
		.code = code,
		.available = min_t(unsigned int, available, BWD_MAX_INSN_LEN),
		.insn = insn,
	};
	bool known;
	u8 opcode;

	*insn = (struct bwd_insn){ .base = BWD_NONE, .index = BWD_NONE };

	opcode = decode_prefixes(&d);
	if ((opcode & 0xf0) == 0x40) {
		d.rex = opcode;
		opcode = next_byte(&d);
	}
	insn->size = d.rex & REX_W ? 8 : d.operand16 ? 2 : 4;

	if (opcode == 0x0f)
		known = decode_two_bytes(&d, next_byte(&d));
	else
		known = decode_one_byte(&d, opcode);
	if (!known || d.position > d.available)
		return false;

	insn->len = d.position;
	if (d.rip_relative)
		insn->displacement += rip + insn->len;
	if (insn->op >= BWD_OP_JCC && insn->op <= BWD_OP_CALL && insn->src == BWD_IMM)
		insn->immediate += rip + insn->len;
	return true;
}
