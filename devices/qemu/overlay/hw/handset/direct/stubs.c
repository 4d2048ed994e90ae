/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The ways into and out of direct code. It runs in the stack frame of TCG's
 * prologue, so either kind of code can jump to the other, or to the epilogue.
 */
#include "qemu/osdep.h"
#include "direct.h"

#define JUMP_BYTES 5
/* In an entry for TCG, after the constant for EDX and the opcode for RCX */
#define TCG_CODE_OFFSET 7

Stubs stubs;

static void move_guest_registers(unsigned opcode)
{
    for (unsigned reg = 0; reg <= GUEST_SP; reg++) {
        if (!guest(reg).in_memory) {
            x86_op(opcode | X_64, guest(reg).base,
                   in_state(offsetof(CPUARMState, xregs) + 8 * reg));
        }
    }
}

static void add_flag_to_eax(Place field, int32_t compared_with,
                            HostCondition when, unsigned flag)
{
    x86_constant(RDX, 0);
    x86_arith_constant(X_CMP, 0, field, compared_with);
    x86_op(X_SET(when), 0, in_reg(RDX));
    x86_shift(X_SHL, 0, RDX, ctz32(flag));
    x86_op(X_ARITH(X_OR), RAX, in_reg(RDX));
}

static void write_enter(void)
{
    stubs.enter = x86.next;
    x86_op(X_LEA | X_64, STATE, at(RBP, STATE_BIAS));
    x86_constant(RAX, 0);
    x86_op(X_STORE | X_64, RAX, at(RSP, STACK_ZERO));
    add_flag_to_eax(IN_ENV(NF), 0, X_LESS, FLAG_N);
    add_flag_to_eax(IN_ENV(ZF), 0, X_EQUAL, FLAG_Z);
    add_flag_to_eax(IN_ENV(CF), 0, X_EQUAL, FLAG_NOT_C);
    add_flag_to_eax(IN_ENV(VF), 0, X_LESS, FLAG_V);
    x86_op(X_STORE, RAX, at(RSP, STACK_FLAGS));
    move_guest_registers(X_LOAD);
    x86_op(X_LOAD, BUDGET, IN_CPU(neg.icount_decr.u32));
    x86_op(X_LOAD | X_64, PC_PAGE, IN_ENV(pc));
    x86_arith_constant(X_AND, X_64, in_reg(PC_PAGE), -FRAME_SIZE);
    x86_constant(RAX, (uintptr_t)&stubs);
    x86_op(X_LOAD | X_64, SLOTS, at(RAX, offsetof(Stubs, slots)));
    x86_op(X_INDIRECT, X_JUMP_TO, at(RAX, offsetof(Stubs, entry)));
}

/* Goes over to TCG's conventions, with the PC from RAX. Keeps RCX. */
static void write_leave(void)
{
    x86_op(X_STORE | X_64, RAX, IN_ENV(pc));
    x86_op(X_STORE16, BUDGET, IN_CPU(neg.icount_decr.u16.low));
    move_guest_registers(X_STORE);
    x86_op(X_LOAD, RAX, at(RSP, STACK_FLAGS));
    x86_op(X_LOAD, RDX, in_reg(RAX));
    x86_shift(X_SHL, 0, RDX, clz32(FLAG_N));
    x86_op(X_STORE, RDX, IN_ENV(NF));
    x86_op(X_LOAD, RDX, in_reg(RAX));
    x86_shift(X_SHL, 0, RDX, clz32(FLAG_V));
    x86_op(X_STORE, RDX, IN_ENV(VF));
    x86_op(X_UNARY, X_NOT, in_reg(RAX));
    x86_op(X_LOAD, RDX, in_reg(RAX));
    x86_arith_constant(X_AND, 0, in_reg(RDX), FLAG_Z);
    x86_op(X_STORE, RDX, IN_ENV(ZF));
    x86_shift(X_SHR, 0, RAX, ctz32(FLAG_NOT_C));
    x86_arith_constant(X_AND, 0, in_reg(RAX), 1);
    x86_op(X_STORE, RAX, IN_ENV(CF));
    x86_op(X_LEA | X_64, RBP, at(STATE, -STATE_BIAS));
}

static void call_c(const void *function)
{
    x86_constant(RAX, (uintptr_t)function);
    x86_op(X_INDIRECT, X_CALL_TO, in_reg(RAX));
}

static void write_miss(void)
{
    stubs.miss = x86.next;
    write_leave();
    call_c(dispatch_miss);
    x86_op(X_INDIRECT, X_JUMP_TO, in_reg(RAX));
}

