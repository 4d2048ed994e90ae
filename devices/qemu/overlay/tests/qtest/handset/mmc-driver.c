/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Just enough of an MMC driver for the tests. */

#include "qemu/osdep.h"
#include "mmc-driver.h"

#define SDHCI_BLOCKS 0x04
#define SDHCI_ARGUMENT 0x08
#define SDHCI_COMMAND 0x0c
#define SDHCI_CONTROL 0x28
#define SDHCI_POWER_AND_ADMA64 0x0f18
#define SDHCI_CLOCK 0x2c
#define SDHCI_RESET_ALL BIT(24)
#define SDHCI_STATUS_ENABLE 0x34
#define SDHCI_SIGNAL_ENABLE 0x38
#define SDHCI_ADMA 0x58
#define CQHCI_CONFIG (CQHCI + 0x08)
#define CQHCI_STATUS_ENABLE (CQHCI + 0x14)
#define CQHCI_SIGNAL_ENABLE (CQHCI + 0x18)
#define CQHCI_LIST (CQHCI + 0x20)

#define TASK_LIST DESCRIPTOR_MEMORY
#define TABLE(tag) (DESCRIPTOR_MEMORY + ((tag) + 1) * KiB)
#define SEGMENT_SIZE (6 * KiB)
#define ADMA_SIZE 12
#define ADMA_TRANSFER 0x21
#define ADMA_LINK 0x31
#define ADMA_END 0x02
#define TASK_VALID 0x2f
#define HIGH_CAPACITY_AT_3V3 0x40300000

uint32_t mmc_command(Machine *machine, uint8_t index, uint32_t argument,
                     MmcFlags flags)
{
    machine_write(machine, SDHCI_STATUS, UINT32_MAX);
    machine_write(machine, SDHCI_ARGUMENT, argument);
    machine_write(machine, SDHCI_COMMAND, index << 24 | flags);
    return machine_read(machine, SDHCI_STATUS) & SDHCI_COMMAND_DONE
           ? machine_read(machine, SDHCI_RESPONSE) : 0;
}

void mmc_restart_host(Machine *machine)
{
    machine_write(machine, SDHCI_CLOCK, SDHCI_RESET_ALL);
    machine_write(machine, SDHCI_CONTROL, SDHCI_POWER_AND_ADMA64);
    machine_write(machine, SDHCI_STATUS_ENABLE, UINT32_MAX);
    machine_write(machine, SDHCI_SIGNAL_ENABLE, ~(uint32_t)SDHCI_COMMAND_DONE);
}

void mmc_enable(Machine *machine, bool is_sd)
{
    mmc_restart_host(machine);
    mmc_command(machine, 0, 0, MMC_SILENT);
    if (is_sd) {
        g_assert_cmphex(mmc_command(machine, 8, 0x1aa, MMC_SHORT), ==, 0x1aa);
        mmc_command(machine, 55, 0, MMC_SHORT);
    }
    g_assert_cmphex(mmc_command(machine, is_sd ? 41 : 1, HIGH_CAPACITY_AT_3V3,
                                MMC_SHORT) >> 30, ==, 3);
    mmc_command(machine, 2, 0, MMC_LONG);
    mmc_command(machine, 3, CARD_ADDRESS, MMC_SHORT);
    g_assert_true(mmc_command(machine, 7, CARD_ADDRESS, MMC_SHORT));
}

Machine *mmc_start(const char *interface, const char *settings)
{
    Machine *machine = machine_start(interface, settings);

    mmc_enable(machine, g_str_equal(interface, "sd"));
    return machine;
}

static void mmc_write_table(Machine *machine, unsigned tag, uint32_t length)
{
    uint8_t table[DIV_ROUND_UP(DATA_SIZE, SEGMENT_SIZE)][ADMA_SIZE] = { };
    unsigned count = DIV_ROUND_UP(length, SEGMENT_SIZE);

    for (unsigned i = 0; i < count; i++) {
        table[i][0] = ADMA_TRANSFER | (i + 1 == count ? ADMA_END : 0);
        stw_le_p(table[i] + 2, MIN(length - i * SEGMENT_SIZE, SEGMENT_SIZE));
        stq_le_p(table[i] + 4, DATA_MEMORY(tag) + i * SEGMENT_SIZE);
    }
    qtest_memwrite(machine->qts, TABLE(tag), table, count * ADMA_SIZE);
}

void mmc_prepare_data(Machine *machine, uint32_t length)
{
    mmc_write_table(machine, 0, length);
    machine_write(machine, SDHCI_ADMA, (uint32_t)TABLE(0));
    machine_write(machine, SDHCI_ADMA + 4, TABLE(0) >> 32);
    machine_write(machine, SDHCI_BLOCKS,
                  DIV_ROUND_UP(length, SECTOR) << 16 | MIN(length, SECTOR));
}

uint32_t mmc_submit_io(Machine *machine, MmcFlags flags, uint32_t sector,
                       uint32_t count)
{
    bool reads = (flags & MMC_READS) == MMC_READS;

    if (!(flags & MMC_AUTO_STOP)) {
        mmc_command(machine, 23, count, MMC_SHORT);
    }
    mmc_prepare_data(machine, (uint16_t)count * SECTOR);
    return mmc_command(machine, reads ? 18 : 25, sector, flags);
}

int64_t mmc_await(Machine *machine)
{
    return machine_await(machine, SDHCI_STATUS, SDHCI_TRANSFER_DONE, true);
}

void mmc_read_register(Machine *machine, uint8_t index, uint32_t argument,
                       void *data, uint32_t length)
{
    mmc_prepare_data(machine, length);
    mmc_command(machine, index, argument, MMC_READS);
    mmc_await(machine);
    qtest_memread(machine->qts, DATA_MEMORY(0), data, length);
}

void mmc_enable_queue(Machine *machine)
{
    mmc_command(machine, 6, EMMC_QUEUE_ON, MMC_BUSY);
    machine_write(machine, SDHCI_STATUS, UINT32_MAX);
    machine_write(machine, CQHCI_LIST, (uint32_t)TASK_LIST);
    machine_write(machine, CQHCI_LIST + 4, TASK_LIST >> 32);
    machine_write(machine, CQHCI_STATUS_ENABLE, UINT32_MAX);
    machine_write(machine, CQHCI_SIGNAL_ENABLE, UINT32_MAX);
    /* Enabled, with long descriptors and direct commands */
    machine_write(machine, CQHCI_CONFIG, 0x1101);
}

void mmc_submit_task(Machine *machine, unsigned tag, uint32_t flags,
                     uint32_t sector, uint16_t count)
{
    uint8_t slot[32] = { [16] = ADMA_LINK };

    stl_le_p(slot, TASK_VALID | flags | count << 16);
    stl_le_p(slot + 4, sector);
    stq_le_p(slot + 20, TABLE(tag));
    mmc_write_table(machine, tag, count * SECTOR);
    qtest_memwrite(machine->qts, TASK_LIST + tag * sizeof(slot), slot,
                   sizeof(slot));
    machine_write(machine, CQHCI_DOORBELL, BIT(tag));
}
