/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The commands and registers of an eMMC 5.1 device (JESD84-B51). */

#include "qemu/osdep.h"
#include "card.h"

#define EMMC_VOLTAGES 0x00ff8080
#define EMMC_RELIABLE_WRITE BIT(31)
#define EMMC_PACKED BIT(30)
#define EMMC_FORCED_PROGRAMMING BIT(24)
#define EMMC_SLEEP BIT(15)
#define EMMC_AUTO_BACKGROUND_OPERATIONS BIT(1)
#define EMMC_POWER_OFF_SHORT 2
#define EMMC_SLEEP_NOTIFICATION 4
#define EMMC_BUS_8_BITS 2
#define EMMC_BUS_4_BITS_DDR 5
#define EMMC_BUS_8_BITS_DDR 6
#define EMMC_BUS_STROBE BIT(7)

/* Bytes of EXT_CSD, by the standard's names */
enum {
    CMDQ_MODE_EN = 15,
    FLUSH_CACHE = 32,
    CACHE_CTRL = 33,
    POWER_OFF_NOTIFICATION = 34,
    BKOPS_EN = 163,
    WR_REL_PARAM = 166,
    WR_REL_SET = 167,
    ERASE_GROUP_DEF = 175,
    BUS_WIDTH = 183,
    STROBE_SUPPORT = 184,
    HS_TIMING = 185,
    EXT_CSD_REV = 192,
    CSD_STRUCTURE = 194,
    DEVICE_TYPE = 196,
    DRIVER_STRENGTH = 197,
    SEC_COUNT = 212,
    S_A_TIMEOUT = 217,
    HC_WP_GRP_SIZE = 221,
    REL_WR_SEC_C = 222,
    ERASE_TIMEOUT_MULT = 223,
    HC_ERASE_GRP_SIZE = 224,
    SEC_FEATURE_SUPPORT = 231,
    TRIM_MULT = 232,
    POWER_OFF_LONG_TIME = 247,
    GENERIC_CMD6_TIME = 248,
    CACHE_SIZE = 249,
    FIRMWARE_VERSION = 254,
    OPTIMAL_TRIM_UNIT_SIZE = 264,
    OPTIMAL_WRITE_SIZE = 265,
    OPTIMAL_READ_SIZE = 266,
    PRE_EOL_INFO = 267,
    DEVICE_LIFE_TIME_EST_TYP_A = 268,
    DEVICE_LIFE_TIME_EST_TYP_B = 269,
    CMDQ_DEPTH = 307,
    CMDQ_SUPPORT = 308,
    BKOPS_SUPPORT = 502,
    S_CMD_SET = 504,
};

static const uint8_t emmc_fixed_ext_csd[CARD_SECTOR_SIZE] = {
    [WR_REL_PARAM] = BIT(2),        /* reliable writes of any size */
    [WR_REL_SET] = BIT(0),
    [STROBE_SUPPORT] = 1,
    [EXT_CSD_REV] = 8,              /* 5.1 */
    [CSD_STRUCTURE] = 2,
    [DEVICE_TYPE] = 0x57,           /* all modes up to HS400, at 1.8 V */
    [DRIVER_STRENGTH] = 1,
    [S_A_TIMEOUT] = 17,
    [HC_WP_GRP_SIZE] = 16,
    [REL_WR_SEC_C] = 1,
    [ERASE_TIMEOUT_MULT] = 1,
    [HC_ERASE_GRP_SIZE] = 1,        /* 512 KiB */
    [SEC_FEATURE_SUPPORT] = BIT(4), /* trim */
    [TRIM_MULT] = 1,
    [POWER_OFF_LONG_TIME] = 100,
    [GENERIC_CMD6_TIME] = 25,
    [FIRMWARE_VERSION] = '0', '0', '0', '1',
    [OPTIMAL_TRIM_UNIT_SIZE] = 1,   /* 4 KiB */
    [BKOPS_SUPPORT] = 1,
    [S_CMD_SET] = 1,
};

static unsigned emmc_queue_depth(const Card *card)
{
    return MIN(card->disk->geometry.queue_depth, DISK_TAGS);
}

static void emmc_reset(Card *card)
{
    card->address = 1;
    card->modes[BKOPS_EN] =
        card->idle_work_forbidden ? 0 : EMMC_AUTO_BACKGROUND_OPERATIONS;
    disk_set_feature(card->disk, HANDSET_FLASH_IDLE_COLLECTION,
                     !card->idle_work_forbidden);
}

