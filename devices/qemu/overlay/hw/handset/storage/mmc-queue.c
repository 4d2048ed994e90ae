/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registers of the command queue engine (CQHCI). */

#include "qemu/osdep.h"
#include "migration/vmstate.h"
#include "mmc-queue.h"

#define MMC_QUEUE_VERSION 0x510
/* Every error bit of the card's status */
#define MMC_QUEUE_DEFAULT_ERROR_MASK 0xfdf9a080

bool mmc_queue_wants_interrupt(const HandsetMmc *mmc)
{
    return mmc->queue.registers[R_CQIS] & mmc->queue.registers[R_CQISGE];
}

void mmc_queue_interrupt(HandsetMmc *mmc, uint32_t causes)
{
    mmc->queue.registers[R_CQIS] |= causes & mmc->queue.registers[R_CQISTE];
    mmc_host_update_irq(mmc);
}

/* A notification left behind would complete the next task with its tag. */
static void mmc_queue_clear(HandsetMmc *mmc, uint32_t tags)
{
    MmcQueue *queue = &mmc->queue;

    card_drop_tasks(&mmc->card, tags);
    queue->waiting &= ~tags;
    queue->running &= ~tags;
    queue->unreported &= ~tags;
    queue->registers[R_CQTCN] &= ~tags;
}

void mmc_queue_reset(HandsetMmc *mmc)
{
    mmc_queue_clear(mmc, UINT32_MAX);
    mmc->queue = (MmcQueue) {
        .registers[R_CQVER] = MMC_QUEUE_VERSION,
        .registers[R_CQRMEM] = MMC_QUEUE_DEFAULT_ERROR_MASK,
    };
}

static uint32_t mmc_queue_doorbell(const MmcQueue *queue)
{
    return queue->waiting | queue->running | queue->unreported;
}

static void mmc_queue_ring(MmcQueue *queue, uint32_t tags)
{
    if (!ARRAY_FIELD_EX32(queue->registers, CQCFG, ENABLE)) {
        return;
    }
    for (tags &= ~mmc_queue_doorbell(queue); tags; tags &= tags - 1) {
        queue->waiting |= BIT(ctz32(tags));
        queue->rung_at[ctz32(tags)] = ++queue->rings;
    }
}

static void mmc_queue_control(HandsetMmc *mmc, uint32_t value)
{
    bool was_halted = ARRAY_FIELD_EX32(mmc->queue.registers, CQCTL, HALT);

    mmc->queue.registers[R_CQCTL] = value & R_CQCTL_HALT_MASK;
    if (!was_halted && (value & R_CQCTL_HALT_MASK)) {
        mmc_queue_interrupt(mmc, R_CQIS_HALTED_MASK);
    }
    if (was_halted && (value & R_CQCTL_CLEAR_ALL_MASK)) {
        mmc_queue_clear(mmc, UINT32_MAX);
        mmc_queue_interrupt(mmc, R_CQIS_CLEARED_MASK);
    }
}

static void mmc_queue_write(void *opaque, hwaddr address, uint64_t value,
                            unsigned size)
{
    HandsetMmc *mmc = opaque;
    uint32_t *registers = mmc->queue.registers;

    switch (address) {
    case A_CQCFG:
        registers[R_CQCFG] = value;
        if (!(value & R_CQCFG_ENABLE_MASK)) {
            mmc_queue_clear(mmc, UINT32_MAX);
        }
        break;
    case A_CQCTL:
        mmc_queue_control(mmc, value);
        break;
    case A_CQIS:
    case A_CQTCN:
        registers[address / 4] &= ~value;
        break;
    case A_CQTDBR:
        mmc_queue_ring(&mmc->queue, value);
        break;
    case A_CQTCLR:
        if (ARRAY_FIELD_EX32(registers, CQCTL, HALT)) {
            mmc_queue_clear(mmc, value);
            mmc_queue_interrupt(mmc, R_CQIS_CLEARED_MASK);
        }
        break;
    case A_CQISTE ... A_CQTDLBAU:
    case A_CQSSC1 ... A_CQSSC2:
    case A_CQRMEM:
        registers[address / 4] = value;
        break;
    }
    mmc_task_advance(mmc);
    mmc_host_update_irq(mmc);
}

static uint64_t mmc_queue_read(void *opaque, hwaddr address, unsigned size)
{
    HandsetMmc *mmc = opaque;

    switch (address) {
    case A_CQTDBR:
        return mmc_queue_doorbell(&mmc->queue);
    case A_CQDPT:
        return mmc->card.tasks;
    default:
        return mmc->queue.registers[address / 4];
    }
}

const MemoryRegionOps mmc_queue_ops = {
    .read = mmc_queue_read,
    .write = mmc_queue_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

const VMStateDescription mmc_queue_vmstate = {
    .name = TYPE_HANDSET_MMC "/queue",
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32_ARRAY(registers, MmcQueue, MMC_QUEUE_REGISTER_COUNT),
        VMSTATE_UINT32(waiting, MmcQueue),
        VMSTATE_UINT32(running, MmcQueue),
        VMSTATE_UINT32(unreported, MmcQueue),
        VMSTATE_UINT32(barriers, MmcQueue),
        VMSTATE_UINT64_ARRAY(rung_at, MmcQueue, DISK_TAGS),
        VMSTATE_UINT64(rings, MmcQueue),
        VMSTATE_END_OF_LIST()
    },
};
