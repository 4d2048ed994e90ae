/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Translates runs of instructions, and the branches that end them.
 *
 * Each run has an entry. A run that can fall through is followed at once by the
 * next, so a branch that is not taken costs the host no jump.
 */
#include "qemu/osdep.h"
#include "translate.h"

/* The count fits in a signed byte. */
#define LONGEST_RUN 120
/* Of runs that follow one another, some will never be reached. */
#define MOST_RUNS 8
#define MOST_INSTRUCTIONS 256
/* A call is POP RDX, then CALL with a register or a distance. */
#define INDIRECT_CALL_BYTES 3
#define DIRECT_CALL_BYTES 6

/* A jump to cold code, which is written when the run's length is known */
typedef struct Pending {
    uint8_t *site;
    uint8_t *resume;
    int64_t offset;
    ExitKind kind;
    unsigned access_size;
} Pending;

Run run;
static Pending pending[2 * LONGEST_RUN + 4];
static size_t pending_count;

static void add_pending(uint8_t *site, ExitKind kind, int64_t offset,
                        unsigned access_size)
{
    pending[pending_count++] = (Pending) {
        site, x86.next, offset, kind, access_size
    };
}

void exit_if(HostCondition condition, ExitKind kind)
{
    add_pending(x86_jump(condition, NULL), kind,
                run.offset + (kind == EXIT_LOOP ? 4 : 0), 0);
}

void exit_on_miss(uint8_t *site, ExitKind kind, unsigned size)
{
    add_pending(site, kind, run.offset, size);
}

static bool in_page(int64_t offset)
{
    return offset >= 0 && offset < FRAME_SIZE;
}

static uint8_t *entry_at(unsigned offset)
{
    uint8_t *entry = code_at(run.table->entries[offset / 4]);

    return entry == stubs.miss ? NULL : entry;
}

static void look_up_offset(int64_t offset)
{
    x86_op(X_LEA | X_64, RAX, at(PC_PAGE, offset));
    x86_jump(X_AS_CALL, stubs.look_up);
}

/* Each site has a jump of its own, for the host to predict. */
static void jump_to_rcx(void)
{
    x86_op(X_INDIRECT, X_JUMP_TO, in_reg(RCX));
}

void jump_if(HostCondition condition, int64_t offset)
{
    if (in_page(offset) && entry_at(offset)) {
        x86_jump(condition, entry_at(offset));
    } else if (!in_page(offset) && condition == X_ALWAYS) {
        look_up_offset(offset);
        jump_to_rcx();
    } else {
        add_pending(x86_jump(condition, NULL), EXIT_LINK, offset, 0);
    }
}

static void write_pending(const Pending *jump, unsigned end_offset)
{
    Exit exit = {
        .offset = jump->offset,
        .refund = jump->kind == EXIT_LINK ? 0 : (end_offset - jump->offset) / 4,
        .kind = jump->kind,
        .access_size = jump->access_size,
    };

    x86_aim(jump->site, x86.next);
    if (jump->kind == EXIT_LINK && !in_page(jump->offset)) {
        jump_if(X_ALWAYS, jump->offset);
        return;
    }
    if (jump->access_size) {
        x86_jump(X_AS_CALL, stubs.data_miss);
        x86_jump(X_ALWAYS, jump->resume);
    } else {
        x86_jump(X_AS_CALL, stubs.exit);
    }
    x86_bytes(&exit, sizeof(exit));
    if (jump->kind == EXIT_LINK) {
        x86_word((uintptr_t)jump->site);
    }
}

/*
 * The host's CALL only tells its return stack where the guest will return to.
 * If the instruction has been translated before, that copy's CALL is shared,
 * since it is the one that the entry for the return follows.
 */
