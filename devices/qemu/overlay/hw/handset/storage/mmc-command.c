/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands that the driver sends itself (SDHCI 3.00). */

#include "qemu/osdep.h"
#include "qemu/timer.h"
#include "mmc.h"

enum { AUTO_NONE, AUTO_STOP, AUTO_SET_BLOCK_COUNT };
enum { RESPONSE_NONE, RESPONSE_LONG, RESPONSE_SHORT, RESPONSE_WITH_BUSY };

#define COMMAND_FIELD(mmc, field) \
    ARRAY_FIELD_EX32((mmc)->registers, COMMAND, field)

void mmc_command_forget(HandsetMmc *mmc)
{
    mmc->awaiting_card = false;
    mmc->stop_when_done = false;
    timer_del(mmc->data_timeout);
}

void mmc_command_time_out(void *opaque)
{
    mmc_host_interrupt(opaque, R_STATUS_DATA_TIMEOUT_MASK);
}

static bool mmc_command_send(HandsetMmc *mmc, CardCommand *command)
{
    return ARRAY_FIELD_EX32(mmc->registers, CONTROL, POWER) &&
           card_run(&mmc->card, command);
}

static bool mmc_command_send_auto(HandsetMmc *mmc, uint8_t index,
                                  uint32_t argument)
{
    CardCommand command = { .index = index, .argument = argument };
    bool answered = mmc_command_send(mmc, &command);

    ARRAY_FIELD_DP32(mmc->registers, CONTROL2, AUTO_COMMAND_TIMEOUT, !answered);
    if (answered) {
        mmc->registers[R_AUTO_RESPONSE] = command.response[0];
    } else {
        mmc_host_interrupt(mmc, R_STATUS_AUTO_COMMAND_ERROR_MASK);
    }
    return answered;
}

/*
 * The time-out counter, at 1 MHz, runs only for a card that has stalled. One
 * that is merely slow would have advertised a longer limit.
 */
void mmc_command_card_done(HandsetMmc *mmc, CardEnd end)
{
    unsigned exponent = 13 + ARRAY_FIELD_EX32(mmc->registers, CLOCK, TIMEOUT);

    if (end == CARD_STALLED) {
        timer_mod_ns(mmc->data_timeout, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) +
                                        BIT_ULL(exponent) * SCALE_US);
        return;
    }
    if (mmc->stop_when_done) {
        mmc_command_send_auto(mmc, CARD_STOP_TRANSMISSION, 0);
    }
    mmc_command_forget(mmc);
    mmc_host_interrupt(mmc, R_STATUS_TRANSFER_DONE_MASK);
}

/* False if the descriptors are wrong */
static bool mmc_command_prepare_data(HandsetMmc *mmc, CardCommand *command)
{
    uint32_t count = COMMAND_FIELD(mmc, MULTIPLE)
                     ? ARRAY_FIELD_EX32(mmc->registers, BLOCKS, COUNT) : 1;
    uint32_t length = count * ARRAY_FIELD_EX32(mmc->registers, BLOCKS, SIZE);
    uint64_t table = mmc->registers[R_ADMA_LOW];

    if (mmc_adma_is_64_bit(mmc)) {
        table = deposit64(table, 32, 32, mmc->registers[R_ADMA_HIGH]);
    }
    if (!COMMAND_FIELD(mmc, DMA) || !mmc_adma_gather(mmc, table, length)) {
        return false;
    }
    if (COMMAND_FIELD(mmc, READ)) {
        command->room_in = length;
    } else {
        command->room_out = length;
    }
    return true;
}

static void mmc_command_await_card(HandsetMmc *mmc, CardData data)
{
    bool has_data = COMMAND_FIELD(mmc, DATA);

    mmc_command_forget(mmc);
    mmc->awaiting_card = true;
    mmc->stop_when_done = has_data && COMMAND_FIELD(mmc, AUTO) == AUTO_STOP;
    if (data == CARD_DATA_BUS_ERROR) {
        mmc_host_interrupt(mmc, R_STATUS_ADMA_ERROR_MASK);
    } else if (has_data && data == CARD_DATA_NONE) {
        mmc_command_card_done(mmc, CARD_STALLED);
    } else if (!mmc->card.busy) {
        mmc_command_card_done(mmc, CARD_FINISHED);
    }
}

/* The wires are perfect, so tuning succeeds at the first block. */
static void mmc_command_tune(HandsetMmc *mmc)
{
    ARRAY_FIELD_DP32(mmc->registers, CONTROL2, TUNE, 0);
    ARRAY_FIELD_DP32(mmc->registers, CONTROL2, TUNED, 1);
    mmc_host_interrupt(mmc, R_STATUS_READ_READY_MASK);
}

void mmc_command_start(HandsetMmc *mmc)
{
    CardCommand command = {
        .index = COMMAND_FIELD(mmc, INDEX),
        .argument = mmc->registers[R_ARGUMENT],
    };
    unsigned response = COMMAND_FIELD(mmc, RESPONSE);
    bool has_data = COMMAND_FIELD(mmc, DATA);

    if (ARRAY_FIELD_EX32(mmc->registers, CONTROL2, TUNE)) {
        mmc_command_tune(mmc);
        return;
    }
    if (has_data && COMMAND_FIELD(mmc, AUTO) == AUTO_SET_BLOCK_COUNT &&
        !mmc_command_send_auto(mmc, CARD_SET_BLOCK_COUNT,
                               mmc->registers[R_ARGUMENT2])) {
        return;
    }
    if (has_data && !mmc_command_prepare_data(mmc, &command)) {
        command.data = CARD_DATA_BUS_ERROR;
    }
    if (!mmc_command_send(mmc, &command) && response != RESPONSE_NONE) {
        mmc_host_interrupt(mmc, R_STATUS_COMMAND_TIMEOUT_MASK);
        return;
    }
    if (response != RESPONSE_NONE) {
        memcpy(&mmc->registers[R_RESPONSE], command.response,
               response == RESPONSE_LONG ? sizeof(command.response)
                                         : sizeof(command.response[0]));
    }
    mmc_host_interrupt(mmc, R_STATUS_COMMAND_DONE_MASK);
    if (has_data || response == RESPONSE_WITH_BUSY) {
        mmc_command_await_card(mmc, command.data);
    }
}
