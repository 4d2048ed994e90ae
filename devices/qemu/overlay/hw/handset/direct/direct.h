/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The direct translator turns common A64 instructions into x86-64 in one pass,
 * and leaves the rest to TCG. See docs/speed.md.
 *
 * Direct code never raises an exception or touches a device. Where it would
 * have to, it leaves before the instruction, and TCG runs that one.
 */
#ifndef HW_HANDSET_DIRECT_H
#define HW_HANDSET_DIRECT_H

#include "qemu/bitops.h"
#include "../mmu/mmu.h"
#include "copies.h"
#include "x86.h"

#define FRAME_INSTRUCTIONS (FRAME_SIZE / 4)

/* How direct code uses the host. RAX, RCX and RDX are scratch. */

/* CPUARMState, moved so that one byte of offset reaches every X register */
#define STATE RBP
#define STATE_BIAS ((int)offsetof(CPUARMState, xregs[16]))
/* TCG's count of the instructions that may still run */
#define BUDGET R13
/* The address of the page that is running. No code depends on it. */
#define PC_PAGE R14
/* The data slots of the running core and mode. The code slots are below. */
#define SLOTS R15
/* The top of the stack takes return addresses, which are never read. */
#define STACK_FLAGS 8
#define STACK_ZERO 16

/* NZCV is kept as LAHF and SETO leave it, so with C inverted. */
#define FLAG_N 0x8000
#define FLAG_Z 0x4000
#define FLAG_NOT_C 0x100
#define FLAG_V 1

/* Guest registers are numbered as in instructions, but for the zero one. */
enum { GUEST_LR = 30, GUEST_SP = 31, GUEST_ZERO = 32 };

static inline Place in_state(ptrdiff_t offset)
{
    return at(STATE, offset - STATE_BIAS);
}

#define IN_ENV(field) in_state(offsetof(CPUARMState, field))
#define IN_CPU(field) \
    in_state(offsetof(ARMCPU, parent_obj.field) - offsetof(ARMCPU, env))

/* The registers that compiled code uses most stay in the host's. */
static inline Place guest(unsigned reg)
{
    /* RAX, which is 0, stands for memory. */
    static const int8_t homes[GUEST_ZERO + 1] = {
        [0] = RBX, [1] = RSI, [2] = RDI, [3] = R8,
        [19] = R9, [20] = R10, [21] = R11, [GUEST_SP] = R12,
    };

    if (homes[reg]) {
        return in_reg(homes[reg]);
    }
    return reg == GUEST_ZERO ? at(RSP, STACK_ZERO)
                             : in_state(offsetof(CPUARMState, xregs) + 8 * reg);
}

/* Why direct code calls C */
typedef enum ExitKind {
    /* The budget does not cover the next run of instructions. */
    EXIT_BUDGET,
    /* TCG must run the next instruction. */
    EXIT_STEP,
    /* To QEMU's loop, which looks at interrupts */
    EXIT_LOOP,
    /* A jump within the page has no target yet. Its site follows the Exit. */
    EXIT_LINK,
    /* A data slot missed. If it cannot be filled, these are EXIT_STEP. */
    EXIT_READ,
    EXIT_WRITE,
    EXIT_READ_AS_USER,
    EXIT_WRITE_AS_USER,
} ExitKind;

/* It lies in the code, after the call. */
typedef struct QEMU_PACKED Exit {
    /* Of the next instruction to run, in its page */
    uint16_t offset;
    /* Instructions that were taken from the budget and have not run */
    uint8_t refund;
    uint8_t kind;
    uint8_t access_size;
} Exit;

/* All direct code lies below 4 GiB. */
typedef uint32_t CodeAddress;

static inline uint8_t *code_at(CodeAddress address)
{
    return (uint8_t *)(uintptr_t)address;
}

/* The translations of one frame, for one set of TCG's flags */
typedef struct CodeTable {
    /* Where to enter for each instruction, or stubs.miss */
    CodeAddress entries[FRAME_INSTRUCTIONS];
    /* The entries that come right after the host's call for a BL or BLR */
    DECLARE_BITMAP(follows_call, FRAME_INSTRUCTIONS);
    CPUARMTBFlags flags;
    Frame frame;
    struct CodeTable *next;
} CodeTable;

/* slots.c: a core's soft TLB and jump cache, both direct-mapped by page */

typedef struct DataSlot {
    vaddr readable_page;
    vaddr writable_page;
    uint8_t *host;
} QEMU_ALIGNED(32) DataSlot;

typedef struct CodeSlot {
    vaddr page;
    /* The table's entries, less @page */
    uintptr_t entries;
} CodeSlot;

typedef struct Slots {
    CPUState *cpu;
    int mode;
    /* What the code slots were filled for */
    CPUARMTBFlags flags;
    CodeSlot *code;
    DataSlot *data;
} Slots;

/* Those of the running core, or NULL while it cannot run direct code */
extern Slots *running_slots;

void slots_init(void);
Slots *slots_of(CPUState *cpu, int mode);
/* The offsets from SLOTS of the code slots, and of the user's data slots */
int32_t slots_code_offset(void);
int32_t slots_user_offset(int mode);
CodeSlot *slots_code_for(Slots *slots, vaddr pc);
void slots_clear_code(Slots *slots);
/* Called by direct code. Gives the host's address, or NULL to leave. */
void *slots_fill_data(uint64_t from_tag, uint32_t slot_offset,
                      const Exit *exit);

/* cache.c: the memory that holds code, and which RAM it was made from */

typedef struct Area {
    uint8_t *first;
    uint8_t *next;
    uint8_t *end;
} Area;

/* Cold code is what runs only on the way out of direct code. */
extern Area hot_code, cold_code;

bool code_cache_init(void);
/* Empties the cache if it must, and then returns true. */
bool code_cache_make_room(void);
CodeTable *code_cache_table(const Frame *frame, CPUARMTBFlags flags);
bool code_cache_has(const Frame *frame);

/* stubs.c: the ways into and out of direct code */

typedef struct Stubs {
    /* From TCG's conventions, to @entry with @slots */
    const uint8_t *enter;
    const uint8_t *entry;
    DataSlot *slots;
    /* Called with an address in RAX. Sets PC_PAGE, and RCX to its entry. */
    const uint8_t *look_up;
    /* The entry of whatever is not in the code slots. Takes RAX. */
    const uint8_t *miss;
    /* Called before an Exit */
    const uint8_t *exit;
    /* Called before a jump and an Exit. Returns if the access can go on. */
    const uint8_t *data_miss;
    const uint8_t *to_tcg;
} Stubs;

extern Stubs stubs;

void stubs_write(void);
/* Writes an entry for a block of TCG's. */
CodeAddress stubs_write_tcg_entry(const void *code, unsigned offset);
/* The block of TCG's that an entry leads to, or NULL */
const void *stubs_tcg_code(CodeAddress entry);

/* dispatch.c. Called by the stubs, and each gives where to jump. */

const void *dispatch_miss(void);
const void *dispatch_exit(const Exit *exit);

/* translate.c */

/* Adds an entry at @offset, unless TCG must run that instruction. */
bool translate(CodeTable *table, unsigned offset);
/* Code to use once, which runs fewer instructions than the entry there */
const void *translate_only(CodeTable *table, unsigned offset, unsigned count);

#endif
