/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Just enough of an MMC driver for the tests. A tag's data is DATA_MEMORY. */
#ifndef TESTS_HANDSET_MMC_DRIVER_H
#define TESTS_HANDSET_MMC_DRIVER_H

#include "machine.h"

#define SECTOR 512

#define SDHCI_RESPONSE 0x10
#define SDHCI_STATUS 0x30
#define SDHCI_COMMAND_DONE BIT(0)
#define SDHCI_TRANSFER_DONE BIT(1)
#define SDHCI_COMMAND_TIMEOUT BIT(16)
#define SDHCI_DATA_TIMEOUT BIT(20)
#define SDHCI_ADMA_ERROR BIT(25)

#define CQHCI 0x200
#define CQHCI_CONTROL (CQHCI + 0x0c)
#define CQHCI_HALT BIT(0)
#define CQHCI_CLEAR_ALL BIT(8)
#define CQHCI_STATUS (CQHCI + 0x10)
#define CQHCI_RESPONSE_ERROR BIT(2)
#define CQHCI_DOORBELL (CQHCI + 0x28)
#define CQHCI_COMPLETED (CQHCI + 0x2c)
#define CQHCI_ERROR_INFO (CQHCI + 0x54)
#define CQHCI_RESPONSE (CQHCI + 0x5c)

#define TASK_READ BIT(12)
#define TASK_BARRIER BIT(14)
#define TASK_RELIABLE BIT(15)
#define TASK_DIRECT 31

#define CARD_ADDRESS (1 << 16)
#define CARD_RELIABLE BIT(31)
#define CARD_OUT_OF_RANGE BIT(31)
#define CARD_ERASE_SEQUENCE_ERROR BIT(28)
#define CARD_WRITE_PROTECTED BIT(26)
#define CARD_UNCORRECTABLE BIT(21)
#define CARD_ERASE_SKIPPED BIT(15)
#define CARD_ERASE_RESET BIT(13)
#define CARD_SWITCH_ERROR BIT(7)
#define CARD_STATE(status) extract32(status, 9, 4)
#define CARD_TRANSFER 4
#define CARD_SENDING 5

#define EMMC_SWITCH(index, value) (3 << 24 | (index) << 16 | (value) << 8)
#define EMMC_QUEUE_ON EMMC_SWITCH(15, 1)
#define EMMC_FLUSH EMMC_SWITCH(32, 1)
#define EMMC_CACHE_ON EMMC_SWITCH(33, 1)

/* The low half of the command register, and the transfer mode */
typedef enum MmcFlags {
    MMC_SILENT = 0,
    MMC_LONG = 1 << 16,
    MMC_SHORT = 2 << 16,
    MMC_BUSY = 3 << 16,
    MMC_WRITES = MMC_SHORT | 1 << 21 | 0x23,
    MMC_READS = MMC_WRITES | 0x10,
    MMC_AUTO_STOP = 0x04,
} MmcFlags;

void mmc_restart_host(Machine *machine);
/* Resets the host and takes the card to the transfer state. */
void mmc_enable(Machine *machine, bool is_sd);
Machine *mmc_start(const char *interface, const char *settings);

/* Returns the first word of the response, or 0 if there was none. */
uint32_t mmc_command(Machine *machine, uint8_t index, uint32_t argument,
                     MmcFlags flags);
/* Describes the data of the next command, which is at DATA_MEMORY(0). */
void mmc_prepare_data(Machine *machine, uint32_t length);
/* @count may have CARD_RELIABLE set. */
uint32_t mmc_submit_io(Machine *machine, MmcFlags flags, uint32_t sector,
                       uint32_t count);
/* Waits for the end of the data or of the busy signal. Returns the time. */
int64_t mmc_await(Machine *machine);
void mmc_read_register(Machine *machine, uint8_t index, uint32_t argument,
                       void *data, uint32_t length);

void mmc_enable_queue(Machine *machine);
/* For TASK_DIRECT, @sector is the argument and @count is the command. */
void mmc_submit_task(Machine *machine, unsigned tag, uint32_t flags,
                     uint32_t sector, uint16_t count);

#endif