static void call(bool direct, int64_t offset)
{
    unsigned after = run.offset + 4;

    if (!speed_settings.predict_returns || !in_page(after)) {
        run.never_falls_through = true;
        if (direct) {
            jump_if(X_ALWAYS, offset);
        } else {
            jump_to_rcx();
        }
    } else if (test_bit(after / 4, run.table->follows_call)) {
        run.never_falls_through = true;
        x86_jump(X_ALWAYS, entry_at(after) - (direct ? DIRECT_CALL_BYTES
                                                     : INDIRECT_CALL_BYTES));
    } else {
        uint8_t *before = entry_at(after);

        x86_pop(RDX);
        if (direct) {
            jump_if(X_AS_CALL, offset);
        } else {
            x86_op(X_INDIRECT, X_CALL_TO, in_reg(RCX));
        }
        if (before) {
            run.table->entries[after / 4] = (uintptr_t)x86.next;
            set_bit(after / 4, run.table->follows_call);
            run.never_falls_through = true;
            x86_jump(X_ALWAYS, before);
        }
    }
}

static void set_link_register(void)
{
    x86_op(X_LEA | X_64, reg_for(GUEST_LR, RDX), at(PC_PAGE, run.offset + 4));
    write_reg(GUEST_LR, reg_for(GUEST_LR, RDX));
}

static int64_t target_of(uint32_t insn, unsigned first_bit, unsigned bits)
{
    return run.offset + 4 * (int64_t)sextract32(insn, first_bit, bits);
}

static void branch_with_link(int64_t target)
{
    set_link_register();
    if (!in_page(target)) {
        look_up_offset(target);
    }
    call(in_page(target), target);
}

static bool branch_to_register(uint32_t insn)
{
    enum { BR, BLR, RET } operation = extract32(insn, 21, 2);

    if (operation > RET) {
        return false;
    }
    load(RAX, X_64, guest(reg_or_zero(insn, RN)));
    if (operation == BLR) {
        set_link_register();
    }
    x86_jump(X_AS_CALL, stubs.look_up);
    if (operation == BLR) {
        call(false, 0);
        return true;
    }
    if (operation == RET && speed_settings.predict_returns) {
        x86_push(RCX);
        x86_byte(X_RET);
    } else {
        jump_to_rcx();
    }
    run.never_falls_through = true;
    return true;
}

static void test_bit_and_branch(uint32_t insn)
{
    unsigned bit = extract32(insn, 19, 5) | (insn >> 31) << 5;
    Place place = guest(reg_or_zero(insn, RT));

    if (place.in_memory) {
        place.offset += bit / 8;
    } else if (bit >= 8) {
        load(RAX, X_64, place);
        x86_shift(X_SHR, X_64, RAX, bit / 8 * 8);
        place = in_reg(RAX);
    }
    x86_test_byte(place, 1 << bit % 8);
    jump_if(X_EQUAL ^ extract32(insn, 24, 1), target_of(insn, 5, 14));
}

bool translate_branch(uint32_t insn)
{
    if (matches(insn, 0xff000010, 0x54000000) && extract32(insn, 1, 3) != 7) {
        jump_if(test_condition(extract32(insn, 0, 4)), target_of(insn, 5, 19));
    } else if (matches(insn, 0xfc000000, 0x94000000)) {
        branch_with_link(target_of(insn, 0, 26));
    } else if (matches(insn, 0xfc000000, 0x14000000)) {
        jump_if(X_ALWAYS, target_of(insn, 0, 26));
        run.never_falls_through = true;
    } else if (matches(insn, 0x7e000000, 0x34000000)) {
        x86_arith_constant(X_CMP, width_of(insn),
                           guest(reg_or_zero(insn, RT)), 0);
        jump_if(X_EQUAL ^ extract32(insn, 24, 1), target_of(insn, 5, 19));
    } else if (matches(insn, 0x7e000000, 0x36000000)) {
        test_bit_and_branch(insn);
    } else if (!matches(insn, 0xff9ffc1f, 0xd61f0000) ||
               !branch_to_register(insn)) {
        return false;
    }
    run.ends = true;
    return true;
}

