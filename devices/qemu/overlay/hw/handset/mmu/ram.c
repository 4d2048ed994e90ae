/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds the guest's RAM without QEMU's memory map, and knows which cores may
 * write to a frame without leaving their soft TLBs.
 */
#include "qemu/osdep.h"
#include "qemu/rcu.h"
#include "exec/address-spaces.h"
#include "exec/memory.h"
#include "mmu.h"

/* DRAM and PCM, and room to spare */
#define MAX_BANKS 4

typedef struct Bank {
    hwaddr physical;
    uint64_t size;
    Frame first;
} Bank;

static Bank banks[MAX_BANKS];
static Bank *banks_end = banks;
static size_t frame_count;
/* For each frame, a bit for each core */
static uint16_t *writers;

static bool add_bank(Int128 start, Int128 length, const MemoryRegion *region,
                     hwaddr offset, void *opaque)
{
    if (region->ram && !region->readonly) {
        *banks_end++ = (Bank) {
            .physical = int128_get64(start),
            .size = int128_get64(length),
            .first.host = qemu_ram_get_host_addr(region->ram_block) + offset,
            .first.ram_address = qemu_ram_get_offset(region->ram_block) +
                                 offset,
        };
    }
    return banks_end == banks + MAX_BANKS;
}

static int count_frames(RAMBlock *block, void *opaque)
{
    ram_addr_t end = qemu_ram_get_offset(block) +
                     qemu_ram_get_max_length(block);

    frame_count = MAX(frame_count, DIV_ROUND_UP(end, FRAME_SIZE));
    return 0;
}

void ram_init(void)
{
    RCU_READ_LOCK_GUARD();

    flatview_for_each_range(address_space_to_flatview(&address_space_memory),
                            add_bank, NULL);
    qemu_ram_foreach_block(count_frames, NULL);
    writers = g_new0(uint16_t, frame_count);
}

size_t ram_frame_count(void)
{
    return frame_count;
}

bool ram_find(hwaddr physical, Frame *frame)
{
    for (const Bank *bank = banks; bank < banks_end; bank++) {
        uint64_t offset = physical - bank->physical;

        if (offset < bank->size) {
            frame->host = bank->first.host + offset;
            frame->ram_address = bank->first.ram_address + offset;
            return true;
        }
    }
    return false;
}

void ram_note_writer(CPUState *cpu, const Frame *frame)
{
    writers[frame->ram_address >> FRAME_BITS] |= 1 << cpu->cpu_index;
}

/* TCG would search every soft TLB of every core, for each new page of code. */
bool handset_tlb_reset_dirty(CPUState *cpu, uintptr_t host, size_t length)
{
    for (const Bank *bank = banks; bank < banks_end; bank++) {
        uint64_t offset = host - (uintptr_t)bank->first.host;
        uint16_t *cores;

        if (offset >= bank->size || length != FRAME_SIZE) {
            continue;
        }
        cores = &writers[(bank->first.ram_address + offset) >> FRAME_BITS];
        if (*cores & (1 << cpu->cpu_index)) {
            *cores &= ~(1 << cpu->cpu_index);
            model_drop_copies_of(cpu, bank->physical + offset);
        }
        return mmu_is_on(cpu);
    }
    return false;
}
