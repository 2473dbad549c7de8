// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bitops.h>
#include <linux/minmax.h>

#include <asm/processor-flags.h>

#include "machine.h"

#define TRACKED_FLAGS	(X86_EFLAGS_CF | X86_EFLAGS_ZF | X86_EFLAGS_SF | X86_EFLAGS_OF)
/* About what a tight loop around RDTSC sees. */
#define CYCLES_PER_CLOCK_READ	32

static struct bwd_value known(u64 bits)
{
	return (struct bwd_value){ .bits = bits };
}

/* The result of an operation that is not modelled. */
static struct bwd_value opaque(struct bwd_value a, struct bwd_value b)
{
	return (struct bwd_value){ bwd_mix(a.bits, b.bits), a.taint | b.taint | BWD_UNKNOWN };
}

void bwd_machine_init(struct bwd_machine *m, const struct bwd_sample *sample)
{
	m->rip = sample->rip;
	for (unsigned int i = 0; i < BWD_XMM; i++) {
		m->regs[i] = known(sample->regs[i]);
		m->regs[BWD_XMM + i] = (struct bwd_value){ i + 1, BWD_UNKNOWN };
	}
	m->flags = known(sample->rflags & TRACKED_FLAGS);
	m->compared = 0;
	m->callers = 0;
	m->depth = 0;
	m->clock_reads = 0;
	m->failed = false;
	bwd_memory_init(&m->memory, sample);
}

u64 bwd_machine_fingerprint(const struct bwd_machine *m)
{
	u64 fingerprint = m->memory.fingerprint + m->flags.bits;

	for (unsigned int i = 0; i < BWD_NR_REGS; i++)
		fingerprint = bwd_mix(fingerprint, m->regs[i].bits);
	return fingerprint;
}

struct bwd_value bwd_machine_condition(const struct bwd_machine *m, u8 condition)
{
	bool carry = m->flags.bits & X86_EFLAGS_CF, zero = m->flags.bits & X86_EFLAGS_ZF;
	bool sign = m->flags.bits & X86_EFLAGS_SF, overflow = m->flags.bits & X86_EFLAGS_OF;
	const bool tests[8] = {
		overflow, carry, zero, carry || zero,
		sign, false /* parity */, sign != overflow, zero || sign != overflow,
	};
	unsigned int test = condition >> 1 & 7;

	return (struct bwd_value){
		.bits = tests[test] ^ (condition & 1),
		.taint = m->flags.taint | (test == 5 ? BWD_UNKNOWN : 0),
	};
}

static struct bwd_value effective_address(struct bwd_machine *m, const struct bwd_insn *insn)
{
	struct bwd_value address = known(insn->displacement);

	if (insn->base != BWD_NONE) {
		address.bits += m->regs[insn->base].bits;
		address.taint |= m->regs[insn->base].taint;
	}
	if (insn->index != BWD_NONE) {
		address.bits += m->regs[insn->index].bits << insn->scale;
		address.taint |= m->regs[insn->index].taint;
	}
	return address;
}

static u64 must_know(struct bwd_machine *m, struct bwd_value value)
{
	m->failed |= value.taint & BWD_UNKNOWN;
	return value.bits;
}

static struct bwd_value load(struct bwd_machine *m, u64 address, unsigned int size,
			     enum bwd_access access)
{
	struct bwd_value value = {};

	m->failed = m->failed || !bwd_memory_load(&m->memory, address, size, access, &value);
	return value;
}

static void store(struct bwd_machine *m, u64 address, unsigned int size,
		  enum bwd_access access, struct bwd_value value)
{
	m->failed = m->failed || !bwd_memory_store(&m->memory, address, size, access, value);
}

static struct bwd_value get(struct bwd_machine *m, const struct bwd_insn *insn, u8 operand,
			    unsigned int size)
{
	struct bwd_value value;

	if (operand < BWD_NR_REGS) {
		value = m->regs[operand];
	} else if (operand < BWD_MEM) {
		value = m->regs[operand - BWD_AH];
		value.bits >>= 8;
	} else if (operand == BWD_MEM) {
		value = load(m, m->address, min(size, 8U), BWD_ACCESS_PLAIN);
		if (size > 8)
			value = opaque(value, load(m, m->address + 8, 8, BWD_ACCESS_PLAIN));
	} else {
		value = known(insn->immediate);
	}
	value.bits &= bwd_size_mask(size);
	return value;
}

