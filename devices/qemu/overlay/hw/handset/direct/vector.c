/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The integer vector instructions with which programs fill, copy and search
 * memory. All floating-point arithmetic is left to TCG.
 */
#include "qemu/osdep.h"
#include "translate.h"
#include "vector.h"

#define V_FROM_GENERAL V_0F(0x6e)
#define V_LOW_HALF (0x7e | X_F3 | X_0F)
#define V_AND V_0F(0xdb)
#define V_AND_NOT V_0F(0xdf)
#define V_OR V_0F(0xeb)
#define V_SHUFFLE_BYTES V_0F38(0x00)
#define V_JOIN_LOW_HALVES V_0F(0x6c)
#define V_JOIN_HIGH_HALVES V_0F(0x6d)
#define V_ALIGN V_0F3A(0x0f)

/* An opcode for each size of element, or 0 */
typedef unsigned BySize[4];

static const BySize add = { V_0F(0xfc), V_0F(0xfd), V_0F(0xfe), V_0F(0xd4) };
static const BySize sub = { V_0F(0xf8), V_0F(0xf9), V_0F(0xfa), V_0F(0xfb) };
static const BySize equal = {
    V_0F(0x74), V_0F(0x75), V_0F(0x76), V_0F38(0x29)
};
static const BySize greater = {
    V_0F(0x64), V_0F(0x65), V_0F(0x66), V_0F38(0x37)
};
static const BySize umax = { V_0F(0xde), V_0F38(0x3e), V_0F38(0x3f) };
static const BySize umin = { V_0F(0xda), V_0F38(0x3a), V_0F38(0x3b) };
static const BySize broadcast = {
    V_0F38(0x78), V_0F38(0x79), V_0F38(0x58), V_0F38(0x59)
};
static const BySize insert = {
    V_0F3A(0x20), V_0F(0xc4), V_0F3A(0x22), V_0F3A(0x22) | X_64
};
static const BySize zero_extend = {
    X_ZERO_EXTEND8, X_ZERO_EXTEND16, X_LOAD, X_LOAD | X_64
};

void vector_load(Xmm xmm, unsigned log_size, Place memory)
{
    static const unsigned opcodes[] = {
        [2] = V_FROM_GENERAL, V_LOW_HALF, 0x6f | X_F3 | X_0F
    };

    if (log_size < 2) {
        x86_op(zero_extend[log_size], RCX, memory);
        x86_vex(V_FROM_GENERAL, xmm, NO_SOURCE, in_reg(RCX));
    } else {
        x86_vex(opcodes[log_size], xmm, NO_SOURCE, memory);
    }
}

void vector_store(Xmm xmm, unsigned log_size, Place memory)
{
    static const unsigned opcodes[] = {
        V_0F3A(0x14), V_0F3A(0x15), V_0F(0x7e), V_0F(0xd6), 0x7f | X_F3 | X_0F
    };

    x86_vex(opcodes[log_size], xmm, NO_SOURCE, memory);
    if (log_size < 2) {
        x86_byte(0);
    }
}

static bool is_full(uint32_t insn)
{
    return extract32(insn, 30, 1);
}

static Place source(uint32_t insn, unsigned field)
{
    return guest_vector(reg_or_sp(insn, field), 0);
}

static void fetch(Xmm xmm, uint32_t insn, unsigned field)
{
    vector_load(xmm, 4, source(insn, field));
}

/* Writes XMM0 to Rd, or only its low half and zeros. */
static bool put_result(uint32_t insn, bool full)
{
    if (!full) {
        vector_load(XMM0, 3, in_xmm(XMM0));
    }
    vector_store(XMM0, 4, source(insn, RD));
    return true;
}

static void constant(Xmm xmm, uint64_t both_halves)
{
    x86_constant(RAX, both_halves);
    x86_vex(V_FROM_GENERAL | X_64, xmm, NO_SOURCE, in_reg(RAX));
    x86_vex(V_JOIN_LOW_HALVES, xmm, xmm, in_xmm(xmm));
}

static void invert(void)
{
    x86_vex(equal[0], XMM1, XMM1, in_xmm(XMM1));
    x86_vex(V_XOR, XMM0, XMM0, in_xmm(XMM1));
}

/* Leaves the even elements in the low half, and the odd in the high. */
static void unzip(Xmm xmm, unsigned size)
{
    static const uint8_t orders[][16] = {
        { 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15 },
        { 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15 },
        { 0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15 },
    };

    if (size < ARRAY_SIZE(orders)) {
        x86_constant(RAX, (uintptr_t)orders[size]);
        x86_vex(V_SHUFFLE_BYTES, xmm, xmm, at(RAX, 0));
    }
}

