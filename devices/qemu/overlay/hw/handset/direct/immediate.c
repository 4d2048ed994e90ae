/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The group "Data Processing -- Immediate".
 */
#include "qemu/osdep.h"
#include "translate.h"

static bool relative_address(uint32_t insn)
{
    int64_t offset = sextract32(insn, 5, 19) * 4 + (int)extract32(insn, 29, 2);
    unsigned rd = reg_or_zero(insn, RD);
    HostReg result = reg_for(rd, RAX);

    offset = insn >> 31 ? offset * FRAME_SIZE : offset + run.offset;
    if (offset == (int32_t)offset) {
        x86_op(X_LEA | X_64, result, at(PC_PAGE, offset));
    } else {
        x86_constant(RAX, offset);
        x86_op(X_LEA | X_64, result, at_index(PC_PAGE, RAX, 0, 0));
    }
    write_reg(rd, result);
    return true;
}

static bool add_subtract(uint32_t insn)
{
    int32_t value = extract32(insn, 10, 12) << (12 * extract32(insn, 22, 1));
    unsigned width = width_of(insn), rn = reg_or_sp(insn, RN);
    unsigned rd = reg_or_sp(insn, RD);
    bool subtract = extract32(insn, 30, 1);
    HostReg result = reg_for(rd, RAX);

    if (extract32(insn, 29, 1)) {
        arithmetic_constant(subtract ? X_SUB : X_ADD, width,
                            reg_or_zero(insn, RD), rn, value, true);
        return true;
    }
    if (value) {
        x86_op(X_LEA | width, result,
               at(read_reg(rn, result), subtract ? -value : value));
    } else {
        x86_op(X_LOAD | width, result, guest(rn));
    }
    write_reg(rd, result);
    return true;
}

/* DecodeBitMasks() of the manual. Gives 0, which is no mask, if reserved. */
static uint64_t bit_mask(uint32_t insn)
{
    unsigned imms = extract32(insn, 10, 6), immr = extract32(insn, 16, 6);
    unsigned lengths = extract32(insn, 22, 1) << 6 | (~imms & 0x3f);
    unsigned size = lengths > 1 ? pow2floor(lengths) : 1;
    unsigned ones = (imms & (size - 1)) + 1;
    uint64_t mask = MAKE_64BIT_MASK(0, ones);

    if (ones == size || size > bits_in(width_of(insn))) {
        return 0;
    }
    for (; size < 64; size *= 2) {
        mask |= mask << size;
    }
    return ror64(mask, immr);
}

static bool logical(uint32_t insn)
{
    static const int operations[] = { X_AND, X_OR, X_XOR, X_AND };
    unsigned opc = extract32(insn, 29, 2), width = width_of(insn);
    unsigned rd = opc == 3 ? reg_or_zero(insn, RD) : reg_or_sp(insn, RD);
    unsigned rn = reg_or_zero(insn, RN);
    uint64_t mask = extract64(bit_mask(insn), 0, bits_in(width));

    if (!mask) {
        return false;
    }
    if (operations[opc] == X_OR && rn == GUEST_ZERO) {
        write_constant(rd, mask);
    } else {
        arithmetic_constant(operations[opc], width, rd, rn, mask, opc == 3);
    }
    return true;
}

static bool move_wide(uint32_t insn)
{
    enum { MOVN, MOVZ = 2, MOVK } opc = extract32(insn, 29, 2);
    unsigned width = width_of(insn), shift = 16 * extract32(insn, 21, 2);
    unsigned rd = reg_or_zero(insn, RD);
    uint64_t value = (uint64_t)extract32(insn, 5, 16) << shift;

    if (opc == 1 || shift >= bits_in(width)) {
        return false;
    }
    if (opc != MOVK) {
        write_constant(rd, extract64(opc == MOVN ? ~value : value, 0,
                                     bits_in(width)));
        return true;
    }
    arithmetic_constant(X_AND, width, rd, rd, ~(0xffffULL << shift), false);
    arithmetic_constant(X_OR, width, rd, rd, value, false);
    return true;
}

