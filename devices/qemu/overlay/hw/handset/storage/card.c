/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The states and identification commands that eMMC and SD share. */

#include "qemu/osdep.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "card.h"

#define CARD_STATE_SHIFT 9
#define CARD_EMMC_TASK_MANAGEMENT 48
#define OCR_VOLTAGES 0x00ffff80
#define OCR_SECTOR_ADDRESSES BIT(30)
#define OCR_POWERED_UP BIT(31)

bool card_realize(Card *card, Disk *disk, Error **errp)
{
    bool is_sd = disk->geometry.interface == HANDSET_FLASH_SD;

    if (disk->geometry.sectors > UINT32_MAX) {
        error_setg(errp, "storage.capacity must be under 2 TiB on eMMC and SD");
        return false;
    }
    card->disk = disk;
    card->kind = is_sd ? &card_sd : &card_emmc;
    card->sectors = QEMU_ALIGN_DOWN(disk->geometry.sectors,
                                    is_sd ? CARD_ERASE_GROUP_SECTORS : 1);
    return true;
}

void card_reset(Card *card)
{
    disk_cancel(card->disk, UINT32_MAX);
    *card = (Card) {
        .disk = card->disk,
        .kind = card->kind,
        .sectors = card->sectors,
        .state = CARD_IDLE,
        .idle_work_forbidden = card->idle_work_forbidden,
    };
    disk_set_feature(card->disk, HANDSET_FLASH_WRITE_CACHE, false);
    if (card->kind->reset) {
        card->kind->reset(card);
    }
}

void card_put_bits(uint8_t *reg, size_t size, unsigned lowest, unsigned width,
                   uint64_t value)
{
    for (unsigned i = 0; i < width; i++) {
        unsigned bit = lowest + i;

        reg[size - 1 - bit / 8] |= extract64(value, i, 1) << bit % 8;
    }
}

uint32_t card_take_status(Card *card)
{
    uint32_t status = card->errors | card->state << CARD_STATE_SHIFT;

    card->errors = 0;
    return card->busy ? status : status | CARD_READY_FOR_DATA;
}

bool card_refuse(Card *card)
{
    card->errors |= CARD_ILLEGAL_COMMAND;
    return false;
}

/* A host that offers no voltage is only asking. Powering up takes no time. */
void card_power_up(Card *card, CardCommand *command, uint32_t voltages)
{
    command->response[0] = voltages;
    if (command->argument & OCR_VOLTAGES) {
        command->response[0] |= OCR_POWERED_UP | OCR_SECTOR_ADDRESSES;
        card->state = CARD_READY;
    }
}

bool card_is_addressed(const Card *card, const CardCommand *command)
{
    return command->argument >> 16 == card->address;
}

/* The host strips the last byte, which holds the CRC. */
static bool card_send_register(const Card *card, CardCommand *command,
                               void (*fill)(const Card *, uint8_t *))
{
    uint8_t shifted[1 + CARD_REGISTER_SIZE] = { };

    fill(card, shifted + 1);
    for (int i = 0; i < ARRAY_SIZE(command->response); i++) {
        command->response[i] = ldl_be_p(shifted + 12 - 4 * i);
    }
    return true;
}

static bool card_go_idle(Card *card, CardCommand *command)
{
    card_reset(card);
    return false;
}

static bool card_all_send_cid(Card *card, CardCommand *command)
{
    card->state = CARD_IDENTIFYING;
    return card_send_register(card, command, card->kind->identify);
}

static bool card_select(Card *card, CardCommand *command)
{
    bool addressed = card_is_addressed(card, command);

    card->state = addressed ? CARD_TRANSFER : CARD_STANDBY;
    return addressed;
}

static bool card_send_csd(Card *card, CardCommand *command)
{
    return card_is_addressed(card, command) &&
           card_send_register(card, command, card->kind->describe);
}

static bool card_send_cid(Card *card, CardCommand *command)
{
    return card_is_addressed(card, command) &&
           card_send_register(card, command, card->kind->identify);
}