static void emmc_identify(const Card *card, uint8_t *cid)
{
    cid[1] = 1;                     /* soldered down */
    memcpy(cid + 3, "HSEMMC", 6);
    cid[9] = 0x10;                  /* revision 1.0 */
    stl_be_p(cid + 10, card->disk->serial_number);
    cid[14] = 0x17;                 /* January 2020 */
}

static void emmc_describe(const Card *card, uint8_t *csd)
{
    csd[0] = 3 << 6 | 4 << 2;       /* the version is in EXT_CSD */
    csd[1] = 0x27;                  /* 15 ms to read, at worst */
    csd[3] = 0x32;                  /* 26 MHz */
    /* Command classes: basic, read, write, erase, and perhaps queuing */
    card_put_bits(csd, CARD_REGISTER_SIZE, 84, 11, 0x035);
    card_put_bits(csd, CARD_REGISTER_SIZE, 95, 1, emmc_queue_depth(card) > 1);
    /* The length of a block that is read, and of one that is written */
    card_put_bits(csd, CARD_REGISTER_SIZE, 80, 4, ctz32(CARD_SECTOR_SIZE));
    card_put_bits(csd, CARD_REGISTER_SIZE, 22, 4, ctz32(CARD_SECTOR_SIZE));
    /* The size is in EXT_CSD. */
    card_put_bits(csd, CARD_REGISTER_SIZE, 62, 12, 0xfff);
    card_put_bits(csd, CARD_REGISTER_SIZE, 47, 3, 7);
    /* An erase group is 32 times 32 sectors. */
    card_put_bits(csd, CARD_REGISTER_SIZE, 37, 10, 0x3ff);
    /* A write may take 8 times as long as a read. */
    card_put_bits(csd, CARD_REGISTER_SIZE, 26, 3, 3);
}

static bool emmc_send_ext_csd(Card *card, CardCommand *command)
{
    const HandsetFlashGeometry *geometry = &card->disk->geometry;
    HandsetFlashHealth health = disk_health(card->disk);
    uint8_t data[CARD_SECTOR_SIZE];

    memcpy(data, emmc_fixed_ext_csd, sizeof(data));
    for (int i = 0; i < EMMC_MODES_SIZE; i++) {
        data[i] |= card->modes[i];
    }
    stl_le_p(data + SEC_COUNT, card->sectors);
    /* In kibibits */
    stl_le_p(data + CACHE_SIZE, geometry->write_cache_bytes * 8 / KiB);
    data[OPTIMAL_WRITE_SIZE] = geometry->page_bytes / (4 * KiB);
    data[OPTIMAL_READ_SIZE] = data[OPTIMAL_WRITE_SIZE];
    data[PRE_EOL_INFO] = disk_end_of_life_code(health.reserve_used_percent);
    data[DEVICE_LIFE_TIME_EST_TYP_A] =
        disk_booster_life_time_code(card->disk, health);
    data[DEVICE_LIFE_TIME_EST_TYP_B] =
        disk_life_time_code(health.life_used_percent);
    data[CMDQ_DEPTH] = emmc_queue_depth(card) - 1;
    data[CMDQ_SUPPORT] = emmc_queue_depth(card) > 1;
    return card_send(card, command, data, sizeof(data));
}

static uint8_t emmc_writable_bits(const Card *card, uint8_t index)
{
    switch (index) {
    case CMDQ_MODE_EN:
        return emmc_queue_depth(card) > 1;
    case CACHE_CTRL:
        return card->disk->geometry.write_cache_bytes > 0;
    case FLUSH_CACHE:
    case ERASE_GROUP_DEF:
        return 1;
    case BKOPS_EN:
        return EMMC_AUTO_BACKGROUND_OPERATIONS;
    case HS_TIMING:
        return 0x03;
    default:
        return 0;
    }
}

static bool emmc_mode_is_valid(const Card *card, uint8_t index, uint8_t value)
{
    uint8_t writable = emmc_writable_bits(card, index);

    switch (index) {
    case POWER_OFF_NOTIFICATION:
        /* A host that has promised notice cannot take that back. */
        return value <= EMMC_SLEEP_NOTIFICATION &&
               (value || !card->modes[index]);
    case BUS_WIDTH:
        return value <= EMMC_BUS_8_BITS || value == EMMC_BUS_4_BITS_DDR ||
               (value & ~EMMC_BUS_STROBE) == EMMC_BUS_8_BITS_DDR;
    default:
        return writable && !(value & ~writable);
    }
}

