/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An SD host controller (SDHCI 3.00) with a command queue engine (CQHCI, in
 * JESD84-B51), and one Card.
 *
 * Data moves by ADMA2 only. The bus's speed is the flash model's, so the clock
 * and width that the driver chooses change no timing.
 */
#ifndef HW_HANDSET_STORAGE_MMC_H
#define HW_HANDSET_STORAGE_MMC_H

#include "hw/registerfields.h"
#include "card.h"

#define TYPE_HANDSET_MMC "handset-mmc"
OBJECT_DECLARE_SIMPLE_TYPE(HandsetMmc, HANDSET_MMC)

/* The standard's narrow registers are grouped here into words. */
REG32(ARGUMENT2, 0x00)
REG32(BLOCKS, 0x04)
    FIELD(BLOCKS, SIZE, 0, 12)
    FIELD(BLOCKS, COUNT, 16, 16)
REG32(ARGUMENT, 0x08)
REG32(COMMAND, 0x0c)
    FIELD(COMMAND, DMA, 0, 1)
    FIELD(COMMAND, AUTO, 2, 2)
    FIELD(COMMAND, READ, 4, 1)
    FIELD(COMMAND, MULTIPLE, 5, 1)
    FIELD(COMMAND, RESPONSE, 16, 2)
    FIELD(COMMAND, DATA, 21, 1)
    FIELD(COMMAND, INDEX, 24, 6)
REG32(RESPONSE, 0x10)
REG32(AUTO_RESPONSE, 0x1c)
REG32(PRESENT, 0x24)
    FIELD(PRESENT, DATA_INHIBIT, 1, 2)
    FIELD(PRESENT, CARD, 16, 4)
    FIELD(PRESENT, DATA0, 20, 1)
    FIELD(PRESENT, OTHER_LINES, 21, 4)
REG32(CONTROL, 0x28)
    FIELD(CONTROL, DMA, 3, 2)
    FIELD(CONTROL, POWER, 8, 1)
REG32(CLOCK, 0x2c)
    FIELD(CLOCK, ENABLE, 0, 1)
    FIELD(CLOCK, STABLE, 1, 1)
    FIELD(CLOCK, TIMEOUT, 16, 4)
    FIELD(CLOCK, RESET_ALL, 24, 1)
    FIELD(CLOCK, RESET_COMMAND, 25, 1)
    FIELD(CLOCK, RESET_DATA, 26, 1)
REG32(STATUS, 0x30)
    FIELD(STATUS, COMMAND_DONE, 0, 1)
    FIELD(STATUS, TRANSFER_DONE, 1, 1)
    FIELD(STATUS, READ_READY, 5, 1)
    FIELD(STATUS, QUEUE, 14, 1)
    FIELD(STATUS, ANY_ERROR, 15, 1)
    FIELD(STATUS, ERRORS, 16, 16)
    FIELD(STATUS, COMMAND_TIMEOUT, 16, 1)
    FIELD(STATUS, DATA_TIMEOUT, 20, 1)
    FIELD(STATUS, AUTO_COMMAND_ERROR, 24, 1)
    FIELD(STATUS, ADMA_ERROR, 25, 1)
REG32(STATUS_ENABLE, 0x34)
REG32(SIGNAL_ENABLE, 0x38)
REG32(CONTROL2, 0x3c)
    FIELD(CONTROL2, AUTO_COMMAND_TIMEOUT, 1, 1)
    FIELD(CONTROL2, WRITABLE, 16, 16)
    FIELD(CONTROL2, TUNE, 22, 1)
    FIELD(CONTROL2, TUNED, 23, 1)
REG32(CAPABILITIES, 0x40)
REG32(CAPABILITIES2, 0x44)
REG32(ADMA_LOW, 0x58)
REG32(ADMA_HIGH, 0x5c)
REG32(VERSION, 0xfc)

#define MMC_REGISTER_COUNT (R_VERSION + 1)
#define MMC_QUEUE_REGISTER_COUNT 24

typedef struct MmcQueue {
    uint32_t registers[MMC_QUEUE_REGISTER_COUNT];
    /* Each task with its doorbell rung is in one of these three sets. */
    uint32_t waiting;
    uint32_t running;
    /* Finished while the engine was halted */
    uint32_t unreported;
    /* No task starts while one of these is running. */
    uint32_t barriers;
    uint64_t rung_at[DISK_TAGS];
    uint64_t rings;
} MmcQueue;

struct HandsetMmc {
    /* The parent object */
    Disk disk;
    MemoryRegion mmio;
    MemoryRegion queue_mmio;
    Card card;
    MmcQueue queue;

    uint32_t registers[MMC_REGISTER_COUNT];
    /* A transfer or a busy signal has not ended. */
    bool awaiting_card;
    bool stop_when_done;
    QEMUTimer *data_timeout;
};

/* mmc-host.c */
void mmc_host_interrupt(HandsetMmc *mmc, uint32_t causes);
void mmc_host_update_irq(HandsetMmc *mmc);

/* mmc-command.c: commands that the driver sends itself */
void mmc_command_start(HandsetMmc *mmc);
void mmc_command_card_done(HandsetMmc *mmc, CardEnd end);
void mmc_command_time_out(void *opaque);
void mmc_command_forget(HandsetMmc *mmc);

/* mmc-adma.c */
bool mmc_adma_is_64_bit(const HandsetMmc *mmc);
/* Fills the Disk's buffer. False unless the table describes @length bytes. */
bool mmc_adma_gather(HandsetMmc *mmc, uint64_t table, uint32_t length);

/* mmc-queue.c */
extern const MemoryRegionOps mmc_queue_ops;
extern const VMStateDescription mmc_queue_vmstate;
void mmc_queue_reset(HandsetMmc *mmc);
bool mmc_queue_wants_interrupt(const HandsetMmc *mmc);

/* mmc-task.c */
void mmc_task_done(HandsetMmc *mmc, unsigned tag, CardEnd end);
void mmc_task_card_done(HandsetMmc *mmc, CardEnd end);

#endif
