/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The group "Data Processing -- Register".
 */
#include "qemu/osdep.h"
#include "translate.h"

#define ALWAYS 14

static bool subtracts(uint32_t insn)
{
    return extract32(insn, 30, 1);
}

static bool sets_flags(uint32_t insn)
{
    return extract32(insn, 29, 1);
}

static bool logical(uint32_t insn)
{
    static const int operations[] = { X_AND, X_OR, X_XOR, X_AND };
    unsigned opc = extract32(insn, 29, 2), width = width_of(insn);
    unsigned rd = reg_or_zero(insn, RD), rn = reg_or_zero(insn, RN);
    unsigned count = extract32(insn, 10, 6);
    Place operand;

    if (count >= bits_in(width)) {
        return false;
    }
    operand = shifted_reg(reg_or_zero(insn, RM), width, extract32(insn, 22, 2),
                          count);
    if (extract32(insn, 21, 1)) {
        load(RCX, width, operand);
        operand = in_reg(RCX);
        x86_op(X_UNARY | X_QUIET | width, X_NOT, operand);
    }
    if (operations[opc] != X_OR || rn != GUEST_ZERO) {
        arithmetic(operations[opc], width, rd, rn, operand, opc == 3);
    } else if (width && !operand.in_memory) {
        write_reg(rd, operand.base);
    } else {
        x86_op(X_LOAD | width, reg_for(rd, RAX), operand);
        write_reg(rd, reg_for(rd, RAX));
    }
    return true;
}

static bool add_shifted(uint32_t insn)
{
    unsigned width = width_of(insn), count = extract32(insn, 10, 6);
    unsigned rd = reg_or_zero(insn, RD), rn = reg_or_zero(insn, RN);
    unsigned rm = reg_or_zero(insn, RM), type = extract32(insn, 22, 2);

    if (type == 3 || count >= bits_in(width)) {
        return false;
    }
    if (!subtracts(insn) && !sets_flags(insn) && type == 0 && count <= 3) {
        HostReg base = read_reg(rn, RAX), index = read_reg(rm, RCX);

        x86_op(X_LEA | width, reg_for(rd, RAX),
               at_index(base, index, count, 0));
        write_reg(rd, reg_for(rd, RAX));
    } else {
        arithmetic(subtracts(insn) ? X_SUB : X_ADD, width, rd, rn,
                   shifted_reg(rm, width, type, count), sets_flags(insn));
    }
    return true;
}

static bool add_extended(uint32_t insn)
{
    unsigned shift = extract32(insn, 10, 3);

    if (extract32(insn, 22, 2) || shift > 4) {
        return false;
    }
    arithmetic(subtracts(insn) ? X_SUB : X_ADD, width_of(insn),
               sets_flags(insn) ? reg_or_zero(insn, RD) : reg_or_sp(insn, RD),
               reg_or_sp(insn, RN),
               extended_reg(reg_or_zero(insn, RM), extract32(insn, 13, 3),
                            shift),
               sets_flags(insn));
    return true;
}

static bool add_with_carry(uint32_t insn)
{
    load(RAX, 0, at(RSP, STACK_FLAGS));
    x86_shift(X_SHR, 0, RAX, ctz32(FLAG_NOT_C) + 1);
    if (!subtracts(insn)) {
        x86_byte(X_CMC);
    }
    arithmetic(subtracts(insn) ? X_SBB : X_ADC, width_of(insn),
               reg_or_zero(insn, RD), reg_or_zero(insn, RN),
               guest(reg_or_zero(insn, RM)), sets_flags(insn));
    return true;
}

static bool conditional_compare(uint32_t insn)
{
    unsigned condition = extract32(insn, 12, 4), rn = reg_or_zero(insn, RN);
    int operation = subtracts(insn) ? X_SUB : X_ADD;

    if (condition >= ALWAYS) {
        return false;
    }
    x86_op(X_SET(test_condition(condition)), 0, in_reg(RDX));
    if (extract32(insn, 11, 1)) {
        arithmetic_constant(operation, width_of(insn), GUEST_ZERO, rn,
                            extract32(insn, RM, 5), true);
    } else {
        arithmetic(operation, width_of(insn), GUEST_ZERO, rn,
                   guest(reg_or_zero(insn, RM)), true);
    }
    x86_constant(RCX, (insn & 8 ? FLAG_N : 0) | (insn & 4 ? FLAG_Z : 0) |
                      (insn & 2 ? 0 : FLAG_NOT_C) | (insn & 1 ? FLAG_V : 0));
    x86_test_byte(in_reg(RDX), 1);
    x86_op(X_CMOV(X_EQUAL), RAX, in_reg(RCX));
    x86_op(X_STORE, RAX, at(RSP, STACK_FLAGS));
    return true;
}

static bool conditional_select(uint32_t insn)
{
    unsigned width = width_of(insn), condition = extract32(insn, 12, 4);
    HostCondition holds;

    if (condition >= ALWAYS) {
        return false;
    }
    holds = test_condition(condition);
    load(RAX, width, guest(reg_or_zero(insn, RM)));
    if (extract32(insn, 30, 1)) {
        x86_op(X_UNARY | X_QUIET | width, X_NOT, in_reg(RAX));
    }
    if (extract32(insn, 10, 1)) {
        x86_op(X_LEA | width, RAX, at(RAX, 1));
    }
    x86_op(X_CMOV(holds) | width, RAX, guest(reg_or_zero(insn, RN)));
    write_reg(reg_or_zero(insn, RD), RAX);
    return true;
}

