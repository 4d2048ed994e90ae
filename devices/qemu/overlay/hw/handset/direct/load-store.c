/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The group "Loads and Stores". An instruction changes nothing until all of its
 * bytes are known to be in RAM, so that it can always be left to TCG.
 */
#include "qemu/osdep.h"
#include "translate.h"
#include "vector.h"

/* What moves between one register and memory */
typedef struct Transfer {
    unsigned log_size;
    bool is_load;
    bool is_vector;
    bool sign_extends;
    /* X_64 or 0: how far the sign extends */
    unsigned width;
} Transfer;

typedef enum Indexing { OFFSET, POST_INDEX, AS_USER, PRE_INDEX } Indexing;

void find_host_address(ExitKind kind, unsigned size)
{
    bool write = kind == EXIT_WRITE || kind == EXIT_WRITE_AS_USER;
    int32_t slots = kind >= EXIT_READ_AS_USER ? slots_user_offset(run.mode) : 0;
    int32_t page = write ? offsetof(DataSlot, writable_page)
                         : offsetof(DataSlot, readable_page);
    uint8_t *missed;

    load(RCX, 0, in_reg(RAX));
    x86_shift(X_SHR, 0, RCX, FRAME_BITS - ctz32(sizeof(DataSlot)));
    x86_arith_constant(X_AND, 0, in_reg(RCX),
                       ((1 << speed_settings.soft_tlb_bits) - 1) *
                       sizeof(DataSlot));
    /* One comparison tells both that it is the page and that it all fits. */
    x86_op(X_ARITH(X_SUB) | X_64, RAX, at_index(SLOTS, RCX, 0, slots + page));
    x86_arith_constant(X_CMP, X_64, in_reg(RAX), FRAME_SIZE - size);
    missed = x86_jump(X_ABOVE, NULL);
    x86_op(X_ARITH(X_ADD) | X_64, RAX,
           at_index(SLOTS, RCX, 0, slots + offsetof(DataSlot, host)));
    exit_on_miss(missed, kind, size);
}

static ExitKind kind_of(Transfer transfer)
{
    return transfer.is_load ? EXIT_READ : EXIT_WRITE;
}

static void address_from(unsigned rn, int32_t offset)
{
    if (offset) {
        x86_op(X_LEA | X_64, RAX, at(read_reg(rn, RAX), offset));
    } else {
        load(RAX, X_64, guest(rn));
    }
}

static void require_alignment(unsigned log_size)
{
    if (log_size) {
        x86_test_byte(in_reg(RAX), (1 << log_size) - 1);
        exit_if(X_NOT_EQUAL, EXIT_STEP);
    }
}

static unsigned load_opcode(Transfer transfer)
{
    static const unsigned opcodes[][4] = {
        { X_ZERO_EXTEND8, X_ZERO_EXTEND16, X_LOAD, X_LOAD | X_64 },
        { X_SIGN_EXTEND8, X_SIGN_EXTEND16, X_SIGN_EXTEND32 },
    };

    return opcodes[transfer.sign_extends][transfer.log_size] | transfer.width;
}

static unsigned store_opcode(unsigned log_size)
{
    static const unsigned opcodes[] = {
        X_STORE8, X_STORE16, X_STORE, X_STORE | X_64
    };

    return opcodes[log_size];
}

/* @field is the register's number as the instruction has it. Keeps RAX. */
static void move(Transfer transfer, unsigned field, Place memory)
{
    unsigned rt = reg_or_zero(field, 0);

    if (transfer.is_vector && transfer.is_load) {
        vector_load(XMM0, transfer.log_size, memory);
        vector_store(XMM0, 4, guest_vector(field, 0));
    } else if (transfer.is_vector) {
        vector_load(XMM0, 4, guest_vector(field, 0));
        vector_store(XMM0, transfer.log_size, memory);
    } else if (transfer.is_load) {
        x86_op(load_opcode(transfer), reg_for(rt, RCX), memory);
        write_reg(rt, reg_for(rt, RCX));
    } else {
        x86_op(store_opcode(transfer.log_size), read_reg(rt, RCX), memory);
    }
}

static void write_back(unsigned rn, int32_t offset)
{
    x86_arith_constant(X_ADD, X_64, guest(rn), offset);
}

/* With writeback, the architecture leaves the outcome open. */
static bool overlaps_base(Transfer transfer, uint32_t insn, unsigned field)
{
    return !transfer.is_vector &&
           reg_or_zero(insn, field) == reg_or_sp(insn, RN);
}