static bool card_send_status(Card *card, CardCommand *command)
{
    return card_is_addressed(card, command);
}

static const CardHandler card_basic_handlers[] = {
    { 0, UINT16_MAX, card_go_idle },
    { 2, BIT(CARD_READY), card_all_send_cid },
    { 7, BIT(CARD_STANDBY) | BIT(CARD_TRANSFER), card_select },
    { 9, BIT(CARD_STANDBY), card_send_csd },
    { 10, BIT(CARD_STANDBY), card_send_cid },
    { CARD_SEND_STATUS,
      MAKE_64BIT_MASK(CARD_STANDBY, CARD_PROGRAMMING - CARD_STANDBY + 1),
      card_send_status },
    { }
};

static const CardHandler *card_find_handler(const Card *card, uint8_t index)
{
    const CardHandler *const tables[] = {
        card->kind->handlers, card_basic_handlers, card_data_handlers,
    };

    for (int i = 0; i < ARRAY_SIZE(tables); i++) {
        for (const CardHandler *handler = tables[i]; handler->run; handler++) {
            if (handler->index == index) {
                return handler;
            }
        }
    }
    return NULL;
}

/* Little is allowed until the queue is empty. */
static bool card_queue_allows(const Card *card, uint8_t index)
{
    return !card->tasks || index == 0 || index == CARD_SEND_STATUS ||
           index == CARD_EMMC_TASK_MANAGEMENT;
}

static void card_check_erase_sequence(Card *card, uint8_t index)
{
    if (card->erase_bounds_set && index != CARD_SEND_STATUS &&
        (index < CARD_FIRST_ERASE_COMMAND || index > CARD_ERASE)) {
        card->erase_bounds_set = 0;
        card->errors |= CARD_ERASE_RESET;
    }
}

bool card_run(Card *card, CardCommand *command)
{
    const CardHandler *app_handler = card->app_command_follows
        ? card_find_handler(card, CARD_APP + command->index) : NULL;
    const CardHandler *handler =
        app_handler ?: card_find_handler(card, command->index);
    bool responds;

    card->app_command_follows = false;
    if (!handler || !(handler->states & BIT(card->state)) ||
        !card_queue_allows(card, command->index)) {
        return card_refuse(card);
    }
    card_check_erase_sequence(card, handler->index);
    command->response[0] =
        card_take_status(card) | (app_handler ? CARD_APP_COMMAND : 0);
    responds = handler->run(card, command);
    if (handler->index != CARD_SET_BLOCK_COUNT) {
        card->next_sectors = 0;
        card->next_is_durable = false;
    }
    return responds;
}

static bool card_check_loaded_state(void *opaque, int version)
{
    return ((Card *)opaque)->state <= CARD_ASLEEP;
}

const VMStateDescription card_vmstate = {
    .name = "handset-card",
    .fields = (const VMStateField[]) {
        VMSTATE_UINT8(state, Card),
        VMSTATE_VALIDATE("the card's state", card_check_loaded_state),
        VMSTATE_UINT16(address, Card),
        VMSTATE_UINT32(errors, Card),
        VMSTATE_BOOL(app_command_follows, Card),
        VMSTATE_BOOL(busy, Card),
        VMSTATE_BOOL(open_ended, Card),
        VMSTATE_UINT32(next_sectors, Card),
        VMSTATE_BOOL(next_is_durable, Card),
        VMSTATE_UINT32(sectors_written, Card),
        VMSTATE_UINT32(erase_first, Card),
        VMSTATE_UINT32(erase_last, Card),
        VMSTATE_UINT8(erase_bounds_set, Card),
        VMSTATE_BOOL(cache_enabled, Card),
        VMSTATE_UINT8_ARRAY(modes, Card, EMMC_MODES_SIZE),
        VMSTATE_BOOL(idle_work_forbidden, Card),
        VMSTATE_BOOL(queue_enabled, Card),
        VMSTATE_UINT32(tasks, Card),
        VMSTATE_BOOL(wide_bus, Card),
        VMSTATE_BOOL(high_speed, Card),
        VMSTATE_END_OF_LIST()
    },
};
