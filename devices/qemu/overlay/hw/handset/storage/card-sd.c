/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The commands and registers of an SD card (SD Physical Layer 6.00).
 *
 * A write buffer is shown as the cache of the performance enhancement function.
 * Without that, Linux would never flush, and would take buffered writes for
 * durable ones.
 */

#include "qemu/osdep.h"
#include "card.h"

#define SD_VOLTAGES 0x00ff8000
#define SD_ADDRESS 0x0001
#define SD_SCR_SIZE 8
#define SD_STATUS_SIZE 64
#define SD_FUNCTION_GROUPS 6
#define SD_FUNCTION_NONE 0xf

/* Function 1 has the performance registers; function 0 says so. */
#define SD_PERFORMANCE_FUNCTION 1
#define SD_CACHE_SUPPORT 4
#define SD_CACHE_ENABLE 260
#define SD_CACHE_FLUSH 261

static bool sd_has_cache(const Card *card)
{
    return card->disk->geometry.write_cache_bytes > 0;
}

static void sd_identify(const Card *card, uint8_t *cid)
{
    memcpy(cid + 1, "HS" "HS-SD", 7);
    cid[8] = 0x10;                  /* revision 1.0 */
    stl_be_p(cid + 9, card->disk->serial_number);
    stw_be_p(cid + 13, 20 << 4 | 1);    /* January 2020 */
}

static void sd_describe(const Card *card, uint8_t *csd)
{
    csd[0] = 1 << 6;                /* high capacity */
    csd[1] = 0x0e;                  /* 1 ms, by rule */
    csd[3] = card->high_speed ? 0x5a : 0x32;    /* 50 or 25 MHz */
    /* Command classes: basic, read, write, erase, application, switch */
    card_put_bits(csd, CARD_REGISTER_SIZE, 84, 11, 0x535);
    /* The class of CMD48 and CMD49 */
    card_put_bits(csd, CARD_REGISTER_SIZE, 95, 1, sd_has_cache(card));
    card_put_bits(csd, CARD_REGISTER_SIZE, 80, 4, ctz32(CARD_SECTOR_SIZE));
    card_put_bits(csd, CARD_REGISTER_SIZE, 22, 4, ctz32(CARD_SECTOR_SIZE));
    card_put_bits(csd, CARD_REGISTER_SIZE, 48, 22,
                  card->sectors / CARD_ERASE_GROUP_SECTORS - 1);
    /* Any sector can be erased. */
    card_put_bits(csd, CARD_REGISTER_SIZE, 39, 8, 0xff);
    card_put_bits(csd, CARD_REGISTER_SIZE, 26, 3, 2);
}

static bool sd_publish_address(Card *card, CardCommand *command)
{
    card->address = SD_ADDRESS;
    card->state = CARD_STANDBY;
    command->response[0] =
        SD_ADDRESS << 16 | extract32(command->response[0], 0, 13);
    return true;
}

static bool sd_switch_function(Card *card, CardCommand *command)
{
    uint8_t status[SD_STATUS_SIZE] = { [1] = 100 /* mA */ };
    unsigned speed = 0;
    bool possible = true;

    for (int group = 0; group < SD_FUNCTION_GROUPS; group++) {
        unsigned supported = group == 0 ? BIT(0) | BIT(1) : BIT(0);
        unsigned function = extract32(command->argument, 4 * group, 4);

        if (function == SD_FUNCTION_NONE) {
            function = group == 0 && card->high_speed;
        } else if (!(supported & BIT(function))) {
            function = SD_FUNCTION_NONE;
            possible = false;
        }
        speed = group == 0 ? function : speed;
        card_put_bits(status, sizeof(status), 400 + 16 * group, 16,
                      supported | BIT(SD_FUNCTION_NONE));
        card_put_bits(status, sizeof(status), 376 + 4 * group, 4, function);
    }
    if (possible && (command->argument & BIT(31))) {
        card->high_speed = speed;
    }
    return card_send(card, command, status, sizeof(status));
}

static bool sd_send_interface_condition(Card *card, CardCommand *command)
{
    command->response[0] = extract32(command->argument, 0, 12);
    /* The card answers only a host that offers 3.3 V. */
    return extract32(command->argument, 8, 4) == 1;
}

static bool sd_set_block_count(Card *card, CardCommand *command)
{
    card->next_sectors = command->argument;
    return true;
}

static bool sd_erase(Card *card, CardCommand *command)
{
    card_erase(card, command, 1);
    return true;
}

static void sd_list_extensions(uint8_t *page)
{
    uint8_t *extension = page + 16;

    stw_le_p(page + 2, 64);         /* the length of this information */
    page[4] = 1;                    /* extensions */
    stw_le_p(extension, 2);         /* performance enhancement */
    extension[42] = 1;              /* sets of registers */
    stl_le_p(extension + 44, SD_PERFORMANCE_FUNCTION << 18);
}

/* The function and the page within it; only page 0 has anything. */
static bool sd_names_function(const CardCommand *command, unsigned function)
{
    return command->argument >> 27 == function &&
           extract32(command->argument, 18, 8) == 0;
}

