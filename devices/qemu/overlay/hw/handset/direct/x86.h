/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Writes x86-64 instructions. Encodings are from Intel's Software Developer's
 * Manual, volume 2.
 */
#ifndef HW_HANDSET_DIRECT_X86_H
#define HW_HANDSET_DIRECT_X86_H

#include "qemu/bswap.h"

typedef enum HostReg {
    RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI,
    R8, R9, R10, R11, R12, R13, R14, R15,
    NO_REG = -1,
} HostReg;

/* A register, or memory at base + (index << scale) + offset */
typedef struct Place {
    int32_t offset;
    int8_t base;
    int8_t index;
    uint8_t scale;
    bool in_memory;
} Place;

/* An opcode is its last byte and some of these. */
#define X_0F 0x100
#define X_0F38 0x200
#define X_0F3A 0x300
#define X_66 0x400
#define X_F3 0x800
#define X_F2 0xc00
#define X_64 0x1000
/* It names the low byte of a register. */
#define X_BYTE 0x2000
/* It leaves the flags alone. */
#define X_QUIET 0x4000

/* These take a register and a place. */
#define X_LOAD (0x8b | X_QUIET)
#define X_STORE (0x89 | X_QUIET)
#define X_STORE8 (0x88 | X_BYTE | X_QUIET)
#define X_STORE16 (X_STORE | X_66)
#define X_LEA (0x8d | X_QUIET)
#define X_ZERO_EXTEND8 (0xb6 | X_0F | X_BYTE | X_QUIET)
#define X_ZERO_EXTEND16 (0xb7 | X_0F | X_QUIET)
#define X_SIGN_EXTEND8 (0xbe | X_0F | X_BYTE | X_QUIET)
#define X_SIGN_EXTEND16 (0xbf | X_0F | X_QUIET)
#define X_SIGN_EXTEND32 (0x63 | X_64 | X_QUIET)
#define X_ARITH(operation) (0x03 | (operation) << 3)
#define X_TEST 0x85
#define X_IMUL (0xaf | X_0F)
#define X_LZCNT (0xbd | X_0F | X_F3)
#define X_SHRD (0xac | X_0F)
#define X_CMOV(condition) (0x40 | (condition) | X_0F | X_QUIET)
#define X_SET(condition) (0x90 | (condition) | X_0F | X_BYTE | X_QUIET)

/* These take one of the operations below in place of the register. */
#define X_UNARY 0xf7
#define X_SHIFT_BY_CL 0xd3
#define X_INDIRECT (0xff | X_QUIET)

enum { X_ADD, X_OR, X_ADC, X_SBB, X_AND, X_SUB, X_XOR, X_CMP };
enum { X_ROL, X_ROR, X_SHL = 4, X_SHR, X_SAR = 7 };
enum { X_NOT = 2, X_NEG, X_MUL_WIDE, X_IMUL_WIDE, X_DIV, X_IDIV };
enum { X_CALL_TO = 2, X_JUMP_TO = 4 };

/* Whole instructions of one byte */
enum { X_SAHF = 0x9e, X_LAHF = 0x9f, X_RET = 0xc3, X_CMC = 0xf5 };

/* The lowest bit inverts a condition. */
typedef enum HostCondition {
    X_OVERFLOW = 0, X_BELOW = 2, X_NOT_BELOW, X_EQUAL, X_NOT_EQUAL,
    X_ABOVE = 7, X_SIGN, X_LESS = 12, X_NOT_LESS, X_GREATER = 15,
    X_ALWAYS, X_AS_CALL,
} HostCondition;

typedef struct Assembler {
    uint8_t *next;
    /* Whoever sets this has it cleared when the flags change. */
    bool flags_kept;
} Assembler;

extern Assembler x86;

static inline Place in_reg(HostReg reg)
{
    return (Place) { .base = reg, .index = NO_REG };
}

static inline Place at_index(HostReg base, HostReg index, int scale,
                             int32_t offset)
{
    return (Place) { offset, base, index, scale, true };
}

static inline Place at(HostReg base, int32_t offset)
{
    return at_index(base, NO_REG, 0, offset);
}

static inline bool is_reg(Place place, HostReg reg)
{
    return !place.in_memory && place.base == reg;
}

static inline void x86_byte(uint8_t byte)
{
    *x86.next++ = byte;
}

static inline void x86_bytes(const void *bytes, size_t length)
{
    memcpy(x86.next, bytes, length);
    x86.next += length;
}

static inline void x86_word(uint32_t word)
{
    x86_bytes(&word, sizeof(word));
}

/* @site is what x86_jump() gave. */
static inline void x86_aim(uint8_t *site, const void *target)
{
    stl_le_p(site - 4, (const uint8_t *)target - site);
}

void x86_op(unsigned opcode, int reg, Place place);
/* The 128-bit VEX form, in which @other is the first source, if it has two */
void x86_vex(unsigned opcode, int reg, int other, Place place);

/* In these, @width is X_64 or 0. */
void x86_arith_constant(int operation, unsigned width, Place place,
                        int32_t value);
void x86_shift(int operation, unsigned width, HostReg reg, unsigned count);
void x86_swap_bytes(unsigned width, HostReg reg);

/* Leaves the flags alone. */
void x86_constant(HostReg reg, uint64_t value);
void x86_test_byte(Place place, uint8_t mask);
void x86_push(HostReg reg);
void x86_pop(HostReg reg);

/* Returns its end. @target may be NULL, for x86_aim() to set. */
uint8_t *x86_jump(HostCondition condition, const void *target);

#endif