/* From the size, V and opc fields. False for a prefetch, or if reserved. */
static bool decode_single(uint32_t insn, Transfer *transfer)
{
    unsigned size = extract32(insn, 30, 2), opc = extract32(insn, 22, 2);

    if (extract32(insn, 26, 1)) {
        *transfer = (Transfer) { size + 2 * (opc & 2), opc & 1, true };
        return transfer->log_size <= 4;
    }
    *transfer = (Transfer) {
        size, opc != 0, false, opc >= 2, opc == 2 ? X_64 : 0
    };
    return opc < 2 || size + opc <= 4;
}

static bool is_prefetch(uint32_t insn)
{
    return matches(insn, 0xc4c00000, 0xc0800000);
}

static bool unsigned_offset(uint32_t insn)
{
    Transfer transfer;

    if (!decode_single(insn, &transfer)) {
        return is_prefetch(insn);
    }
    address_from(reg_or_sp(insn, RN),
                 extract32(insn, 10, 12) << transfer.log_size);
    find_host_address(kind_of(transfer), 1 << transfer.log_size);
    move(transfer, reg_or_sp(insn, RT), at(RAX, 0));
    return true;
}

static bool small_offset(uint32_t insn)
{
    Indexing indexing = extract32(insn, 10, 2);
    int32_t offset = sextract32(insn, 12, 9);
    bool writes_back = indexing & 1;
    Transfer transfer;
    ExitKind kind;

    if (!decode_single(insn, &transfer) ||
        (indexing == AS_USER && transfer.is_vector) ||
        (writes_back && overlaps_base(transfer, insn, RT))) {
        return false;
    }
    kind = kind_of(transfer);
    if (indexing == AS_USER && EX_TBFLAG_A64(run.table->flags, UNPRIV)) {
        kind = transfer.is_load ? EXIT_READ_AS_USER : EXIT_WRITE_AS_USER;
    }
    address_from(reg_or_sp(insn, RN), indexing == POST_INDEX ? 0 : offset);
    find_host_address(kind, 1 << transfer.log_size);
    move(transfer, reg_or_sp(insn, RT), at(RAX, 0));
    if (writes_back) {
        write_back(reg_or_sp(insn, RN), offset);
    }
    return true;
}

static bool register_offset(uint32_t insn)
{
    unsigned option = extract32(insn, 13, 3), shift;
    Transfer transfer;
    Place index;

    if (!(option & 2) || !decode_single(insn, &transfer)) {
        return (option & 2) && is_prefetch(insn);
    }
    shift = extract32(insn, 12, 1) * transfer.log_size;
    index = extended_reg(reg_or_zero(insn, RM), option, shift > 3 ? shift : 0);
    if (index.in_memory) {
        load(RCX, X_64, index);
        index = in_reg(RCX);
    }
    x86_op(X_LEA | X_64, RAX, at_index(read_reg(reg_or_sp(insn, RN), RAX),
                                       index.base, shift > 3 ? 0 : shift, 0));
    find_host_address(kind_of(transfer), 1 << transfer.log_size);
    move(transfer, reg_or_sp(insn, RT), at(RAX, 0));
    return true;
}

static bool pair(uint32_t insn)
{
    unsigned opc = extract32(insn, 30, 2), rn = reg_or_sp(insn, RN);
    Indexing indexing = extract32(insn, 23, 2);
    bool is_vector = extract32(insn, 26, 1), writes_back = indexing & 1;
    Transfer transfer = {
        .log_size = 2 + (is_vector ? opc : opc / 2),
        .is_load = extract32(insn, 22, 1),
        .is_vector = is_vector,
        .sign_extends = !is_vector && opc == 1,
    };
    int32_t size = 1 << transfer.log_size;
    int32_t offset = sextract32(insn, 15, 7) * size;

    if (opc == 3 ||
        (transfer.sign_extends && (!transfer.is_load || !indexing)) ||
        (transfer.is_load && reg_or_sp(insn, RT) == reg_or_sp(insn, RT2)) ||
        (writes_back && (overlaps_base(transfer, insn, RT) ||
                         overlaps_base(transfer, insn, RT2)))) {
        return false;
    }
    address_from(rn, indexing == POST_INDEX ? 0 : offset);
    find_host_address(kind_of(transfer), 2 * size);
    move(transfer, reg_or_sp(insn, RT), at(RAX, 0));
    move(transfer, reg_or_sp(insn, RT2), at(RAX, size));
    if (writes_back) {
        write_back(rn, offset);
    }
    return true;
}

static bool literal(uint32_t insn)
{
    unsigned opc = extract32(insn, 30, 2);
    bool is_vector = extract32(insn, 26, 1);
    Transfer transfer = {
        2 + (is_vector ? opc : opc & 1), true, is_vector, !is_vector && opc == 2
    };

    if (opc == 3) {
        return false;
    }
    x86_op(X_LEA | X_64, RAX,
           at(PC_PAGE, run.offset + 4 * sextract32(insn, 5, 19)));
    find_host_address(EXIT_READ, 1 << transfer.log_size);
    move(transfer, reg_or_sp(insn, RT), at(RAX, 0));
    return true;
}

