/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The tasks of the command queue engine (CQHCI).
 *
 * The exchange of CMD44 to CMD47 between engine and card is not played out: a
 * task goes straight to the flash model, whose link and firmware costs cover
 * it. A task that fails stays running until the driver clears it.
 */

#include "qemu/osdep.h"
#include "mmc-queue.h"

#define TASK_DIRECT_TAG 31
#define TASK_ACTION 5
#define TASK_QUEUE_COMMAND 44

FIELD(TASK, VALID, 0, 1)
FIELD(TASK, ACTION, 3, 3)
FIELD(TASK, FORCED_PROGRAMMING, 6, 1)
FIELD(TASK, READ, 12, 1)
FIELD(TASK, BARRIER, 14, 1)
FIELD(TASK, RELIABLE_WRITE, 15, 1)
FIELD(TASK, SECTORS, 16, 16)
FIELD(TASK, COMMAND, 16, 6)
FIELD(TASK, ARGUMENT, 32, 32)

static bool mmc_task_is_direct(const HandsetMmc *mmc, unsigned tag)
{
    return tag == TASK_DIRECT_TAG &&
           ARRAY_FIELD_EX32(mmc->queue.registers, CQCFG, DIRECT_COMMANDS);
}

static unsigned mmc_task_descriptor_size(const HandsetMmc *mmc)
{
    return ARRAY_FIELD_EX32(mmc->queue.registers, CQCFG, LONG_TASKS) ? 16 : 8;
}

/* A slot holds the task's descriptor, and then the start of its ADMA table. */
static uint64_t mmc_task_address(const HandsetMmc *mmc, unsigned tag)
{
    unsigned slot_size =
        mmc_task_descriptor_size(mmc) + (mmc_adma_is_64_bit(mmc) ? 16 : 8);

    return deposit64(mmc->queue.registers[R_CQTDLBA], 32, 32,
                     mmc->queue.registers[R_CQTDLBAU]) + tag * slot_size;
}

static void mmc_task_blame(HandsetMmc *mmc, unsigned tag, uint8_t index)
{
    uint32_t *registers = mmc->queue.registers;

    registers[R_CQTERRI] = R_CQTERRI_VALID_MASK;
    ARRAY_FIELD_DP32(registers, CQTERRI, COMMAND, index);
    ARRAY_FIELD_DP32(registers, CQTERRI, TASK, tag);
}

/* For errors that the host controller reports, rather than the engine */
static void mmc_task_fail(HandsetMmc *mmc, unsigned tag, uint8_t index,
                          uint32_t cause)
{
    mmc_task_blame(mmc, tag, index);
    mmc_host_interrupt(mmc, cause);
}

static bool mmc_task_check_response(HandsetMmc *mmc, unsigned tag,
                                    uint8_t index, uint32_t status)
{
    uint32_t *registers = mmc->queue.registers;

    registers[R_CQCRI] = index;
    registers[R_CQCRA] = status;
    if (status & registers[R_CQRMEM]) {
        mmc_task_blame(mmc, tag, index);
        mmc_queue_interrupt(mmc, R_CQIS_RESPONSE_ERROR_MASK);
        return false;
    }
    return true;
}

static void mmc_task_finish(HandsetMmc *mmc, unsigned tag)
{
    mmc->queue.running &= ~BIT(tag);
    mmc->queue.unreported |= BIT(tag);
}

static void mmc_task_start_direct(HandsetMmc *mmc, unsigned tag, uint64_t task)
{
    CardCommand command = {
        .index = FIELD_EX64(task, TASK, COMMAND),
        .argument = FIELD_EX64(task, TASK, ARGUMENT),
    };

    if (!card_run(&mmc->card, &command)) {
        mmc_task_fail(mmc, tag, command.index, R_STATUS_COMMAND_TIMEOUT_MASK);
        return;
    }
    mmc->queue.registers[R_CQCRDCT] = command.response[0];
    if (mmc_task_check_response(mmc, tag, command.index, command.response[0]) &&
        !mmc->card.busy) {
        mmc_task_finish(mmc, tag);
    }
}