static void insert_field(unsigned width, unsigned rd, unsigned rn,
                         unsigned immr, unsigned imms)
{
    uint64_t mask = imms >= immr
                    ? MAKE_64BIT_MASK(0, imms - immr + 1)
                    : MAKE_64BIT_MASK(bits_in(width) - immr, imms + 1);

    load(RCX, width, guest(rn));
    x86_shift(X_ROR, width, RCX, immr);
    x86_op(X_ARITH(X_XOR) | width, RCX, guest(rd));
    x86_constant(RAX, mask);
    x86_op(X_ARITH(X_AND) | width, RCX, in_reg(RAX));
    arithmetic(X_XOR, width, rd, rd, in_reg(RCX), false);
}

/* The one instruction that keeps the low bits up to @top, or 0 */
static unsigned extension(bool is_signed, unsigned width, unsigned top)
{
    switch (top) {
    case 7:
        return is_signed ? X_SIGN_EXTEND8 | width : X_ZERO_EXTEND8;
    case 15:
        return is_signed ? X_SIGN_EXTEND16 | width : X_ZERO_EXTEND16;
    case 31:
        return is_signed && width ? X_SIGN_EXTEND32 : X_LOAD;
    case 63:
        return X_LOAD | X_64;
    default:
        return 0;
    }
}

static bool bitfield(uint32_t insn)
{
    enum { SBFM, BFM, UBFM } opc = extract32(insn, 29, 2);
    unsigned width = width_of(insn), bits = bits_in(width);
    unsigned imms = extract32(insn, 10, 6), immr = extract32(insn, 16, 6);
    unsigned rd = reg_or_zero(insn, RD), rn = reg_or_zero(insn, RN);
    unsigned extend = extension(opc == SBFM, width, imms);
    int right = opc == SBFM ? X_SAR : X_SHR;
    HostReg result = reg_for(rd, RAX);

    if (opc > UBFM || extract32(insn, 22, 1) != !!width ||
        (imms | immr) >= bits) {
        return false;
    }
    if (opc == BFM) {
        insert_field(width, rd, rn, immr, imms);
        return true;
    }
    if (extend) {
        x86_op(extend, result, guest(rn));
        x86_shift(imms >= immr ? right : X_SHL, width, result,
                  imms >= immr ? immr : bits - immr);
    } else {
        load(result, width, guest(rn));
        x86_shift(X_SHL, width, result, bits - 1 - imms);
        x86_shift(right, width, result, (bits - 1 - imms + immr) % bits);
    }
    write_reg(rd, result);
    return true;
}

static bool extract(uint32_t insn)
{
    unsigned width = width_of(insn), lsb = extract32(insn, 10, 6);
    unsigned rn = reg_or_zero(insn, RN), rm = reg_or_zero(insn, RM);

    if ((insn & 0x60200000) || extract32(insn, 22, 1) != !!width ||
        lsb >= bits_in(width)) {
        return false;
    }
    load(RAX, width, guest(rm));
    if (rn == rm) {
        x86_shift(X_ROR, width, RAX, lsb);
    } else if (lsb) {
        x86_op(X_SHRD | width, read_reg(rn, RCX), in_reg(RAX));
        x86_byte(lsb);
    }
    write_reg(reg_or_zero(insn, RD), RAX);
    return true;
}

bool translate_immediate(uint32_t insn)
{
    switch (extract32(insn, 23, 3)) {
    case 0: case 1:
        return relative_address(insn);
    case 2:
        return add_subtract(insn);
    case 4:
        return logical(insn);
    case 5:
        return move_wide(insn);
    case 6:
        return bitfield(insn);
    case 7:
        return extract(insn);
    default:
        return false;
    }
}
