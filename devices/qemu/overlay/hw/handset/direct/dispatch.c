/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds or makes the code for the PC, wherever direct code or TCG's cannot.
 * The core's state is in CPUARMState throughout.
 */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "qemu/plugin.h"
#include "accel/tcg/internal-common.h"
#include "system/cpu-timers.h"
#include "tcg/tcg.h"
#include "direct.h"

#define MDSCR_SINGLE_STEP 1
#define MAX_DECREMENTER 0xffff

static bool started;

void direct_start(void)
{
    /* A plugin sees only what TCG translates. */
    if (speed_settings.direct && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("lzcnt") &&
        !test_bit(QEMU_PLUGIN_EV_VCPU_TB_TRANS,
                  first_cpu->plugin_state->event_mask) &&
        code_cache_init()) {
        slots_init();
        started = true;
    }
}

static bool has_flags(const Slots *slots, const CPUARMState *env)
{
    return slots->flags.flags == env->hflags.flags &&
           slots->flags.flags2 == env->hflags.flags2;
}

/* What direct code takes for granted. Any change leads to QEMU's loop. */
static bool is_ordinary(CPUState *cpu)
{
    const uint64_t control = SCTLR_M | SCTLR_DZE | SCTLR_UCI;
    const uint32_t unusual = R_TBFLAG_ANY_BE_DATA_MASK |
                             R_TBFLAG_ANY_FPEXC_EL_MASK |
                             R_TBFLAG_ANY_ALIGN_MEM_MASK |
                             R_TBFLAG_ANY_PSTATE__IL_MASK;
    CPUARMState *env = cpu_env(cpu);

    return is_a64(env) && !(env->hflags.flags & unusual) &&
           (env->cp15.sctlr_el[1] & control) == control &&
           !(env->cp15.mdscr_el1 & MDSCR_SINGLE_STEP) &&
           QTAILQ_EMPTY(&cpu->breakpoints) && QTAILQ_EMPTY(&cpu->watchpoints) &&
           curr_cflags(cpu) == cpu->tcg_cflags &&
           !qemu_loglevel_mask(CPU_LOG_EXEC | CPU_LOG_TB_CPU |
                               CPU_LOG_TB_IN_ASM);
}

/* NULL if the fetch faults, or is not from RAM. There must be room. */
static CodeTable *table_for_pc(Slots *slots)
{
    vaddr pc = cpu_env(slots->cpu)->pc, page = pc & -FRAME_SIZE;
    TlbEntry *entry;
    CodeTable *table;
    Frame frame;

    if (pc % 4 || pc != without_tag(pc)) {
        return NULL;
    }
    entry = model_translate(slots->cpu, pc, slots->mode, MMU_INST_FETCH);
    if (!entry || !ram_find(entry_physical(entry, page), &frame)) {
        return NULL;
    }
    table = code_cache_table(&frame, slots->flags);
    model_note_copy(entry, pc, COPY_DIRECT_CODE(slots->mode));
    *slots_code_for(slots, pc) = (CodeSlot) {
        page, (uintptr_t)table->entries - page
    };
    return table;
}

/* Its every exit comes to handset_direct_next(), or to QEMU's loop. */
static CodeAddress translate_with_tcg(Slots *slots, vaddr pc)
{
    TranslationBlock *tb = tb_gen_code(slots->cpu, pc, slots->flags.flags2,
                                       slots->flags.flags,
                                       slots->cpu->tcg_cflags | CF_NO_GOTO_TB);

    return stubs_write_tcg_entry(tb->tc.ptr, pc % FRAME_SIZE);
}

/* 0 if QEMU must fetch the instruction. There must be room. */
static CodeAddress make_entry(Slots *slots)
{
    vaddr pc = cpu_env(slots->cpu)->pc;
    CodeTable *table = table_for_pc(slots);
    CodeAddress *entry;

    if (!table) {
        return 0;
    }
    entry = &table->entries[pc % FRAME_SIZE / 4];
    if (code_at(*entry) == stubs.miss && !translate(table, pc % FRAME_SIZE)) {
        *entry = translate_with_tcg(slots, pc);
    }
    return *entry;
}

