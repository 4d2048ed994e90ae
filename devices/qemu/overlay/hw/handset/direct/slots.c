/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The soft TLB and the jump cache of direct code. Both hold copies from the
 * modelled TLB, a page to a slot.
 */
#include "qemu/osdep.h"
#include "qemu/madvise.h"
#include "qemu/units.h"
#include "direct.h"

#define LARGEST_ACCESS 64

Slots *running_slots;
static Slots *all_slots;

static size_t data_count(void)
{
    return 1 << speed_settings.soft_tlb_bits;
}

static size_t code_count(void)
{
    return 1 << speed_settings.jump_cache_bits;
}

static size_t bytes_per_mode(void)
{
    return code_count() * sizeof(CodeSlot) + data_count() * sizeof(DataSlot);
}

int32_t slots_code_offset(void)
{
    return -(code_count() * sizeof(CodeSlot));
}

int32_t slots_user_offset(int mode)
{
    return -(mode * bytes_per_mode());
}

/* An empty slot names a page that belongs in another. */
static vaddr no_page(size_t index)
{
    return index ? 0 : FRAME_SIZE;
}

void slots_init(void)
{
    size_t count = 0, size;
    uint8_t *memory;
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        count += MODE_COUNT;
    }
    all_slots = g_new0(Slots, count);
    size = ROUND_UP(count * bytes_per_mode(), 2 * MiB);
    memory = qemu_anon_ram_alloc(size, NULL, false, false);
    assert(memory);
    qemu_madvise(memory, size, QEMU_MADV_HUGEPAGE);
    for (size_t i = 0; i < count; i++, memory += bytes_per_mode()) {
        Slots *slots = &all_slots[i];

        slots->cpu = qemu_get_cpu(i / MODE_COUNT);
        slots->mode = i % MODE_COUNT;
        slots->code = (CodeSlot *)memory;
        slots->data = (DataSlot *)(memory - slots_code_offset());
        slots->code->page = no_page(0);
        slots->data->readable_page = slots->data->writable_page = no_page(0);
    }
}

Slots *slots_of(CPUState *cpu, int mode)
{
    return &all_slots[cpu->cpu_index * MODE_COUNT + mode];
}

CodeSlot *slots_code_for(Slots *slots, vaddr pc)
{
    return &slots->code[(pc >> FRAME_BITS) & (code_count() - 1)];
}

void slots_clear_code(Slots *slots)
{
    memset(slots->code, 0, code_count() * sizeof(CodeSlot));
    slots->code->page = no_page(0);
}

static size_t data_index(vaddr address)
{
    return (address >> FRAME_BITS) & (data_count() - 1);
}

void direct_copies_drop(CPUState *cpu, vaddr frame, unsigned copies)
{
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        if (copies & COPY_DIRECT_DATA(mode)) {
            DataSlot *slot = &slots_of(cpu, mode)->data[data_index(frame)];

            if (same_frame(slot->readable_page, frame)) {
                slot->readable_page = no_page(data_index(frame));
                slot->writable_page = slot->readable_page;
            }
        }
        if (copies & COPY_DIRECT_CODE(mode)) {
            Slots *slots = slots_of(cpu, mode);
            CodeSlot *slot = slots_code_for(slots, frame);

            if (slot->page == frame) {
                slot->page = no_page(slot - slots->code);
            }
        }
    }
}

/* Gives the host's address, unless the access is for TCG. */
static uint8_t *fill(Slots *slots, vaddr address, MMUAccessType access)
{
    TlbEntry *entry = model_translate(slots->cpu, address, slots->mode, access);
    size_t index = data_index(address);
    DataSlot *slot = &slots->data[index];
    vaddr page = address & -FRAME_SIZE;
    bool writable;
    Frame frame;

    if (!entry || entry->device ||
        !ram_find(entry_physical(entry, page), &frame)) {
        return NULL;
    }
    writable = (entry_permissions(entry, slots->mode) & PAGE_WRITE) &&
               !code_cache_has(&frame);
    slot->readable_page = page;
    slot->writable_page = writable ? page : no_page(index);
    slot->host = frame.host;
    model_note_copy(entry, address, COPY_DIRECT_DATA(slots->mode));
    if (writable) {
        ram_note_writer(slots->cpu, &frame);
    } else if (access == MMU_DATA_STORE) {
        return NULL;
    }
    return frame.host + (address - page);
}

static void *read_across_pages(Slots *slots, vaddr address, size_t size)
{
    static uint8_t joined[LARGEST_ACCESS];
    size_t first_size = FRAME_SIZE - address % FRAME_SIZE;
    uint8_t *first = fill(slots, address, MMU_DATA_LOAD);
    uint8_t *second = first ? fill(slots, address + first_size, MMU_DATA_LOAD)
                            : NULL;

    if (!second) {
        return NULL;
    }
    memcpy(joined, first, first_size);
    memcpy(joined + first_size, second, size - first_size);
    return joined;
}

void *slots_fill_data(uint64_t from_tag, uint32_t slot_offset,
                      const Exit *exit)
{
    bool write = exit->kind == EXIT_WRITE || exit->kind == EXIT_WRITE_AS_USER;
    Slots *slots = exit->kind >= EXIT_READ_AS_USER
                   ? running_slots - running_slots->mode : running_slots;
    const DataSlot *slot = &slots->data[slot_offset / sizeof(DataSlot)];
    vaddr address = from_tag +
                    (write ? slot->writable_page : slot->readable_page);

    if (address % FRAME_SIZE + exit->access_size <= FRAME_SIZE) {
        return fill(slots, address, write ? MMU_DATA_STORE : MMU_DATA_LOAD);
    }
    return write ? NULL : read_across_pages(slots, address, exit->access_size);
}