static void pairwise(uint32_t insn, const BySize operation, unsigned size)
{
    if (!is_full(insn)) {
        x86_vex(V_JOIN_LOW_HALVES, XMM0, XMM0, source(insn, RM));
    }
    fetch(XMM1, insn, RM);
    unzip(XMM0, size);
    unzip(XMM1, size);
    x86_vex(V_JOIN_HIGH_HALVES, XMM2, XMM0, in_xmm(XMM1));
    x86_vex(V_JOIN_LOW_HALVES, XMM0, XMM0, in_xmm(XMM1));
    x86_vex(operation[size], XMM0, XMM0, in_xmm(XMM2));
}

/* Keeps XMM0 where @and picks bits of @mask. The rest are from @otherwise. */
static void select_bits(unsigned and, Place mask, Place otherwise)
{
    vector_load(XMM1, 4, mask);
    x86_vex(V_XOR, XMM0, XMM0, otherwise);
    x86_vex(and, XMM0, XMM1, in_xmm(XMM0));
    x86_vex(V_XOR, XMM0, XMM0, otherwise);
}

static void bitwise(uint32_t insn)
{
    enum { AND, BIC, ORR, ORN, EOR, BSL, BIT, BIF } operation =
        extract32(insn, 29, 1) << 2 | extract32(insn, 22, 2);
    Place rm = source(insn, RM), rd = source(insn, RD);

    if (operation == BSL) {
        select_bits(V_AND, rd, rm);
    } else if (operation == BIT || operation == BIF) {
        select_bits(operation == BIT ? V_AND : V_AND_NOT, rm, rd);
    } else if (operation == BIC || operation == ORN) {
        vector_load(XMM0, 4, rm);
        invert();
        x86_vex(operation == BIC ? V_AND : V_OR, XMM0, XMM0, source(insn, RN));
    } else {
        x86_vex(operation == AND ? V_AND : operation == ORR ? V_OR : V_XOR,
                XMM0, XMM0, rm);
    }
}

static bool three_same(uint32_t insn)
{
    enum {
        BITWISE = 0x03, CMGT = 0x06, ADD = 0x10, ADDP = 0x17, CMHS = 0x27,
        UMAX = 0x2c, UMIN = 0x2d, SUB = 0x30, CMEQ = 0x31, UMAXP = 0x34,
        UMINP = 0x35
    } opcode = extract32(insn, 29, 1) << 5 | extract32(insn, 11, 5);
    static const unsigned *const operations[64] = {
        [CMGT] = greater, [ADD] = add, [ADDP] = add, [CMHS] = umax,
        [UMAX] = umax, [UMIN] = umin, [SUB] = sub, [CMEQ] = equal,
        [UMAXP] = umax, [UMINP] = umin,
    };
    unsigned size = extract32(insn, 22, 2);

    fetch(XMM0, insn, RN);
    if (opcode % 32 == BITWISE) {
        bitwise(insn);
    } else if (!operations[opcode] || !operations[opcode][size] ||
               (size == 3 && !is_full(insn))) {
        return false;
    } else if (opcode == ADDP || opcode == UMAXP || opcode == UMINP) {
        pairwise(insn, operations[opcode], size);
    } else {
        x86_vex(operations[opcode][size], XMM0, XMM0, source(insn, RM));
        if (opcode == CMHS) {
            x86_vex(equal[size], XMM0, XMM0, source(insn, RN));
        }
    }
    return put_result(insn, is_full(insn));
}

static bool equal_to_zero(uint32_t insn)
{
    unsigned size = extract32(insn, 22, 2);

    x86_vex(V_XOR, XMM0, XMM0, in_xmm(XMM0));
    x86_vex(equal[size], XMM0, XMM0, source(insn, RN));
    return (size < 3 || is_full(insn)) && put_result(insn, is_full(insn));
}

/* SHRN into the low half, from elements of 16 bits */
static bool shift_and_narrow(uint32_t insn)
{
    fetch(XMM0, insn, RN);
    /* VPSRLW, which has its destination where others have a source */
    x86_vex(V_0F(0x71), 2, XMM0, in_xmm(XMM0));
    x86_byte(8 - extract32(insn, 16, 3));
    unzip(XMM0, 0);
    return put_result(insn, false);
}

static bool extract_bytes(uint32_t insn)
{
    fetch(XMM0, insn, RM);
    x86_vex(V_ALIGN, XMM0, XMM0, source(insn, RN));
    x86_byte(extract32(insn, 11, 4));
    return put_result(insn, true);
}