static void mmc_task_start_transfer(HandsetMmc *mmc, unsigned tag,
                                    uint64_t task)
{
    Card *card = &mmc->card;
    uint32_t sector = FIELD_EX64(task, TASK, ARGUMENT);
    uint32_t count = FIELD_EX64(task, TASK, SECTORS);
    uint64_t table = mmc_task_address(mmc, tag) + mmc_task_descriptor_size(mmc);
    bool durable =
        task & (R_TASK_FORCED_PROGRAMMING_MASK | R_TASK_RELIABLE_WRITE_MASK);

    if (!card->queue_enabled || card->state != CARD_TRANSFER || count == 0 ||
        tag >= card->disk->geometry.queue_depth) {
        card_refuse(card);
        mmc_task_fail(mmc, tag, TASK_QUEUE_COMMAND,
                      R_STATUS_COMMAND_TIMEOUT_MASK);
    } else if (!card_holds(card, sector, count)) {
        mmc_task_check_response(mmc, tag, TASK_QUEUE_COMMAND,
                                card_take_status(card) | CARD_OUT_OF_RANGE);
    } else if (mmc_adma_gather(mmc, table, count * CARD_SECTOR_SIZE) &&
               card_move(card, tag, sector, count,
                         !FIELD_EX64(task, TASK, READ),
                         durable) == CARD_DATA_MOVED) {
        card->tasks |= BIT(tag);
    } else {
        mmc_task_fail(mmc, tag, TASK_QUEUE_COMMAND, R_STATUS_ADMA_ERROR_MASK);
    }
}

static unsigned mmc_task_oldest_waiting(const MmcQueue *queue)
{
    unsigned oldest = ctz32(queue->waiting);

    for (uint32_t tags = queue->waiting; tags; tags &= tags - 1) {
        if (queue->rung_at[ctz32(tags)] < queue->rung_at[oldest]) {
            oldest = ctz32(tags);
        }
    }
    return oldest;
}

/* False if the task is a barrier, and others are still running */
static bool mmc_task_start(HandsetMmc *mmc, unsigned tag)
{
    MmcQueue *queue = &mmc->queue;
    uint64_t task = 0;
    bool fetched = guest_read(PCI_DEVICE(mmc), mmc_task_address(mmc, tag),
                              &task, sizeof(task));

    le64_to_cpus(&task);
    if (FIELD_EX64(task, TASK, BARRIER) && queue->running) {
        return false;
    }
    queue->waiting &= ~BIT(tag);
    queue->running |= BIT(tag);
    queue->barriers =
        deposit32(queue->barriers, tag, 1, FIELD_EX64(task, TASK, BARRIER));
    if (!fetched || !FIELD_EX64(task, TASK, VALID) ||
        FIELD_EX64(task, TASK, ACTION) != TASK_ACTION) {
        mmc_task_fail(mmc, tag, 0, R_STATUS_ADMA_ERROR_MASK);
    } else if (mmc_task_is_direct(mmc, tag)) {
        mmc_task_start_direct(mmc, tag, task);
    } else {
        mmc_task_start_transfer(mmc, tag, task);
    }
    return true;
}

/* Coalescing may interrupt before its limits are reached, as here. */
void mmc_task_advance(HandsetMmc *mmc)
{
    MmcQueue *queue = &mmc->queue;

    if (ARRAY_FIELD_EX32(queue->registers, CQCTL, HALT)) {
        return;
    }
    while (queue->waiting && !(queue->running & queue->barriers)) {
        if (!mmc_task_start(mmc, mmc_task_oldest_waiting(queue))) {
            break;
        }
    }
    if (queue->unreported) {
        queue->registers[R_CQTCN] |= queue->unreported;
        queue->unreported = 0;
        mmc_queue_interrupt(mmc, R_CQIS_COMPLETED_MASK);
    }
}

/* The engine learns of errors by polling the card's status. */
void mmc_task_done(HandsetMmc *mmc, unsigned tag, CardEnd end)
{
    if (mmc_task_check_response(mmc, tag, CARD_SEND_STATUS,
                                card_take_status(&mmc->card)) &&
        end == CARD_FINISHED) {
        mmc_task_finish(mmc, tag);
    }
    mmc_task_advance(mmc);
}

void mmc_task_card_done(HandsetMmc *mmc, CardEnd end)
{
    if (mmc_task_is_direct(mmc, TASK_DIRECT_TAG) &&
        (mmc->queue.running & BIT(TASK_DIRECT_TAG))) {
        mmc_task_done(mmc, TASK_DIRECT_TAG, end);
    }
}
