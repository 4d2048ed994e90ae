/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Shared by the files that translate instructions. Fields and their names are
 * from "A64 instruction set encoding" in the Arm Architecture Reference Manual.
 */
#ifndef HW_HANDSET_DIRECT_TRANSLATE_H
#define HW_HANDSET_DIRECT_TRANSLATE_H

#include "direct.h"

/*
 * Each of these writes the code for an instruction of its group, or returns
 * false for TCG to do so. What it has written by then is discarded.
 */
bool translate_immediate(uint32_t insn);
bool translate_register(uint32_t insn);
bool translate_branch(uint32_t insn);
bool translate_system(uint32_t insn);
bool translate_load_store(uint32_t insn);
bool translate_vector(uint32_t insn);

/* A run is straight code, which is taken from the budget all at once. */
typedef struct Run {
    CodeTable *table;
    int mode;
    /* Of the instruction that is being translated, in its page */
    unsigned offset;
    /* The instruction is the run's last, and may not go on to the next. */
    bool ends;
    bool never_falls_through;
} Run;

extern Run run;

/* Leaves before this instruction or, for EXIT_LOOP, after it. */
void exit_if(HostCondition condition, ExitKind kind);
/* @site is a jump, taken if a data slot missed. It comes back to here. */
void exit_on_miss(uint8_t *site, ExitKind kind, unsigned size);
/* Jumps to an offset from the page's start. It may lie in another page. */
void jump_if(HostCondition condition, int64_t offset);

/* load-store.c: turns the guest's address in RAX into the host's */
void find_host_address(ExitKind kind, unsigned size);

static inline bool matches(uint32_t insn, uint32_t mask, uint32_t value)
{
    return (insn & mask) == value;
}

typedef struct InstructionClass {
    uint32_t mask;
    uint32_t value;
    bool (*translate)(uint32_t insn);
} InstructionClass;

/* The first class that matches decides. */
static inline bool translate_by_class(uint32_t insn,
                                      const InstructionClass *classes,
                                      size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (matches(insn, classes[i].mask, classes[i].value)) {
            return classes[i].translate(insn);
        }
    }
    return false;
}

/* A register field in which 31 is the stack pointer */
static inline unsigned reg_or_sp(uint32_t insn, unsigned first_bit)
{
    return extract32(insn, first_bit, 5);
}

static inline unsigned reg_or_zero(uint32_t insn, unsigned first_bit)
{
    unsigned reg = reg_or_sp(insn, first_bit);

    return reg == GUEST_SP ? GUEST_ZERO : reg;
}

enum { RD = 0, RT = 0, RN = 5, RA = 10, RT2 = 10, RM = 16, RS = 16 };

/* X_64 or 0, from the sf bit */
static inline unsigned width_of(uint32_t insn)
{
    return insn >> 31 ? X_64 : 0;
}

static inline unsigned bits_in(unsigned width)
{
    return width ? 64 : 32;
}

static inline Place guest_vector(unsigned reg, unsigned byte)
{
    return in_state(offsetof(CPUARMState, vfp.zregs) +
                    reg * sizeof(ARMVectorReg) + byte);
}

/* None of the next five changes the host's flags. */

/* The upper half of a 32-bit value may be left as it was. */
static inline void load(HostReg to, unsigned width, Place from)
{
    if (!is_reg(from, to)) {
        x86_op(X_LOAD | width, to, from);
    }
}

/* The guest register's home, or else @scratch with its value */
static inline HostReg read_reg(unsigned reg, HostReg scratch)
{
    if (!guest(reg).in_memory) {
        return guest(reg).base;
    }
    load(scratch, X_64, guest(reg));
    return scratch;
}

/* Where to work out a value for the guest register */
static inline HostReg reg_for(unsigned reg, HostReg scratch)
{
    return guest(reg).in_memory ? scratch : guest(reg).base;
}

static inline void write_reg(unsigned reg, HostReg from)
{
    if (reg != GUEST_ZERO && !is_reg(guest(reg), from)) {
        x86_op(X_STORE | X_64, from, guest(reg));
    }
}

static inline void write_constant(unsigned reg, uint64_t value)
{
    x86_constant(reg_for(reg, RAX), value);
    write_reg(reg, reg_for(reg, RAX));
}

/* operands.c */

/* Takes NZCV from the host's flags, with its carry as a borrow. Uses RAX. */
void save_flags(void);
/* Sets the host's flags for a condition other than "always". Uses RAX. */
HostCondition test_condition(unsigned condition);
/* A register, extended as the option field says and shifted left. Uses RCX. */
Place extended_reg(unsigned reg, unsigned option, unsigned shift);
/* A register, shifted as the shift field says. Uses RCX. */
Place shifted_reg(unsigned reg, unsigned width, unsigned type, unsigned count);
int host_shift(unsigned type);
/* @rd = @rn @operation @operand, where @operand does not use RAX */
void arithmetic(int operation, unsigned width, unsigned rd, unsigned rn,
                Place operand, bool sets_flags);
void arithmetic_constant(int operation, unsigned width, unsigned rd,
                         unsigned rn, uint64_t value, bool sets_flags);

#endif
