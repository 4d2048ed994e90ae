/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "x86.h"

#define REX 0x40
#define ESCAPE(opcode) extract32(opcode, 8, 2)
#define PREFIX(opcode) extract32(opcode, 10, 2)

Assembler x86;

/* The W, R, X and B bits of a REX prefix */
static unsigned high_bits(unsigned opcode, int reg, Place place)
{
    return (opcode & X_64 ? 8 : 0) | (reg >= R8) << 2 |
           (place.index >= R8) << 1 | (place.base >= R8);
}

static inline uint8_t *write_operands(uint8_t *next, int reg, Place place)
{
    unsigned fields = (reg & 7) << 3, base = place.base & 7;
    unsigned length = place.offset != (int8_t)place.offset ? 4
                      : place.offset || base == RBP;

    if (!place.in_memory) {
        *next++ = 0xc0 | fields | base;
        return next;
    }
    fields |= MIN(length, 2) << 6;
    if (place.index != NO_REG || base == RSP) {
        *next++ = fields | RSP;
        *next++ = place.scale << 6 | base |
                  (place.index == NO_REG ? RSP : place.index & 7) << 3;
    } else {
        *next++ = fields | base;
    }
    stl_le_p(next, place.offset);
    return next + length;
}

void x86_op(unsigned opcode, int reg, Place place)
{
    static const uint8_t prefixes[] = { 0, 0x66, 0xf3, 0xf2 };
    unsigned rex = high_bits(opcode, reg, place);
    uint8_t *next = x86.next;

    if (PREFIX(opcode)) {
        *next++ = prefixes[PREFIX(opcode)];
    }
    /* Without REX, the bytes of registers 4 to 7 are AH to BH. */
    if (rex || ((opcode & X_BYTE) &&
                (reg >= RSP || (!place.in_memory && place.base >= RSP)))) {
        *next++ = REX | rex;
    }
    if (ESCAPE(opcode)) {
        *next++ = 0x0f;
        if (ESCAPE(opcode) > ESCAPE(X_0F)) {
            *next++ = ESCAPE(opcode) == ESCAPE(X_0F38) ? 0x38 : 0x3a;
        }
    }
    *next++ = opcode;
    x86.next = write_operands(next, reg, place);
    x86.flags_kept &= !!(opcode & X_QUIET);
}

void x86_vex(unsigned opcode, int reg, int other, Place place)
{
    unsigned rex = high_bits(opcode, reg, place);
    unsigned last = (~other & 15) << 3 | PREFIX(opcode);
    uint8_t *next = x86.next;

    if (ESCAPE(opcode) == ESCAPE(X_0F) && !rex) {
        *next++ = 0xc5;
        *next++ = 0x80 | last;
    } else {
        *next++ = 0xc4;
        *next++ = (~rex & 7) << 5 | ESCAPE(opcode);
        *next++ = (rex & 8) << 4 | last;
    }
    *next++ = opcode;
    x86.next = write_operands(next, reg, place);
}

void x86_arith_constant(int operation, unsigned width, Place place,
                        int32_t value)
{
    if (value == (int8_t)value) {
        x86_op(0x83 | width, operation, place);
        x86_byte(value);
        return;
    }
    if (is_reg(place, RAX)) {
        if (width) {
            x86_byte(REX | 8);
        }
        x86_byte(0x05 | operation << 3);
        x86.flags_kept = false;
    } else {
        x86_op(0x81 | width, operation, place);
    }
    x86_word(value);
}

void x86_shift(int operation, unsigned width, HostReg reg, unsigned count)
{
    if (count) {
        x86_op(0xc1 | width, operation, in_reg(reg));
        x86_byte(count);
    }
}

/* For the opcodes that hold their register */
static void write_short_form(unsigned opcode, HostReg reg)
{
    unsigned rex = high_bits(opcode, 0, in_reg(reg));

    if (rex) {
        x86_byte(REX | rex);
    }
    if (ESCAPE(opcode)) {
        x86_byte(0x0f);
    }
    x86_byte(opcode | (reg & 7));
}

void x86_swap_bytes(unsigned width, HostReg reg)
{
    write_short_form(0xc8 | X_0F | width, reg);
}

void x86_constant(HostReg reg, uint64_t value)
{
    if (value == (uint32_t)value) {
        write_short_form(0xb8, reg);
        x86_word(value);
    } else if (value == (int32_t)value) {
        x86_op(0xc7 | X_64 | X_QUIET, 0, in_reg(reg));
        x86_word(value);
    } else {
        write_short_form(0xb8 | X_64, reg);
        x86_bytes(&value, sizeof(value));
    }
}

void x86_test_byte(Place place, uint8_t mask)
{
    x86_op(0xf6 | X_BYTE, 0, place);
    x86_byte(mask);
}

void x86_push(HostReg reg)
{
    write_short_form(0x50, reg);
}

void x86_pop(HostReg reg)
{
    write_short_form(0x58, reg);
}

uint8_t *x86_jump(HostCondition condition, const void *target)
{
    if (condition == X_ALWAYS) {
        x86_byte(0xe9);
    } else if (condition == X_AS_CALL) {
        x86_byte(0xe8);
    } else {
        x86_byte(0x0f);
        x86_byte(0x80 | condition);
    }
    x86.next += 4;
    if (target) {
        x86_aim(x86.next, target);
    }
    return x86.next;
}