/* LD1 and ST1 of whole registers */
static bool consecutive_vectors(uint32_t insn)
{
    static const uint8_t counts[16] = { [7] = 1, [10] = 2, [6] = 3, [2] = 4 };
    Transfer transfer = {
        3 + extract32(insn, 30, 1), extract32(insn, 22, 1), true
    };
    unsigned count = counts[extract32(insn, 12, 4)];
    unsigned rn = reg_or_sp(insn, RN), rm = reg_or_zero(insn, RM);
    bool writes_back = extract32(insn, 23, 1);

    if (!count || (!writes_back && rm)) {
        return false;
    }
    address_from(rn, 0);
    find_host_address(kind_of(transfer), count << transfer.log_size);
    for (unsigned i = 0; i < count; i++) {
        move(transfer, (reg_or_sp(insn, RT) + i) % 32,
             at(RAX, i << transfer.log_size));
    }
    if (writes_back && rm == GUEST_ZERO) {
        write_back(rn, count << transfer.log_size);
    } else if (writes_back) {
        arithmetic(X_ADD, X_64, rn, rn, guest(rm), false);
    }
    return true;
}

/* Ordered and atomic accesses need no more, since one thread runs all cores. */
static Transfer find_aligned(uint32_t insn, ExitKind kind)
{
    unsigned log_size = extract32(insn, 30, 2);

    address_from(reg_or_sp(insn, RN), 0);
    require_alignment(log_size);
    find_host_address(kind, 1 << log_size);
    return (Transfer) { log_size, kind == EXIT_READ };
}

static bool load_acquire(uint32_t insn)
{
    move(find_aligned(insn, EXIT_READ), reg_or_sp(insn, RT), at(RAX, 0));
    return true;
}

static bool store_release(uint32_t insn)
{
    move(find_aligned(insn, EXIT_WRITE), reg_or_sp(insn, RT), at(RAX, 0));
    return true;
}

static bool compare_and_swap(uint32_t insn)
{
    Transfer transfer = find_aligned(insn, EXIT_WRITE);
    unsigned rs = reg_or_zero(insn, RS);

    x86_op(load_opcode(transfer), RDX, at(RAX, 0));
    x86_op(load_opcode(transfer), RCX, guest(rs));
    x86_op(X_ARITH(X_CMP) | X_64, RCX, in_reg(RDX));
    load(RCX, X_64, in_reg(RDX));
    x86_op(X_CMOV(X_EQUAL) | X_64, RCX, guest(reg_or_zero(insn, RT)));
    x86_op(store_opcode(transfer.log_size), RCX, at(RAX, 0));
    write_reg(rs, RDX);
    return true;
}

static bool atomic(uint32_t insn)
{
    enum { LDADD, LDCLR, LDEOR, LDSET, SWP = 8 } opc = extract32(insn, 12, 4);
    static const int operations[] = { X_ADD, X_AND, X_XOR, X_OR };
    Transfer transfer;

    if (opc > LDSET && opc != SWP) {
        return false;
    }
    transfer = find_aligned(insn, EXIT_WRITE);
    x86_op(load_opcode(transfer), RDX, at(RAX, 0));
    load(RCX, X_64, guest(reg_or_zero(insn, RS)));
    if (opc == LDCLR) {
        x86_op(X_UNARY | X_64, X_NOT, in_reg(RCX));
    }
    if (opc != SWP) {
        x86_op(X_ARITH(operations[opc]) | X_64, RCX, in_reg(RDX));
    }
    x86_op(store_opcode(transfer.log_size), RCX, at(RAX, 0));
    write_reg(reg_or_zero(insn, RT), RDX);
    return true;
}

bool translate_load_store(uint32_t insn)
{
    static const InstructionClass classes[] = {
        { 0x3b000000, 0x39000000, unsigned_offset },
        { 0x3a000000, 0x28000000, pair },
        { 0x3b200000, 0x38000000, small_offset },
        { 0x3b200c00, 0x38200800, register_offset },
        { 0x3b000000, 0x18000000, literal },
        { 0xbf200000, 0x0c000000, consecutive_vectors },
        { 0x3ffffc00, 0x08dffc00, load_acquire },
        { 0x3ffffc00, 0x38bfc000, load_acquire },
        { 0x3ffffc00, 0x089ffc00, store_release },
        { 0x3fa07c00, 0x08a07c00, compare_and_swap },
        { 0x3f200c00, 0x38200000, atomic },
    };

    return translate_by_class(insn, classes, ARRAY_SIZE(classes));
}
