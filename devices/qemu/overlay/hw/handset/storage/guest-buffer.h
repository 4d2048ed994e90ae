/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A command's data in guest memory, as a list of segments.
 *
 * All DMA is confined to RAM, so that a guest cannot aim a device at registers.
 */
#ifndef HW_HANDSET_STORAGE_GUEST_BUFFER_H
#define HW_HANDSET_STORAGE_GUEST_BUFFER_H

#include "hw/pci/pci_device.h"

typedef struct GuestBuffer {
    PCIDevice *pci;
    GArray *segments;
    uint64_t length;
    /* Where the next transfer starts */
    guint segment;
    uint32_t offset;
} GuestBuffer;

/* For descriptors, which observers do not hear of. False on a bus error. */
bool guest_read(PCIDevice *pci, uint64_t address, void *data, size_t length);
bool guest_write(PCIDevice *pci, uint64_t address, const void *data,
                 size_t length);

void guest_buffer_init(GuestBuffer *buffer, PCIDevice *pci);
void guest_buffer_clear(GuestBuffer *buffer);
void guest_buffer_append(GuestBuffer *buffer, uint64_t address,
                         uint32_t length);

/* Each moves the next @length bytes. False on a bus error or past the end. */
bool guest_buffer_read(GuestBuffer *buffer, void *data, size_t length);
bool guest_buffer_write(GuestBuffer *buffer, const void *data, size_t length);

#endif