static void put(struct bwd_machine *m, const struct bwd_insn *insn, u8 operand,
		struct bwd_value value)
{
	enum bwd_access access = insn->atomic ? BWD_ACCESS_ATOMIC : BWD_ACCESS_PLAIN;
	u64 mask = bwd_size_mask(insn->size);

	value.bits &= mask;
	m->result = value;

	if (operand == BWD_MEM) {
		for (unsigned int done = 0; done < insn->size; done += 8)
			store(m, m->address + done, min_t(u8, insn->size, 8), access, value);
		return;
	}

	if (operand >= BWD_AH) {
		operand -= BWD_AH;
		value.bits <<= 8;
		mask <<= 8;
	} else if (operand >= BWD_XMM) {
		value.taint |= BWD_UNKNOWN;
	}
	if (insn->size < 4)
		value.bits |= m->regs[operand].bits & ~mask;
	m->regs[operand] = value;
}

static void push(struct bwd_machine *m, struct bwd_value value)
{
	m->regs[BWD_RSP].bits -= 8;
	store(m, must_know(m, m->regs[BWD_RSP]), 8, BWD_ACCESS_STACK, value);
}

static struct bwd_value pop(struct bwd_machine *m)
{
	struct bwd_value value = load(m, must_know(m, m->regs[BWD_RSP]), 8, BWD_ACCESS_STACK);

	m->regs[BWD_RSP].bits += 8;
	return value;
}

static void call(struct bwd_machine *m)
{
	push(m, known(m->rip));
	if (m->depth == BWD_MAX_CALL_DEPTH) {
		m->failed = true;
		return;
	}
	m->frames[m->depth++] = (struct bwd_frame){ m->regs[BWD_RSP].bits, m->callers };
	m->callers += bwd_mix(m->rip, 0);
}

/* Retpolines and return thunks replace and drop return addresses, so go by their slots. */
static void return_to_caller(struct bwd_machine *m)
{
	u64 slot = m->regs[BWD_RSP].bits;

	m->rip = must_know(m, pop(m));
	while (m->depth && m->frames[m->depth - 1].slot <= slot) {
		m->callers = m->frames[--m->depth].callers;
		if (m->frames[m->depth].slot == slot)
			return;
	}
	m->callers -= bwd_mix(m->rip, 0);
}

static void set_flags(struct bwd_machine *m, struct bwd_value a, struct bwd_value b, u64 flags)
{
	m->flags = (struct bwd_value){ flags, a.taint | b.taint };
	m->compared = bwd_mix(a.bits, b.bits);
}

static void lose_flags(struct bwd_machine *m, struct bwd_value a, struct bwd_value b)
{
	set_flags(m, opaque(a, b), known(0), 0);
}

static u64 result_flags(u64 result, u64 sign, bool carry, bool overflow)
{
	return (result ? 0 : X86_EFLAGS_ZF) | (result & sign ? X86_EFLAGS_SF : 0) |
	       (carry ? X86_EFLAGS_CF : 0) | (overflow ? X86_EFLAGS_OF : 0);
}

static struct bwd_value arithmetic(struct bwd_machine *m, enum bwd_op op, unsigned int size,
				   struct bwd_value a, struct bwd_value b)
{
	u64 mask = bwd_size_mask(size), sign = mask ^ mask >> 1;
	u64 x = a.bits, y = b.bits, carry = 0, overflow = 0, result;

	if (op == BWD_OP_ADC || op == BWD_OP_SBB) {
		carry = m->flags.bits & X86_EFLAGS_CF;
		a.taint |= m->flags.taint;
	}