static void write_look_up(void)
{
    int32_t slots = slots_code_offset();
    uint8_t *missed;

    stubs.look_up = x86.next;
    x86_op(X_LOAD, RCX, in_reg(RAX));
    x86_op(X_LOAD | X_64, PC_PAGE, in_reg(RAX));
    x86_shift(X_SHR, 0, RCX, FRAME_BITS - ctz32(sizeof(CodeSlot)));
    /* An address that is not a multiple of four matches no slot. */
    x86_arith_constant(X_AND, X_64, in_reg(PC_PAGE), -FRAME_SIZE | 3);
    x86_arith_constant(X_AND, 0, in_reg(RCX), -slots - sizeof(CodeSlot));
    x86_op(X_ARITH(X_CMP) | X_64, PC_PAGE, at_index(SLOTS, RCX, 0, slots));
    missed = x86_jump(X_NOT_EQUAL, NULL);
    x86_op(X_LOAD | X_64, RCX,
           at_index(SLOTS, RCX, 0, slots + offsetof(CodeSlot, entries)));
    x86_op(X_LOAD, RCX, at_index(RCX, RAX, 0, 0));
    x86_byte(X_RET);
    x86_aim(missed, x86.next);
    x86_constant(RCX, (uintptr_t)stubs.miss);
    x86_byte(X_RET);
}

static void write_exit(void)
{
    stubs.exit = x86.next;
    x86_pop(RCX);
    x86_op(X_ZERO_EXTEND8, RAX, at(RCX, offsetof(Exit, refund)));
    x86_op(X_ARITH(X_ADD), BUDGET, in_reg(RAX));
    x86_op(X_ZERO_EXTEND16, RAX, at(RCX, offsetof(Exit, offset)));
    x86_op(X_ARITH(X_ADD) | X_64, RAX, in_reg(PC_PAGE));
    write_leave();
    x86_op(X_LOAD | X_64, RDI, in_reg(RCX));
    call_c(dispatch_exit);
    /* A jump would leave the call that came here on the return stack. */
    x86_push(RAX);
    x86_byte(X_RET);
}

static void write_data_miss(void)
{
    /* With the return address, an odd number keeps the stack aligned. */
    static const HostReg saved[] = { RSI, RDI, R8, R9, R10, R11, RDX };
    uint8_t *refused;

    stubs.data_miss = x86.next;
    /* The model spares the entry of the running page. */
    x86_op(X_STORE | X_64, PC_PAGE, IN_ENV(pc));
    for (size_t i = 0; i < ARRAY_SIZE(saved); i++) {
        x86_push(saved[i]);
    }
    x86_op(X_LOAD | X_64, RDI, in_reg(RAX));
    x86_op(X_LOAD, RSI, in_reg(RCX));
    x86_op(X_LOAD | X_64, RDX, at(RSP, 8 * ARRAY_SIZE(saved)));
    x86_arith_constant(X_ADD, X_64, in_reg(RDX), JUMP_BYTES);
    call_c(slots_fill_data);
    for (size_t i = ARRAY_SIZE(saved); i > 0; i--) {
        x86_pop(saved[i - 1]);
    }
    x86_op(X_TEST | X_64, RAX, in_reg(RAX));
    refused = x86_jump(X_EQUAL, NULL);
    x86_byte(X_RET);
    x86_aim(refused, x86.next);
    x86_arith_constant(X_ADD, X_64, at(RSP, 0), JUMP_BYTES);
    x86_jump(X_ALWAYS, stubs.exit);
}

static void write_to_tcg(void)
{
    stubs.to_tcg = x86.next;
    x86_op(X_LEA | X_64, RAX, at_index(PC_PAGE, RDX, 0, 0));
    write_leave();
    x86_op(X_INDIRECT, X_JUMP_TO, in_reg(RCX));
}

void stubs_write(void)
{
    static void (*const writers[])(void) = {
        write_enter, write_miss, write_look_up, write_exit, write_data_miss,
        write_to_tcg,
    };

    for (size_t i = 0; i < ARRAY_SIZE(writers); i++) {
        x86.next = hot_code.next;
        writers[i]();
        hot_code.next = QEMU_ALIGN_PTR_UP(x86.next, 64);
    }
}

CodeAddress stubs_write_tcg_entry(const void *code, unsigned offset)
{
    static const uint8_t constant_for_rcx[] = { 0x48, 0xb9 };
    uint8_t *entry = x86.next = cold_code.next;

    x86_constant(RDX, offset);
    x86_bytes(constant_for_rcx, sizeof(constant_for_rcx));
    x86_bytes(&code, sizeof(code));
    x86_jump(X_ALWAYS, stubs.to_tcg);
    cold_code.next = x86.next;
    return (uintptr_t)entry;
}

const void *stubs_tcg_code(CodeAddress entry)
{
    if (code_at(entry) < cold_code.first) {
        return NULL;
    }
    return (const void *)ldq_le_p(code_at(entry) + TCG_CODE_OFFSET);
}