static bool sd_read_extension(Card *card, CardCommand *command)
{
    uint8_t page[2 * CARD_SECTOR_SIZE] = { };

    if (!sd_has_cache(card)) {
        return card_refuse(card);
    }
    if (sd_names_function(command, 0)) {
        sd_list_extensions(page);
    } else if (sd_names_function(command, SD_PERFORMANCE_FUNCTION)) {
        page[SD_CACHE_SUPPORT] = 1;
        page[SD_CACHE_ENABLE] = card->cache_enabled;
    }
    return card_send(card, command, page + extract32(command->argument, 9, 9),
                     CARD_SECTOR_SIZE);
}

static bool sd_write_extension(Card *card, CardCommand *command)
{
    unsigned offset = extract32(command->argument, 9, 9);
    uint8_t data[CARD_SECTOR_SIZE];

    if (!sd_has_cache(card) || command->room_out != sizeof(data) ||
        !sd_names_function(command, SD_PERFORMANCE_FUNCTION)) {
        return card_refuse(card);
    }
    if (!guest_buffer_read(&card->disk->buffer, data, sizeof(data))) {
        command->data = CARD_DATA_BUS_ERROR;
        return true;
    }
    command->data = CARD_DATA_MOVED;
    if (offset == SD_CACHE_ENABLE) {
        card_set_cache(card, data[0] & 1);
    } else if (offset == SD_CACHE_FLUSH && (data[0] & 1)) {
        card_flush(card);
    }
    return true;
}

static bool sd_announce_app_command(Card *card, CardCommand *command)
{
    card->app_command_follows = command->argument >> 16 == card->address;
    command->response[0] |= CARD_APP_COMMAND;
    return card->app_command_follows;
}

static bool sd_set_bus_width(Card *card, CardCommand *command)
{
    card->wide_bus = command->argument & BIT(1);
    return true;
}

static bool sd_send_status(Card *card, CardCommand *command)
{
    uint8_t status[SD_STATUS_SIZE] = {
        [0] = card->wide_bus << 7,
        [8] = 4,                    /* speed class 10 */
        [10] = 9 << 4,              /* allocation units of 4 MiB */
        [12] = 16,                  /* 16 of which are erased */
        [13] = 1 << 2,              /* within a second */
    };

    return card_send(card, command, status, sizeof(status));
}

static bool sd_send_written_count(Card *card, CardCommand *command)
{
    uint32_t count = cpu_to_be32(card->sectors_written);

    return card_send(card, command, &count, sizeof(count));
}

/* How many blocks a write will have. Unlike CMD23, it binds neither side. */
static bool sd_take_erase_hint(Card *card, CardCommand *command)
{
    return true;
}

static bool sd_send_operating_conditions(Card *card, CardCommand *command)
{
    card_power_up(card, command, SD_VOLTAGES);
    return true;
}

static bool sd_send_configuration(Card *card, CardCommand *command)
{
    uint8_t scr[SD_SCR_SIZE] = {
        [1] = BIT(0) | BIT(2),      /* buses of 1 and 4 bits */
        [3] = BIT(1),               /* CMD23 */
    };

    /* Version 6, which is spread over four fields */
    card_put_bits(scr, sizeof(scr), 56, 4, 2);
    card_put_bits(scr, sizeof(scr), 47, 1, 1);
    card_put_bits(scr, sizeof(scr), 42, 1, 1);
    card_put_bits(scr, sizeof(scr), 38, 4, 2);
    /* CMD48 and CMD49 */
    card_put_bits(scr, sizeof(scr), 34, 1, sd_has_cache(card));
    return card_send(card, command, scr, sizeof(scr));
}

static const CardHandler sd_handlers[] = {
    { 3, BIT(CARD_IDENTIFYING) | BIT(CARD_STANDBY), sd_publish_address },
    { 6, BIT(CARD_TRANSFER), sd_switch_function },
    { 8, BIT(CARD_IDLE), sd_send_interface_condition },
    { CARD_SET_BLOCK_COUNT, BIT(CARD_TRANSFER), sd_set_block_count },
    { 32, BIT(CARD_TRANSFER), card_erase_from },
    { 33, BIT(CARD_TRANSFER), card_erase_to },
    { CARD_ERASE, BIT(CARD_TRANSFER), sd_erase },
    { 48, BIT(CARD_TRANSFER), sd_read_extension },
    { 49, BIT(CARD_TRANSFER), sd_write_extension },
    { 55, BIT(CARD_IDLE) | BIT(CARD_STANDBY) | BIT(CARD_TRANSFER),
      sd_announce_app_command },
    { CARD_APP + 6, BIT(CARD_TRANSFER), sd_set_bus_width },
    { CARD_APP + 13, BIT(CARD_TRANSFER), sd_send_status },
    { CARD_APP + 22, BIT(CARD_TRANSFER), sd_send_written_count },
    { CARD_APP + 23, BIT(CARD_TRANSFER), sd_take_erase_hint },
    { CARD_APP + 41, BIT(CARD_IDLE), sd_send_operating_conditions },
    { CARD_APP + 51, BIT(CARD_TRANSFER), sd_send_configuration },
    { }
};

const CardKind card_sd = {
    .handlers = sd_handlers,
    .identify = sd_identify,
    .describe = sd_describe,
};
