/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The memory that holds direct code, and the frames that code was made from.
 *
 * Jumps are linked only within a frame, and a write to any instruction that was
 * translated drops all of the frame's code, so nothing is ever unlinked.
 */
#include "qemu/osdep.h"
#include "qemu/bitmap.h"
#include "qemu/madvise.h"
#include "qemu/units.h"
#include "exec/cputlb.h"
#include "exec/exec-all.h"
#include "accel/tcg/tb-context.h"
#include "direct.h"

/* More than one call of translate() can write to an area */
#define HEADROOM (128 * KiB)
/* Writes beside code are slow. After this many, the code is probably dead. */
#define MOST_HARMLESS_WRITES 256

/* A frame that is protected from writes, for direct code or for TCG's */
typedef struct CodeFrame {
    DECLARE_BITMAP(translated, FRAME_INSTRUCTIONS);
    CodeTable *tables;
    /* The tables are gone if the cache has been emptied since. */
    unsigned generation;
    unsigned harmless_writes;
} CodeFrame;

Area hot_code, cold_code;
static Area tables;
static CodeFrame **frames;
static unsigned generation;
static unsigned tcg_flushes;

static Area take_area(uint8_t **memory, size_t size)
{
    Area area = { *memory, *memory, *memory + size };

    *memory += size;
    return area;
}

bool code_cache_init(void)
{
    size_t size = speed_settings.direct_cache_mib * MiB;
    uint8_t *memory = mmap(NULL, size + 2 * MiB,
                           PROT_READ | PROT_WRITE | PROT_EXEC,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);

    if (memory == MAP_FAILED) {
        return false;
    }
    memory = QEMU_ALIGN_PTR_UP(memory, 2 * MiB);
    qemu_madvise(memory, size, QEMU_MADV_HUGEPAGE);
    hot_code = take_area(&memory, size / 2);
    cold_code = take_area(&memory, size / 4);
    tables = take_area(&memory, size / 4);
    frames = g_new0(CodeFrame *, ram_frame_count());
    stubs_write();
    hot_code.first = hot_code.next;
    return true;
}

static bool has_room(const Area *area)
{
    return area->end - area->next >= HEADROOM;
}

bool code_cache_make_room(void)
{
    CPUState *cpu;

    /* Some entries lead to TCG's code. */
    if (tcg_flushes == tb_ctx.tb_flush_count && has_room(&hot_code) &&
        has_room(&cold_code) && has_room(&tables)) {
        return false;
    }
    tcg_flushes = tb_ctx.tb_flush_count;
    generation++;
    hot_code.next = hot_code.first;
    cold_code.next = cold_code.first;
    tables.next = tables.first;
    CPU_FOREACH(cpu) {
        for (int mode = 0; mode < MODE_COUNT; mode++) {
            slots_clear_code(slots_of(cpu, mode));
        }
    }
    return true;
}

static CodeFrame *protected_frame(ram_addr_t ram_address)
{
    CodeFrame **frame = &frames[ram_address >> FRAME_BITS];

    if (!*frame) {
        *frame = g_new0(CodeFrame, 1);
        tlb_protect_code(ram_address);
    }
    if ((*frame)->generation != generation) {
        (*frame)->generation = generation;
        (*frame)->tables = NULL;
    }
    return *frame;
}

static void clear_entries(CodeTable *table)
{
    CodeAddress miss = (uintptr_t)stubs.miss;

    for (size_t i = 0; i < FRAME_INSTRUCTIONS; i++) {
        table->entries[i] = miss;
    }
}

CodeTable *code_cache_table(const Frame *where, CPUARMTBFlags flags)
{
    CodeFrame *frame = protected_frame(where->ram_address);
    CodeTable *table;

    for (table = frame->tables; table; table = table->next) {
        if (table->flags.flags == flags.flags &&
            table->flags.flags2 == flags.flags2) {
            return table;
        }
    }
    table = (CodeTable *)tables.next;
    tables.next += sizeof(*table);
    clear_entries(table);
    bitmap_zero(table->follows_call, FRAME_INSTRUCTIONS);
    table->flags = flags;
    table->frame = *where;
    table->next = frame->tables;
    frame->tables = table;
    return table;
}

bool code_cache_has(const Frame *frame)
{
    return frames[frame->ram_address >> FRAME_BITS];
}

void handset_code_translated(uint64_t ram_address, size_t length)
{
    if (frames) {
        unsigned offset = ram_address % FRAME_SIZE;
        unsigned end = MIN(offset + length, FRAME_SIZE);

        bitmap_set(protected_frame(ram_address)->translated, offset / 4,
                   DIV_ROUND_UP(end, 4) - offset / 4);
    }
}

/* While it is set, TCG deals with its own blocks. */
static bool dropping;

static void drop_frame(ram_addr_t first)
{
    CodeFrame *frame = protected_frame(first);

    /* Code slots may still lead to the tables. */
    for (CodeTable *table = frame->tables; table; table = table->next) {
        clear_entries(table);
    }
    g_clear_pointer(&frames[first >> FRAME_BITS], g_free);
    dropping = true;
    tb_invalidate_phys_range(first, first + FRAME_SIZE - 1);
    dropping = false;
    tlb_unprotect_code(first);
}

bool handset_code_written(uint64_t first, uint64_t last)
{
    if (!frames || dropping) {
        return false;
    }
    for (uint64_t page = first & -FRAME_SIZE; page <= last;
         page += FRAME_SIZE) {
        CodeFrame *frame = frames[page >> FRAME_BITS];
        size_t from = (MAX(first, page) - page) / 4;
        size_t end = MIN(last - page, FRAME_SIZE - 1) / 4 + 1;

        if (frame && (find_next_bit(frame->translated, end, from) < end ||
                      ++frame->harmless_writes > MOST_HARMLESS_WRITES)) {
            drop_frame(page);
        }
    }
    return true;
}
