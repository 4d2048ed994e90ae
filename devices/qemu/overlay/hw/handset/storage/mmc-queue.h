/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registers of the command queue engine (CQHCI). */
#ifndef HW_HANDSET_STORAGE_MMC_QUEUE_H
#define HW_HANDSET_STORAGE_MMC_QUEUE_H

#include "mmc.h"

REG32(CQVER, 0x00)
REG32(CQCFG, 0x08)
    FIELD(CQCFG, ENABLE, 0, 1)
    FIELD(CQCFG, LONG_TASKS, 8, 1)
    FIELD(CQCFG, DIRECT_COMMANDS, 12, 1)
REG32(CQCTL, 0x0c)
    FIELD(CQCTL, HALT, 0, 1)
    FIELD(CQCTL, CLEAR_ALL, 8, 1)
REG32(CQIS, 0x10)
    FIELD(CQIS, HALTED, 0, 1)
    FIELD(CQIS, COMPLETED, 1, 1)
    FIELD(CQIS, RESPONSE_ERROR, 2, 1)
    FIELD(CQIS, CLEARED, 3, 1)
REG32(CQISTE, 0x14)
REG32(CQISGE, 0x18)
REG32(CQIC, 0x1c)
REG32(CQTDLBA, 0x20)
REG32(CQTDLBAU, 0x24)
REG32(CQTDBR, 0x28)
REG32(CQTCN, 0x2c)
REG32(CQDPT, 0x34)
REG32(CQTCLR, 0x38)
REG32(CQSSC1, 0x40)
REG32(CQSSC2, 0x44)
REG32(CQCRDCT, 0x48)
REG32(CQRMEM, 0x50)
REG32(CQTERRI, 0x54)
    FIELD(CQTERRI, COMMAND, 0, 6)
    FIELD(CQTERRI, TASK, 8, 5)
    FIELD(CQTERRI, VALID, 15, 1)
REG32(CQCRI, 0x58)
REG32(CQCRA, 0x5c)

/* mmc-queue.c */
void mmc_queue_interrupt(HandsetMmc *mmc, uint32_t causes);

/* mmc-task.c: reports the finished tasks, and starts those that may start */
void mmc_task_advance(HandsetMmc *mmc);

#endif