static bool translate_instruction(uint32_t insn)
{
    switch (extract32(insn, 25, 4)) {
    case 0x8: case 0x9:
        return translate_immediate(insn);
    case 0x5: case 0xd:
        return translate_register(insn);
    case 0x4: case 0x6: case 0xc: case 0xe:
        return translate_load_store(insn);
    case 0xa: case 0xb:
        return matches(insn, 0xffc00000, 0xd5000000) ? translate_system(insn)
                                                     : translate_branch(insn);
    case 0x7: case 0xf:
        return speed_settings.direct_vectors && translate_vector(insn);
    default:
        return false;
    }
}

/* Returns how many instructions it took, and has written nothing if none. */
static unsigned translate_run(unsigned most)
{
    uint8_t *start = x86.next, *count_byte;
    unsigned count = 0;

    pending_count = 0;
    run.ends = run.never_falls_through = false;
    x86_arith_constant(X_SUB, 0, in_reg(BUDGET), 0);
    count_byte = x86.next - 1;
    exit_if(X_SIGN, EXIT_BUDGET);
    for (; count < most && in_page(run.offset) && !run.ends; count++) {
        uint8_t *before = x86.next;
        size_t pending_before = pending_count;

        if (!translate_instruction(ldl_le_p(run.table->frame.host +
                                            run.offset))) {
            x86.next = before;
            pending_count = pending_before;
            break;
        }
        run.offset += 4;
    }
    *count_byte = count;
    if (!count) {
        x86.next = start;
        pending_count = 0;
    }
    return count;
}

static void write_cold_code(void)
{
    uint8_t *hot = x86.next;

    x86.next = cold_code.next;
    for (size_t i = 0; i < pending_count; i++) {
        write_pending(&pending[i], run.offset);
    }
    pending_count = 0;
    cold_code.next = x86.next;
    x86.next = hot;
}

static void begin(CodeTable *table, unsigned offset)
{
    run.table = table;
    run.mode = EX_TBFLAG_ANY(table->flags, MMUIDX) / 2;
    run.offset = offset;
    x86.next = hot_code.next;
}

static bool follows_a_call(void)
{
    uint32_t insn = ldl_le_p(run.table->frame.host + run.offset - 4);

    return matches(insn, 0xfc000000, 0x94000000) ||
           matches(insn, 0xfffffc1f, 0xd63f0000);
}

bool translate(CodeTable *table, unsigned first)
{
    begin(table, first);
    for (unsigned runs = 0; runs < MOST_RUNS || follows_a_call(); runs++) {
        unsigned offset = run.offset;
        bool after_call = runs && follows_a_call();
        uint8_t *entry = x86.next;

        if (!in_page(offset) || entry_at(offset) ||
            offset - first > 4 * MOST_INSTRUCTIONS) {
            break;
        }
        /* It is set first, for a loop to find. */
        table->entries[offset / 4] = (uintptr_t)entry;
        if (!translate_run(LONGEST_RUN)) {
            table->entries[offset / 4] = (uintptr_t)stubs.miss;
            break;
        }
        if (after_call && speed_settings.predict_returns) {
            set_bit(offset / 4, table->follows_call);
        }
        write_cold_code();
        if (run.never_falls_through) {
            break;
        }
    }
    if (run.offset == first) {
        return false;
    }
    if (!run.never_falls_through) {
        jump_if(X_ALWAYS, run.offset);
        write_cold_code();
    }
    hot_code.next = x86.next;
    handset_code_translated(table->frame.ram_address + first,
                            run.offset - first);
    return true;
}

const void *translate_only(CodeTable *table, unsigned offset, unsigned count)
{
    uint8_t *cold = cold_code.next;

    begin(table, offset);
    translate_run(count);
    assert(!run.ends && run.offset == offset + 4 * count);
    add_pending(x86_jump(X_ALWAYS, NULL), EXIT_LOOP, run.offset, 0);
    write_cold_code();
    cold_code.next = cold;
    return hot_code.next;
}
