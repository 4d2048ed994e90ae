/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ADMA2 descriptor tables (SDHCI 3.00). */

#include "qemu/osdep.h"
#include "mmc.h"

#define ADMA_SELECT_32_BIT 2
#define ADMA_SELECT_64_BIT 3
#define ADMA_VALID BIT(0)
#define ADMA_END BIT(1)
#define ADMA_ACTION_TRANSFER 2
#define ADMA_ACTION_LINK 3
/* Far more than any driver uses. It ends a table that links to itself. */
#define ADMA_MAX_DESCRIPTORS 4096

bool mmc_adma_is_64_bit(const HandsetMmc *mmc)
{
    return ARRAY_FIELD_EX32(mmc->registers, CONTROL, DMA) == ADMA_SELECT_64_BIT;
}

bool mmc_adma_gather(HandsetMmc *mmc, uint64_t table, uint32_t length)
{
    GuestBuffer *buffer = &mmc->disk.buffer;
    size_t size = mmc_adma_is_64_bit(mmc) ? 12 : 8;

    guest_buffer_clear(buffer);
    if (ARRAY_FIELD_EX32(mmc->registers, CONTROL, DMA) < ADMA_SELECT_32_BIT) {
        return false;
    }
    for (int i = 0; i < ADMA_MAX_DESCRIPTORS; i++) {
        uint8_t descriptor[12] = { };
        unsigned action;

        if (!guest_read(PCI_DEVICE(mmc), table, descriptor, size) ||
            !(descriptor[0] & ADMA_VALID)) {
            return false;
        }
        action = extract8(descriptor[0], 4, 2);
        if (action == ADMA_ACTION_TRANSFER) {
            guest_buffer_append(buffer, ldq_le_p(descriptor + 4),
                                lduw_le_p(descriptor + 2) ?: 64 * KiB);
        }
        if (descriptor[0] & ADMA_END) {
            return buffer->length == length;
        }
        table = action == ADMA_ACTION_LINK ? ldq_le_p(descriptor + 4)
                                           : table + size;
    }
    return false;
}
