/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A command's data in guest memory, as a list of segments. */

#include "qemu/osdep.h"
#include "hw/handset/observer.h"
#include "guest-buffer.h"

typedef struct Segment {
    uint64_t address;
    uint32_t length;
} Segment;

static bool guest_access(PCIDevice *pci, uint64_t address, void *data,
                         size_t length, bool is_write)
{
    MemTxAttrs only_ram = { .memory = true };

    return pci_dma_rw(pci, address, data, length,
                      is_write ? DMA_DIRECTION_FROM_DEVICE
                               : DMA_DIRECTION_TO_DEVICE,
                      only_ram) == MEMTX_OK;
}

bool guest_read(PCIDevice *pci, uint64_t address, void *data, size_t length)
{
    return guest_access(pci, address, data, length, false);
}

bool guest_write(PCIDevice *pci, uint64_t address, const void *data,
                 size_t length)
{
    return guest_access(pci, address, (void *)data, length, true);
}

void guest_buffer_init(GuestBuffer *buffer, PCIDevice *pci)
{
    *buffer = (GuestBuffer) {
        .pci = pci,
        .segments = g_array_new(false, false, sizeof(Segment)),
    };
}

void guest_buffer_clear(GuestBuffer *buffer)
{
    g_array_set_size(buffer->segments, 0);
    buffer->length = 0;
    buffer->segment = 0;
    buffer->offset = 0;
}

void guest_buffer_append(GuestBuffer *buffer, uint64_t address, uint32_t length)
{
    Segment segment = { .address = address, .length = length };

    g_array_append_val(buffer->segments, segment);
    buffer->length += length;
}

static bool guest_buffer_move(GuestBuffer *buffer, void *data, size_t length,
                              bool is_write)
{
    while (length && buffer->segment < buffer->segments->len) {
        const Segment *segment =
            &g_array_index(buffer->segments, Segment, buffer->segment);
        uint64_t address = segment->address + buffer->offset;
        size_t part = MIN(length, segment->length - buffer->offset);

        if (!guest_access(buffer->pci, address, data, part, is_write)) {
            return false;
        }
        handset_notify_dma(address, part, is_write);
        data += part;
        length -= part;
        buffer->offset += part;
        if (buffer->offset == segment->length) {
            buffer->segment++;
            buffer->offset = 0;
        }
    }
    return length == 0;
}

bool guest_buffer_read(GuestBuffer *buffer, void *data, size_t length)
{
    return guest_buffer_move(buffer, data, length, false);
}

bool guest_buffer_write(GuestBuffer *buffer, const void *data, size_t length)
{
    return guest_buffer_move(buffer, (void *)data, length, true);
}
