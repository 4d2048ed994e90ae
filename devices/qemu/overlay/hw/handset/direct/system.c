/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The system instructions that are frequent and simple. TCG calls a helper for
 * most of these, and returns to its loop after many.
 */
#include "qemu/osdep.h"
#include "translate.h"
#include "vector.h"
#include "internals.h"

#define ZERO_BLOCK_BYTES 64

/* The fields from op0 to op2 */
#define SYSTEM(op0, op1, crn, crm, op2) \
    ((op0) << 14 | (op1) << 11 | (crn) << 7 | (crm) << 3 | (op2))

enum {
    DC_ZVA = SYSTEM(1, 3, 7, 4, 1),
    IC_IVAU = SYSTEM(1, 3, 7, 5, 1),
    DC_CVAU = SYSTEM(1, 3, 7, 11, 1),
    SP_EL0 = SYSTEM(3, 0, 4, 1, 0),
    DAIF = SYSTEM(3, 3, 4, 2, 1),
    DCZID_EL0 = SYSTEM(3, 3, 0, 0, 7),
};

/* Registers whose reading and writing do nothing else */
static const struct {
    unsigned name;
    unsigned offset;
    bool user_reads;
    bool user_writes;
} plain_registers[] = {
    { SP_EL0, offsetof(CPUARMState, sp_el[0]) },
    { DAIF, offsetof(CPUARMState, daif) },
    { SYSTEM(3, 0, 13, 0, 4), offsetof(CPUARMState, cp15.tpidr_el[1]) },
    { SYSTEM(3, 3, 13, 0, 2), offsetof(CPUARMState, cp15.tpidr_el[0]), true,
      true },
    { SYSTEM(3, 3, 13, 0, 3), offsetof(CPUARMState, cp15.tpidrro_el[0]), true },
    { SYSTEM(3, 0, 4, 0, 0), offsetof(CPUARMState, banked_spsr[BANK_SVC]) },
    { SYSTEM(3, 0, 4, 0, 1), offsetof(CPUARMState, elr_el[1]) },
    { SYSTEM(3, 0, 5, 2, 0), offsetof(CPUARMState, cp15.esr_el[1]) },
    { SYSTEM(3, 0, 6, 0, 0), offsetof(CPUARMState, cp15.far_el[1]) },
};

static void look_at_interrupts(void)
{
    x86_arith_constant(X_CMP, 0, IN_CPU(interrupt_request), 0);
    exit_if(X_NOT_EQUAL, EXIT_LOOP);
}

static void access_register(unsigned name, Place place, bool read, unsigned rt)
{
    if (name == SP_EL0) {
        x86_test_byte(IN_ENV(pstate), PSTATE_SP);
        exit_if(X_EQUAL, EXIT_STEP);
    }
    if (read) {
        load(reg_for(rt, RAX), X_64, place);
        write_reg(rt, reg_for(rt, RAX));
    } else if (name == DAIF) {
        load(RAX, 0, guest(rt));
        x86_arith_constant(X_AND, 0, in_reg(RAX), PSTATE_DAIF);
        x86_op(X_STORE | X_64, RAX, place);
        look_at_interrupts();
    } else {
        x86_op(X_STORE | X_64, read_reg(rt, RAX), place);
    }
}

static void zero_block(unsigned rt)
{
    load(RAX, X_64, guest(rt));
    x86_arith_constant(X_AND, X_64, in_reg(RAX), -ZERO_BLOCK_BYTES);
    find_host_address(EXIT_WRITE, ZERO_BLOCK_BYTES);
    x86_vex(V_XOR, XMM0, XMM0, in_xmm(XMM0));
    for (int offset = 0; offset < ZERO_BLOCK_BYTES; offset += 16) {
        vector_store(XMM0, 4, at(RAX, offset));
    }
}

static bool system_register(uint32_t insn)
{
    unsigned name = extract32(insn, 5, 16), rt = reg_or_zero(insn, RT);
    bool read = extract32(insn, 21, 1);

    for (size_t i = 0; i < ARRAY_SIZE(plain_registers); i++) {
        bool user_may = read ? plain_registers[i].user_reads
                             : plain_registers[i].user_writes;

        if (plain_registers[i].name == name &&
            (user_may || run.mode != MODE_USER)) {
            access_register(name, in_state(plain_registers[i].offset), read,
                            rt);
            return true;
        }
    }
    if (read && name == DCZID_EL0) {
        write_constant(rt, ctz32(ZERO_BLOCK_BYTES / 4));
        return true;
    }
    if (!read && name == DC_ZVA) {
        zero_block(rt);
        return true;
    }
    /* A write to code takes effect at once, without these. */
    return !read && (name == IC_IVAU || name == DC_CVAU);
}

static bool hint(uint32_t insn)
{
    enum { YIELD = 1, WFE, WFI } number = extract32(insn, 5, 7);

    return number != YIELD && number != WFE && number != WFI;
}

static bool barrier_or_clrex(uint32_t insn)
{
    enum { CLREX = 2, DSB = 4, DMB, ISB } op2 = extract32(insn, 5, 3);

    if (op2 == CLREX) {
        x86_constant(RAX, -1);
        x86_op(X_STORE | X_64, RAX, IN_ENV(exclusive_addr));
    }
    return op2 == CLREX || op2 == DSB || op2 == DMB || op2 == ISB;
}

static bool mask_interrupts(uint32_t insn)
{
    int32_t bits = extract32(insn, 8, 4) << ctz32(PSTATE_DAIF);

    if (run.mode == MODE_USER) {
        return false;
    }
    if (extract32(insn, 5, 1)) {
        x86_arith_constant(X_AND, X_64, IN_ENV(daif), ~bits);
        look_at_interrupts();
    } else {
        x86_arith_constant(X_OR, X_64, IN_ENV(daif), bits);
    }
    return true;
}

bool translate_system(uint32_t insn)
{
    static const InstructionClass classes[] = {
        { 0xfffff01f, 0xd503201f, hint },
        { 0xfffff01f, 0xd503301f, barrier_or_clrex },
        { 0xfffff0df, 0xd50340df, mask_interrupts },
        { 0xffc00000, 0xd5000000, system_register },
    };

    return translate_by_class(insn, classes, ARRAY_SIZE(classes));
}