static void emmc_set_mode(Card *card, uint8_t index, uint8_t value)
{
    card->modes[index] = index == FLUSH_CACHE ? 0 : value;
    if (index == CMDQ_MODE_EN) {
        card->queue_enabled = value;
    } else if (index == CACHE_CTRL) {
        card_set_cache(card, value);
    } else if (index == BKOPS_EN) {
        card->idle_work_forbidden = !value;
        disk_set_feature(card->disk, HANDSET_FLASH_IDLE_COLLECTION, value);
    } else if ((index == FLUSH_CACHE && value) ||
               (index == POWER_OFF_NOTIFICATION &&
                value >= EMMC_POWER_OFF_SHORT)) {
        card_flush(card);
    }
}

static bool emmc_switch(Card *card, CardCommand *command)
{
    enum { COMMAND_SET, SET_BITS, CLEAR_BITS, WRITE_BYTE } access =
        extract32(command->argument, 24, 2);
    uint8_t index = extract32(command->argument, 16, 8);
    uint8_t value = extract32(command->argument, 8, 8);
    uint8_t old = index < EMMC_MODES_SIZE ? card->modes[index] : 0;

    if (access != WRITE_BYTE) {
        value = access == SET_BITS ? old | value : old & ~value;
    }
    if (access == COMMAND_SET) {
        /* There is only the standard one. */
        if (extract32(command->argument, 0, 3)) {
            card->errors |= CARD_SWITCH_ERROR;
        }
    } else if (emmc_mode_is_valid(card, index, value)) {
        emmc_set_mode(card, index, value);
    } else {
        card->errors |= CARD_SWITCH_ERROR;
    }
    return true;
}

static bool emmc_send_operating_conditions(Card *card, CardCommand *command)
{
    card_power_up(card, command, EMMC_VOLTAGES);
    return true;
}

static bool emmc_set_address(Card *card, CardCommand *command)
{
    card->address = command->argument >> 16;
    card->state = CARD_STANDBY;
    return true;
}

static bool emmc_sleep_or_wake(Card *card, CardCommand *command)
{
    if (!card_is_addressed(card, command)) {
        return false;
    }
    card->state = command->argument & EMMC_SLEEP ? CARD_ASLEEP : CARD_STANDBY;
    return true;
}

static bool emmc_set_block_count(Card *card, CardCommand *command)
{
    if (command->argument & EMMC_PACKED) {
        return card_refuse(card);
    }
    card->next_sectors = extract32(command->argument, 0, 16);
    card->next_is_durable =
        command->argument & (EMMC_RELIABLE_WRITE | EMMC_FORCED_PROGRAMMING);
    return true;
}

static bool emmc_erase(Card *card, CardCommand *command)
{
    enum { ERASE = 0, TRIM = 1, DISCARD = 3 };
    uint32_t kind = command->argument;

    if (kind != ERASE && kind != TRIM && kind != DISCARD) {
        return card_refuse(card);
    }
    card_erase(card, command, kind == ERASE ? CARD_ERASE_GROUP_SECTORS : 1);
    return true;
}

static bool emmc_manage_tasks(Card *card, CardCommand *command)
{
    enum { DISCARD_QUEUE = 1, DISCARD_TASK } operation =
        extract32(command->argument, 0, 4);

    if (!card->queue_enabled ||
        (operation != DISCARD_QUEUE && operation != DISCARD_TASK)) {
        return card_refuse(card);
    }
    card_drop_tasks(card, operation == DISCARD_QUEUE
                          ? UINT32_MAX
                          : BIT(extract32(command->argument, 16, 5)));
    return true;
}

/* CMD44 to CMD47 are sent by the host's engine alone: see mmc-task.c. */
static const CardHandler emmc_handlers[] = {
    { 1, BIT(CARD_IDLE), emmc_send_operating_conditions },
    { 3, BIT(CARD_IDENTIFYING), emmc_set_address },
    { 5, BIT(CARD_STANDBY) | BIT(CARD_ASLEEP), emmc_sleep_or_wake },
    { 6, BIT(CARD_TRANSFER), emmc_switch },
    { 8, BIT(CARD_TRANSFER), emmc_send_ext_csd },
    { CARD_SET_BLOCK_COUNT, BIT(CARD_TRANSFER), emmc_set_block_count },
    { 35, BIT(CARD_TRANSFER), card_erase_from },
    { 36, BIT(CARD_TRANSFER), card_erase_to },
    { CARD_ERASE, BIT(CARD_TRANSFER), emmc_erase },
    { 48, BIT(CARD_TRANSFER), emmc_manage_tasks },
    { }
};

const CardKind card_emmc = {
    .handlers = emmc_handlers,
    .reset = emmc_reset,
    .identify = emmc_identify,
    .describe = emmc_describe,
};