static inline CodeAddress find_entry(Slots *slots)
{
    vaddr pc = cpu_env(slots->cpu)->pc;
    const CodeSlot *slot = slots_code_for(slots, pc);

    if (likely(slot->page == (pc & (-FRAME_SIZE | 3)))) {
        CodeAddress entry = *(const CodeAddress *)(slot->entries + pc);

        if (likely(code_at(entry) != stubs.miss)) {
            return entry;
        }
    }
    code_cache_make_room();
    return make_entry(slots);
}

static inline const void *way_to(CodeAddress entry)
{
    if (!entry) {
        return tcg_code_gen_epilogue;
    }
    stubs.entry = code_at(entry);
    return stubs_tcg_code(entry) ?: stubs.enter;
}

TranslationBlock *handset_direct_lookup(CPUState *cpu, uint32_t cflags)
{
    /* TCG links no jump to a block that has a second page. */
    static TranslationBlock stand_in = { .page_addr = { 0, 0 } };
    CPUARMState *env = cpu_env(cpu);
    CodeAddress entry;
    Slots *slots;

    running_slots = NULL;
    if (!started || !is_ordinary(cpu)) {
        return NULL;
    }
    slots = slots_of(cpu, EX_TBFLAG_ANY(env->hflags, MMUIDX) / 2);
    if (!has_flags(slots, env)) {
        slots->flags = env->hflags;
        slots_clear_code(slots);
    }
    running_slots = slots;
    stubs.slots = slots->data;
    code_cache_make_room();
    entry = cflags == cpu->tcg_cflags ? find_entry(slots) : 0;
    stand_in.tc.ptr = way_to(entry);
    return entry ? &stand_in : NULL;
}

const void *handset_direct_next(CPUState *cpu)
{
    Slots *slots = running_slots;

    if (!slots) {
        return NULL;
    }
    if (!has_flags(slots, cpu_env(cpu))) {
        return tcg_code_gen_epilogue;
    }
    return way_to(find_entry(slots));
}

const void *dispatch_miss(void)
{
    CPUState *cpu = running_slots->cpu;
    CPUARMState *env = cpu_env(cpu);

    if (EX_TBFLAG_A64(env->hflags, TBII) & (1 << extract64(env->pc, 55, 1))) {
        env->pc = without_tag(env->pc);
    }
    return handset_must_stop(cpu) ? tcg_code_gen_epilogue
                                  : way_to(find_entry(running_slots));
}

static const void *link_jump(Slots *slots, uint8_t *site)
{
    bool site_is_gone = code_cache_make_room();
    CodeAddress entry = find_entry(slots);

    if (entry && !site_is_gone) {
        x86_aim(site, code_at(entry));
    }
    return way_to(entry);
}

/* A turn ends at an exact instruction, as it does with TCG. */
static const void *use_up_budget(Slots *slots)
{
    CPUState *cpu = slots->cpu;
    uint16_t *left = &cpu->neg.icount_decr.u16.low;
    CodeTable *table;

    if (cpu->icount_extra) {
        icount_update(cpu);
        *left = MIN(cpu->icount_budget, MAX_DECREMENTER);
        cpu->icount_extra = cpu->icount_budget - *left;
        return way_to(find_entry(slots));
    }
    code_cache_make_room();
    table = table_for_pc(slots);
    stubs.entry = translate_only(table, cpu_env(cpu)->pc % FRAME_SIZE, *left);
    return stubs.enter;
}

const void *dispatch_exit(const Exit *exit)
{
    Slots *slots = running_slots;
    CPUState *cpu = slots->cpu;

    switch (exit->kind) {
    case EXIT_LINK:
        if (handset_must_stop(cpu)) {
            return tcg_code_gen_epilogue;
        }
        return link_jump(slots, code_at(ldl_le_p(exit + 1)));
    case EXIT_BUDGET:
        if (cpu->neg.icount_decr.u16.high ||
            cpu->neg.icount_decr.u16.low + cpu->icount_extra == 0) {
            return tcg_code_gen_epilogue;
        }
        return use_up_budget(slots);
    case EXIT_LOOP:
        return tcg_code_gen_epilogue;
    default:
        cpu->cflags_next_tb = cpu->tcg_cflags | CF_NO_GOTO_TB | 1;
        return tcg_code_gen_epilogue;
    }
}
