/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Flags, operands and two-operand arithmetic, which many instructions share.
 */
#include "qemu/osdep.h"
#include "translate.h"

void save_flags(void)
{
    x86_byte(X_LAHF);
    x86_op(X_SET(X_OVERFLOW), 0, in_reg(RAX));
    x86_op(X_STORE, RAX, at(RSP, STACK_FLAGS));
    x86.flags_kept = true;
}

HostCondition test_condition(unsigned condition)
{
    /* For each pair: in the host's flags, and by a test of the saved ones */
    static const struct {
        HostCondition in_flags;
        uint16_t mask;
        HostCondition after_test;
    } ways[] = {
        { X_EQUAL, FLAG_Z, X_NOT_EQUAL },
        { X_NOT_BELOW, FLAG_NOT_C, X_EQUAL },
        { X_SIGN, FLAG_N, X_NOT_EQUAL },
        { X_OVERFLOW, FLAG_V, X_NOT_EQUAL },
        { X_ABOVE, FLAG_Z | FLAG_NOT_C, X_EQUAL },
        { X_NOT_LESS },
        { X_GREATER },
    };
    unsigned mask = ways[condition / 2].mask, inverted = condition & 1;

    if (!x86.flags_kept && mask) {
        x86_test_byte(at(RSP, STACK_FLAGS + (mask > 0xff)), mask | mask >> 8);
        return ways[condition / 2].after_test ^ inverted;
    }
    if (!x86.flags_kept) {
        /* ADD AL, 127 overflows if V was set, and SAHF restores the rest. */
        static const uint8_t restore[] = { 0x04, 0x7f, X_SAHF };

        load(RAX, 0, at(RSP, STACK_FLAGS));
        x86_bytes(restore, sizeof(restore));
        x86.flags_kept = true;
    }
    return ways[condition / 2].in_flags ^ inverted;
}

Place extended_reg(unsigned reg, unsigned option, unsigned shift)
{
    static const unsigned opcodes[] = {
        X_ZERO_EXTEND8, X_ZERO_EXTEND16, X_LOAD, X_LOAD | X_64,
        X_SIGN_EXTEND8 | X_64, X_SIGN_EXTEND16 | X_64, X_SIGN_EXTEND32,
        X_LOAD | X_64,
    };

    if (opcodes[option] == (X_LOAD | X_64) && !shift) {
        return guest(reg);
    }
    x86_op(opcodes[option], RCX, guest(reg));
    x86_shift(X_SHL, X_64, RCX, shift);
    return in_reg(RCX);
}

int host_shift(unsigned type)
{
    static const int operations[] = { X_SHL, X_SHR, X_SAR, X_ROR };

    return operations[type];
}

Place shifted_reg(unsigned reg, unsigned width, unsigned type, unsigned count)
{
    if (!count) {
        return guest(reg);
    }
    load(RCX, width, guest(reg));
    x86_shift(host_shift(type), width, RCX, count);
    return in_reg(RCX);
}

static void finish(int operation, unsigned rd, HostReg result, bool sets_flags)
{
    write_reg(rd, result);
    if (sets_flags) {
        if (operation != X_SUB && operation != X_SBB && operation != X_CMP) {
            x86_byte(X_CMC);
        }
        save_flags();
    }
}

void arithmetic(int operation, unsigned width, unsigned rd, unsigned rn,
                Place operand, bool sets_flags)
{
    HostReg result = reg_for(rd, RAX);

    if (operation == X_SUB && rd == GUEST_ZERO) {
        operation = X_CMP;
        result = read_reg(rn, RAX);
    } else {
        if (is_reg(operand, result) && rd != rn) {
            result = RAX;
        }
        load(result, width, guest(rn));
    }
    x86_op(X_ARITH(operation) | width, result, operand);
    finish(operation, rd, result, sets_flags);
}

void arithmetic_constant(int operation, unsigned width, unsigned rd,
                         unsigned rn, uint64_t value, bool sets_flags)
{
    HostReg result = reg_for(rd, RAX);

    if (width && value != (int32_t)value) {
        x86_constant(RCX, value);
        arithmetic(operation, width, rd, rn, in_reg(RCX), sets_flags);
        return;
    }
    if (operation == X_SUB && rd == GUEST_ZERO) {
        x86_arith_constant(X_CMP, width, guest(rn), value);
    } else {
        load(result, width, guest(rn));
        x86_arith_constant(operation, width, in_reg(result), value);
    }
    finish(operation, rd, result, sets_flags);
}
