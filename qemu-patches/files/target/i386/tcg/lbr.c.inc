/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The translator's part of branch recording; see lbr.h. */

#define LBR_OFFSET(field) offsetof(CPUX86State, lbr.field)

/* A near branch stays at its CPL, so its step's place is known already. */
static void gen_lbr_near(DisasContext *s, LbrKind kind, TCGv to)
{
    TCGv_i32 slot, step;
    TCGv_i64 address;
    TCGv_ptr base;
    TCGv from;

    if (!s->lbr) {
        return;
    }
    slot = tcg_temp_new_i32();
    step = tcg_temp_new_i32();
    address = tcg_temp_new_i64();
    base = tcg_temp_new_ptr();
    from = eip_cur_tl(s);

    tcg_gen_ld8u_i32(slot, cpu_env, LBR_OFFSET(free_slot));
    tcg_gen_ext_i32_ptr(base, slot);
    tcg_gen_add_ptr(base, base, cpu_env);

    tcg_gen_extu_tl_i64(address, from);
    tcg_gen_st_i64(address, base, LBR_OFFSET(from));
    tcg_gen_st_i64(address, cpu_env, LBR_OFFSET(last_from));
    tcg_gen_extu_tl_i64(address, to);
    tcg_gen_st_i64(address, base, LBR_OFFSET(to));
    tcg_gen_st_i64(address, cpu_env, LBR_OFFSET(last_to));

    tcg_gen_ld8u_i32(step, cpu_env,
                     LBR_OFFSET(step) + (CPL(s) ? LBR_KINDS : 0) + kind);
    tcg_gen_add_i32(slot, slot, step);
    tcg_gen_st8_i32(slot, cpu_env, LBR_OFFSET(free_slot));

    tcg_temp_free(from);
    tcg_temp_free_ptr(base);
    tcg_temp_free_i64(address);
    tcg_temp_free_i32(step);
    tcg_temp_free_i32(slot);
}

static void gen_lbr_relative(DisasContext *s, LbrKind kind, int diff)
{
    TCGv next, to;

    if (!s->lbr) {
        return;
    }
    next = eip_next_tl(s);
    to = tcg_temp_new();
    tcg_gen_addi_tl(to, next, diff);
    if (!CODE64(s)) {
        tcg_gen_andi_tl(to, to, s->dflag == MO_16 ? 0xffff : 0xffffffff);
    }
    gen_lbr_near(s, kind, to);
    tcg_temp_free(to);
    tcg_temp_free(next);
}

/* A far branch may fault or change the CPL, so the block's end records it. */
static void gen_lbr_far_begin(DisasContext *s)
{
    TCGv_i64 address;
    TCGv from;

    if (!s->lbr) {
        return;
    }
    address = tcg_temp_new_i64();
    from = eip_cur_tl(s);
    tcg_gen_extu_tl_i64(address, from);
    tcg_gen_st_i64(address, cpu_env, LBR_OFFSET(far_from));
    tcg_temp_free(from);
    tcg_temp_free_i64(address);
    s->lbr_far = true;
}

static void gen_lbr_far_end(DisasContext *s)
{
#ifndef CONFIG_USER_ONLY
    if (s->lbr_far) {
        gen_helper_lbr_far(cpu_env);
    }
#endif
}