/* MOVI and MVNI, from AdvSIMDExpandImm() of the manual */
static bool move_immediate(uint32_t insn)
{
    uint64_t value = extract32(insn, 16, 3) << 5 | extract32(insn, 5, 5);
    unsigned cmode = extract32(insn, 12, 4);
    bool op = extract32(insn, 29, 1);

    if (cmode == 14 && op) {
        uint64_t bits = value;

        value = 0;
        for (int i = 0; i < 8; i++) {
            value |= (bits >> i & 1) * 0xff << (8 * i);
        }
    } else if (cmode == 14) {
        value *= 0x0101010101010101;
    } else if (cmode < 12 && !(cmode & 1)) {
        value <<= 4 * (cmode & 6);
        value *= cmode < 8 ? 0x0000000100000001 : 0x0001000100010001;
        value = op ? ~value : value;
    } else {
        return false;
    }
    constant(XMM0, value);
    return put_result(insn, is_full(insn));
}

static bool element_to_general(uint32_t insn, unsigned size, unsigned byte)
{
    unsigned rd = reg_or_zero(insn, RD);

    x86_op(zero_extend[size], reg_for(rd, RAX),
           guest_vector(reg_or_sp(insn, RN), byte));
    write_reg(rd, reg_for(rd, RAX));
    return true;
}

static bool insert_element(uint32_t insn, unsigned size, unsigned index,
                           Place from)
{
    fetch(XMM0, insn, RD);
    x86_vex(insert[size], XMM0, XMM0, from);
    x86_byte(index);
    return put_result(insn, true);
}

static bool copy(uint32_t insn)
{
    enum { DUP_ELEMENT, DUP_GENERAL, INS_GENERAL = 3, UMOV = 7 };
    unsigned imm5 = extract32(insn, 16, 5), imm4 = extract32(insn, 11, 4);
    unsigned size = ctz32(imm5 | 16), index = imm5 >> (size + 1);
    Place general = guest(reg_or_zero(insn, RN));
    unsigned vn = reg_or_sp(insn, RN);

    if (size > 3 || (size == 3 && !is_full(insn))) {
        return false;
    }
    if (extract32(insn, 29, 1)) {
        return is_full(insn) &&
               insert_element(insn, size, index,
                              guest_vector(vn, imm4 >> size << size));
    }
    switch (imm4) {
    case DUP_ELEMENT:
        x86_vex(broadcast[size], XMM0, NO_SOURCE,
                guest_vector(vn, index << size));
        return put_result(insn, is_full(insn));
    case DUP_GENERAL:
        x86_vex(V_FROM_GENERAL | X_64, XMM0, NO_SOURCE, general);
        x86_vex(broadcast[size], XMM0, NO_SOURCE, in_xmm(XMM0));
        return put_result(insn, is_full(insn));
    case INS_GENERAL:
        return is_full(insn) && insert_element(insn, size, index, general);
    case UMOV:
        return is_full(insn) == (size == 3) &&
               element_to_general(insn, size, index << size);
    default:
        return false;
    }
}

/* FMOV between a general register and a single or a double */
static bool move_general(uint32_t insn)
{
    unsigned width = width_of(insn);

    if (extract32(insn, 22, 1) != !!width) {
        return false;
    }
    if (!extract32(insn, 16, 1)) {
        return element_to_general(insn, width ? 3 : 2, 0);
    }
    x86_vex(V_FROM_GENERAL | width, XMM0, NO_SOURCE,
            guest(reg_or_zero(insn, RN)));
    return put_result(insn, true);
}

static bool move_scalar(uint32_t insn)
{
    vector_load(XMM0, 2 + extract32(insn, 22, 1), source(insn, RN));
    return put_result(insn, true);
}

bool translate_vector(uint32_t insn)
{
    static const InstructionClass classes[] = {
        { 0x9ff80c00, 0x0f000400, move_immediate },
        { 0x7fbefc00, 0x1e260000, move_general },
        { 0xffbffc00, 0x1e204000, move_scalar },
        { 0x9fe08400, 0x0e000400, copy },
        { 0x9f200400, 0x0e200400, three_same },
        { 0xbf3ffc00, 0x0e209800, equal_to_zero },
        { 0xfff8fc00, 0x0f088400, shift_and_narrow },
        { 0xffe08400, 0x6e000000, extract_bytes },
    };

    return translate_by_class(insn, classes, ARRAY_SIZE(classes));
}
