/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading, writing and erasing, as eMMC and SD share them. */

#include "qemu/osdep.h"
#include "card.h"

/* Commands that are not queued run only while no task holds any tag. */
#define CARD_UNQUEUED_TAG 0

enum {
    CARD_READ_SINGLE = 17,
    CARD_READ_MULTIPLE = 18,
    CARD_WRITE_SINGLE = 24,
    CARD_WRITE_MULTIPLE = 25,
};

bool card_holds(const Card *card, uint32_t sector, uint32_t count)
{
    return sector < card->sectors && count <= card->sectors - sector;
}

static DiskRange card_range(uint64_t sector, uint64_t count)
{
    return (DiskRange) { sector * CARD_SECTOR_SIZE, count * CARD_SECTOR_SIZE };
}

CardData card_move(Card *card, unsigned tag, uint32_t sector, uint32_t count,
                   bool is_write, bool durable)
{
    DiskRange range = card_range(sector, count);
    bool moved = is_write ? disk_write(card->disk, tag, range, durable)
                          : disk_read(card->disk, tag, range);

    return moved ? CARD_DATA_MOVED : CARD_DATA_BUS_ERROR;
}

bool card_send(Card *card, CardCommand *command, const void *data,
               uint32_t length)
{
    if (command->room_in == length) {
        command->data = guest_buffer_write(&card->disk->buffer, data, length)
                        ? CARD_DATA_MOVED : CARD_DATA_BUS_ERROR;
    }
    return true;
}

static bool card_transfer(Card *card, CardCommand *command)
{
    bool is_write = command->index >= CARD_WRITE_SINGLE;
    bool single = command->index == CARD_READ_SINGLE ||
                  command->index == CARD_WRITE_SINGLE;
    uint32_t room = is_write ? command->room_out : command->room_in;
    uint32_t count =
        single ? 1 : (card->next_sectors ?: room / CARD_SECTOR_SIZE);

    if (card->queue_enabled) {
        return card_refuse(card);
    }
    if (!card_holds(card, command->argument, count)) {
        command->response[0] |= CARD_OUT_OF_RANGE;
        return true;
    }
    card->state = is_write ? CARD_RECEIVING : CARD_SENDING;
    card->open_ended = !single && !card->next_sectors;
    if (count && room == (uint64_t)count * CARD_SECTOR_SIZE) {
        command->data = card_move(card, CARD_UNQUEUED_TAG, command->argument,
                                  count, is_write, card->next_is_durable);
        card->busy = command->data == CARD_DATA_MOVED;
    }
    if (is_write) {
        card->sectors_written = card->busy ? count : 0;
    }
    return true;
}

static bool card_stop(Card *card, CardCommand *command)
{
    disk_cancel(card->disk, BIT(CARD_UNQUEUED_TAG));
    card->busy = false;
    card->state = CARD_TRANSFER;
    return true;
}

static bool card_set_block_length(Card *card, CardCommand *command)
{
    if (command->argument != CARD_SECTOR_SIZE) {
        command->response[0] |= CARD_BLOCK_LENGTH_ERROR;
    }
    return true;
}

const CardHandler card_data_handlers[] = {
    { CARD_STOP_TRANSMISSION, BIT(CARD_SENDING) | BIT(CARD_RECEIVING),
      card_stop },
    { 16, BIT(CARD_TRANSFER), card_set_block_length },
    { CARD_READ_SINGLE, BIT(CARD_TRANSFER), card_transfer },
    { CARD_READ_MULTIPLE, BIT(CARD_TRANSFER), card_transfer },
    { CARD_WRITE_SINGLE, BIT(CARD_TRANSFER), card_transfer },
    { CARD_WRITE_MULTIPLE, BIT(CARD_TRANSFER), card_transfer },
    { }
};

static bool card_set_erase_bound(Card *card, CardCommand *command,
                                 uint32_t *bound, uint8_t bounds_before)
{
    uint8_t bounds_set = card->erase_bounds_set;

    card->erase_bounds_set = 0;
    if (bounds_set < bounds_before) {
        command->response[0] |= CARD_ERASE_SEQUENCE_ERROR;
    } else if (!card_holds(card, command->argument, 1)) {
        command->response[0] |= CARD_OUT_OF_RANGE;
    } else {
        *bound = command->argument;
        card->erase_bounds_set = bounds_before + 1;
    }
    return true;
}

bool card_erase_from(Card *card, CardCommand *command)
{
    return card_set_erase_bound(card, command, &card->erase_first, 0);
}

bool card_erase_to(Card *card, CardCommand *command)
{
    return card_set_erase_bound(card, command, &card->erase_last, 1);
}

static void card_begin_programming(Card *card)
{
    card->state = CARD_PROGRAMMING;
    card->open_ended = false;
    card->busy = true;
}

void card_erase(Card *card, CardCommand *command, uint32_t granularity)
{
    uint64_t start = QEMU_ALIGN_DOWN(card->erase_first, granularity);
    uint64_t end = QEMU_ALIGN_UP(card->erase_last + 1ull, granularity);

    if (card->erase_bounds_set != 2) {
        command->response[0] |= CARD_ERASE_SEQUENCE_ERROR;
    } else if (card->erase_last < card->erase_first) {
        card->errors |= CARD_ERASE_PARAMETER_ERROR;
    } else {
        disk_discard(card->disk, CARD_UNQUEUED_TAG,
                     card_range(start, MIN(end, card->sectors) - start));
        card_begin_programming(card);
    }
    card->erase_bounds_set = 0;
}

void card_flush(Card *card)
{
    disk_flush(card->disk, CARD_UNQUEUED_TAG);
    card_begin_programming(card);
}

void card_set_cache(Card *card, bool enabled)
{
    if (card->cache_enabled && !enabled) {
        card_flush(card);
    }
    card->cache_enabled = enabled;
    disk_set_feature(card->disk, HANDSET_FLASH_WRITE_CACHE, enabled);
}

void card_drop_tasks(Card *card, uint32_t tags)
{
    disk_cancel(card->disk, card->tasks & tags);
    card->tasks &= ~tags;
}

CardEnd card_flash_done(Card *card, unsigned tag, HandsetFlashStatus status)
{
    static const uint32_t errors[] = {
        [HANDSET_FLASH_UNCORRECTABLE] = CARD_UNCORRECTABLE,
        [HANDSET_FLASH_WRITE_PROTECTED] = CARD_WRITE_PROTECTED,
        [HANDSET_FLASH_OUT_OF_RANGE] = CARD_OUT_OF_RANGE,
    };
    /* A read that fails stops sending, and waits for the host to stop it. */
    bool stalled = status == HANDSET_FLASH_TIMED_OUT ||
                   status == HANDSET_FLASH_UNCORRECTABLE;
    bool erase_skipped = status == HANDSET_FLASH_WRITE_PROTECTED &&
                         card->state == CARD_PROGRAMMING;

    card->errors |= erase_skipped ? CARD_ERASE_SKIPPED : errors[status];
    if (card->tasks & BIT(tag)) {
        card->tasks &= ~(stalled ? 0 : BIT(tag));
    } else {
        card->busy = false;
        if (stalled || errors[status]) {
            card->sectors_written = 0;
        }
        if (!stalled && !card->open_ended) {
            card->state = CARD_TRANSFER;
        }
    }
    return stalled ? CARD_STALLED : CARD_FINISHED;
}