/* RAX / RCX. The host would trap on 0, and may on -1. */
static void divide(unsigned width, bool is_signed)
{
    uint8_t *special, *done;

    x86_op(X_LEA | width, RDX, at(RCX, is_signed));
    x86_arith_constant(X_CMP, width, in_reg(RDX), is_signed);
    special = x86_jump(X_ABOVE ^ 1, NULL);
    load(RDX, width, is_signed ? in_reg(RAX) : guest(GUEST_ZERO));
    x86_shift(X_SAR, width, RDX, is_signed ? bits_in(width) - 1 : 0);
    x86_op(X_UNARY | width, is_signed ? X_IDIV : X_DIV, in_reg(RCX));
    done = x86_jump(X_ALWAYS, NULL);
    /* For both, the product is the answer. */
    x86_aim(special, x86.next);
    x86_op(X_IMUL | width, RAX, in_reg(RCX));
    x86_aim(done, x86.next);
}

static bool two_sources(uint32_t insn)
{
    enum { UDIV = 2, SDIV, LSLV = 8, RORV = 11 };
    unsigned width = width_of(insn), opcode = extract32(insn, 10, 6);

    load(RAX, width, guest(reg_or_zero(insn, RN)));
    load(RCX, width, guest(reg_or_zero(insn, RM)));
    if (opcode == UDIV || opcode == SDIV) {
        divide(width, opcode == SDIV);
    } else if (opcode >= LSLV && opcode <= RORV) {
        x86_op(X_SHIFT_BY_CL | width, host_shift(opcode - LSLV), in_reg(RAX));
    } else {
        return false;
    }
    write_reg(reg_or_zero(insn, RD), RAX);
    return true;
}

/* Swaps neighbouring fields of RAX. @low_fields has the lower of each pair. */
static void swap_fields(unsigned width, unsigned bits, uint64_t low_fields)
{
    x86_constant(RDX, low_fields);
    load(RCX, width, in_reg(RAX));
    x86_shift(X_SHR, width, RCX, bits);
    x86_op(X_ARITH(X_AND) | width, RAX, in_reg(RDX));
    x86_op(X_ARITH(X_AND) | width, RCX, in_reg(RDX));
    x86_shift(X_SHL, width, RAX, bits);
    x86_op(X_ARITH(X_OR) | width, RAX, in_reg(RCX));
}

static bool one_source(uint32_t insn)
{
    enum { RBIT, REV16, REV32, REV64, CLZ } opcode = extract32(insn, 10, 6);
    unsigned width = width_of(insn);

    load(RAX, width, guest(reg_or_zero(insn, RN)));
    if (opcode == RBIT) {
        x86_swap_bytes(width, RAX);
        swap_fields(width, 4, 0x0f0f0f0f0f0f0f0f);
        swap_fields(width, 2, 0x3333333333333333);
        swap_fields(width, 1, 0x5555555555555555);
    } else if (opcode == REV16) {
        swap_fields(width, 8, 0x00ff00ff00ff00ff);
    } else if (opcode == (width ? REV64 : REV32)) {
        x86_swap_bytes(width, RAX);
    } else if (opcode == CLZ) {
        x86_op(X_LZCNT | width, RAX, in_reg(RAX));
    } else {
        return false;
    }
    write_reg(reg_or_zero(insn, RD), RAX);
    return true;
}

static bool multiply(uint32_t insn)
{
    enum { MADD, SMADDL, SMULH, UMADDL = 5, UMULH };
    unsigned width = width_of(insn), op31 = extract32(insn, 21, 3);
    unsigned rd = reg_or_zero(insn, RD), ra = reg_or_zero(insn, RA);
    Place rn = guest(reg_or_zero(insn, RN)), rm = guest(reg_or_zero(insn, RM));
    bool subtract = extract32(insn, 15, 1);

    if (op31 == MADD) {
        load(RCX, width, rn);
        x86_op(X_IMUL | width, RCX, rm);
    } else if (width && (op31 == SMADDL || op31 == UMADDL)) {
        x86_op(op31 == SMADDL ? X_SIGN_EXTEND32 : X_LOAD, RCX, rn);
        x86_op(op31 == SMADDL ? X_SIGN_EXTEND32 : X_LOAD, RAX, rm);
        x86_op(X_IMUL | X_64, RCX, in_reg(RAX));
    } else if (width && (op31 == SMULH || op31 == UMULH) && !subtract &&
               ra == GUEST_ZERO) {
        load(RAX, X_64, rn);
        x86_op(X_UNARY | X_64, op31 == SMULH ? X_IMUL_WIDE : X_MUL_WIDE, rm);
        write_reg(rd, RDX);
        return true;
    } else {
        return false;
    }
    if (ra == GUEST_ZERO && !subtract) {
        write_reg(rd, RCX);
    } else {
        arithmetic(subtract ? X_SUB : X_ADD, width, rd, ra, in_reg(RCX), false);
    }
    return true;
}

bool translate_register(uint32_t insn)
{
    static const InstructionClass classes[] = {
        { 0x1f000000, 0x0a000000, logical },
        { 0x1f200000, 0x0b000000, add_shifted },
        { 0x1f200000, 0x0b200000, add_extended },
        { 0x3fe00800, 0x1a800000, conditional_select },
        { 0x3fe00410, 0x3a400000, conditional_compare },
        { 0x7f000000, 0x1b000000, multiply },
        { 0x7fe00000, 0x1ac00000, two_sources },
        { 0x7fff0000, 0x5ac00000, one_source },
        { 0x1fe0fc00, 0x1a000000, add_with_carry },
    };

    return translate_by_class(insn, classes, ARRAY_SIZE(classes));
}