	switch (op) {
	case BWD_OP_ADD: case BWD_OP_ADC: case BWD_OP_INC:
		result = x + y + carry;
		carry = (x & y) | ((x | y) & ~result);
		overflow = (x ^ result) & (y ^ result);
		break;
	case BWD_OP_SUB: case BWD_OP_SBB: case BWD_OP_DEC: case BWD_OP_CMP:
		result = x - y - carry;
		carry = (~x & y) | ((~x | y) & result);
		overflow = (x ^ y) & (x ^ result);
		break;
	case BWD_OP_OR:
		result = x | y;
		break;
	case BWD_OP_XOR:
		result = x ^ y;
		break;
	default:
		result = x & y;
	}
	if (op == BWD_OP_INC || op == BWD_OP_DEC)
		carry = m->flags.bits & X86_EFLAGS_CF ? sign : 0;

	result &= mask;
	set_flags(m, a, b, result_flags(result, sign, carry & sign, overflow & sign));
	return (struct bwd_value){ result, a.taint | b.taint };
}

static struct bwd_value shift(struct bwd_machine *m, enum bwd_op op, unsigned int size,
			      struct bwd_value a, struct bwd_value b)
{
	u64 mask = bwd_size_mask(size), sign = mask ^ mask >> 1, almost, result;
	unsigned int count = b.bits & (size == 8 ? 63 : 31);
	bool carry, overflow;

	if (!count)
		return (struct bwd_value){ a.bits, a.taint | b.taint };

	if (op == BWD_OP_SHL) {
		almost = a.bits << (count - 1);
		result = almost << 1;
		carry = almost & sign;
		overflow = (almost ^ result) & sign;
	} else if (op == BWD_OP_SHR) {
		almost = a.bits >> (count - 1);
		result = almost >> 1;
		carry = almost & 1;
		overflow = a.bits & sign;
	} else {
		almost = sign_extend64(a.bits, 8 * size - 1) >> (count - 1);
		result = (s64)almost >> 1;
		carry = almost & 1;
		overflow = false;
	}

	result &= mask;
	set_flags(m, a, b, result_flags(result, sign, carry, overflow));
	return (struct bwd_value){ result, a.taint | b.taint };
}

static void test_bit_and_change(struct bwd_machine *m, const struct bwd_insn *insn,
				struct bwd_value index)
{
	u64 bit = 1ULL << (index.bits & (8 * insn->size - 1));
	struct bwd_value word;

	/* An index in a register can reach beyond the operand. */
	if (insn->dst == BWD_MEM && insn->src != BWD_IMM)
		m->address += sign_extend64(must_know(m, index), 8 * insn->size - 1) >> 3 &
			      -(s64)insn->size;

	word = get(m, insn, insn->dst, insn->size);
	set_flags(m, word, index,
		  (m->flags.bits & ~X86_EFLAGS_CF) | (word.bits & bit ? X86_EFLAGS_CF : 0));
	if (insn->op == BWD_OP_BT)
		return;

	word.bits = insn->op == BWD_OP_BTS ? word.bits | bit : word.bits & ~bit;
	word.taint |= index.taint;
	put(m, insn, insn->dst, word);
}

static void read_clock(struct bwd_machine *m, const struct bwd_insn *insn)
{
	u64 now = m->memory.sample->tsc + CYCLES_PER_CLOCK_READ * m->clock_reads++;

	m->regs[BWD_RAX] = (struct bwd_value){ (u32)now, BWD_TIMED };
	m->regs[BWD_RDX] = (struct bwd_value){ now >> 32, BWD_TIMED };
	if (insn->op == BWD_OP_RDTSCP)
		m->regs[BWD_RCX] = (struct bwd_value){ 0, BWD_UNKNOWN };
}

/* Instructions that read their destination.  @b is the source. */
static void modify(struct bwd_machine *m, const struct bwd_insn *insn, struct bwd_value b)
{
	struct bwd_value a = get(m, insn, insn->dst, insn->size), result;
	enum bwd_op op = insn->op;

	switch (op) {
	case BWD_OP_CMP: case BWD_OP_TEST:
		arithmetic(m, op, insn->size, a, b);
		return;
	case BWD_OP_FCOMPARE:
		lose_flags(m, a, b);
		return;
	case BWD_OP_NOT:
		result = (struct bwd_value){ ~a.bits, a.taint };
		break;
	case BWD_OP_NEG:
		result = arithmetic(m, BWD_OP_SUB, insn->size, known(0), a);
		break;
	case BWD_OP_SHL: case BWD_OP_SHR: case BWD_OP_SAR:
		result = shift(m, op, insn->size, a, b);
		break;
	case BWD_OP_SHRD:
		result.bits = ((u128)b.bits << 64 | a.bits) >> insn->immediate;
		result.taint = a.taint | b.taint;
		lose_flags(m, a, b);
		break;
	case BWD_OP_MUL: case BWD_OP_IMUL: case BWD_OP_IMUL_IMM:
		if (op == BWD_OP_IMUL_IMM)
			a = known(insn->immediate);
		result = (struct bwd_value){ a.bits * b.bits, a.taint | b.taint };
		if (op == BWD_OP_MUL)
			m->regs[BWD_RDX] = (struct bwd_value){ (u128)a.bits * b.bits >> 64,
							       result.taint };
		lose_flags(m, a, b);
		break;
	case BWD_OP_MULDIV:
		m->regs[BWD_RDX] = opaque(b, a);
		fallthrough;
	case BWD_OP_BINARY:
		result = opaque(a, b);
		if (insn->dst < BWD_XMM || insn->dst >= BWD_NR_REGS)
			lose_flags(m, a, b);
		break;
	case BWD_OP_CMOV:
		result = bwd_machine_condition(m, insn->condition).bits ? b : a;
		result.taint |= bwd_machine_condition(m, insn->condition).taint;
		break;
	case BWD_OP_XCHG: case BWD_OP_XADD:
		result = op == BWD_OP_XCHG ? b : arithmetic(m, BWD_OP_ADD, insn->size, a, b);
		put(m, insn, insn->src, a);
		break;
	case BWD_OP_CMPXCHG:
		result = get(m, insn, BWD_RAX, insn->size);
		if (must_know(m, arithmetic(m, BWD_OP_CMP, insn->size, result, a))) {
			put(m, insn, BWD_RAX, a);
			return;
		}
		result = b;
		break;
	default:
		/* These clear a register, whatever it held. */
		if (insn->dst == insn->src && (op == BWD_OP_XOR || op == BWD_OP_SUB)) {
			a = known(0);
			b = known(0);
		}
		result = arithmetic(m, op, insn->size, a, b);
	}
	put(m, insn, insn->dst, result);
}

bool bwd_machine_step(struct bwd_machine *m, const struct bwd_insn *insn)
{
	struct bwd_value source;

	m->rip += insn->len;
	m->result = known(0);
	m->address = 0;

	if (insn->op == BWD_OP_LEA) {
		put(m, insn, insn->dst, effective_address(m, insn));
		return true;
	}
	if (insn->dst == BWD_MEM || insn->src == BWD_MEM)
		m->address = must_know(m, effective_address(m, insn)) +
			     m->memory.sample->segment_base[insn->segment];
	source = get(m, insn, insn->src, insn->src_size);

	switch (insn->op) {
	case BWD_OP_NOP: case BWD_OP_PAUSE: case BWD_OP_JCC:
		break;
	case BWD_OP_MOVSX:
		source.bits = sign_extend64(source.bits, 8 * insn->src_size - 1);
		fallthrough;
	case BWD_OP_MOV:
		put(m, insn, insn->dst, source);
		break;
	case BWD_OP_UNARY:
		put(m, insn, insn->dst, opaque(source, known(0)));
		break;
	case BWD_OP_SETCC:
		put(m, insn, insn->dst, bwd_machine_condition(m, insn->condition));
		break;
	case BWD_OP_BT: case BWD_OP_BTS: case BWD_OP_BTR:
		test_bit_and_change(m, insn, source);
		break;
	case BWD_OP_PUSH:
		push(m, source);
		break;
	case BWD_OP_LEAVE:
		m->regs[BWD_RSP] = m->regs[BWD_RBP];
		fallthrough;
	case BWD_OP_POP:
		put(m, insn, insn->dst, pop(m));
		break;
	case BWD_OP_CALL:
		call(m);
		fallthrough;
	case BWD_OP_JMP:
		m->rip = must_know(m, source);
		break;
	case BWD_OP_RET:
		return_to_caller(m);
		break;
	case BWD_OP_RDTSC: case BWD_OP_RDTSCP:
		read_clock(m, insn);
		break;
	default:
		modify(m, insn, source);
	}
	return !m->failed;
}
