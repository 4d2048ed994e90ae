/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The part behind the MMC host: an eMMC 5.1 device (JESD84-B51) or an SD card
 * (SD Physical Layer 6.00). Both are addressed in sectors, whatever their size.
 *
 * Left out: boot, RPMB and general-purpose partitions, write protection,
 * locking, secure erase, sanitize, HPI, packed commands, and UHS.
 */
#ifndef HW_HANDSET_STORAGE_CARD_H
#define HW_HANDSET_STORAGE_CARD_H

#include "qemu/bitops.h"
#include "disk.h"

#define CARD_SECTOR_SIZE 512
#define CARD_REGISTER_SIZE 16
#define CARD_ERASE_GROUP_SECTORS 1024
#define EMMC_MODES_SIZE 192

/* Bits of the status in an R1 response */
#define CARD_OUT_OF_RANGE BIT(31)
#define CARD_BLOCK_LENGTH_ERROR BIT(29)
#define CARD_ERASE_SEQUENCE_ERROR BIT(28)
#define CARD_ERASE_PARAMETER_ERROR BIT(27)
#define CARD_WRITE_PROTECTED BIT(26)
#define CARD_ILLEGAL_COMMAND BIT(22)
#define CARD_UNCORRECTABLE BIT(21)
#define CARD_ERASE_SKIPPED BIT(15)
#define CARD_ERASE_RESET BIT(13)
#define CARD_READY_FOR_DATA BIT(8)
#define CARD_SWITCH_ERROR BIT(7)
#define CARD_APP_COMMAND BIT(5)

typedef enum CardState {
    CARD_IDLE,
    CARD_READY,
    CARD_IDENTIFYING,
    CARD_STANDBY,
    CARD_TRANSFER,
    CARD_SENDING,
    CARD_RECEIVING,
    CARD_PROGRAMMING,
    CARD_ASLEEP = 10,
} CardState;

enum {
    CARD_STOP_TRANSMISSION = 12,
    CARD_SEND_STATUS = 13,
    CARD_SET_BLOCK_COUNT = 23,
    /* From here to CARD_ERASE, commands give the bounds of an erase. */
    CARD_FIRST_ERASE_COMMAND = 32,
    CARD_ERASE = 38,
    /* SD's application commands are numbered from here. */
    CARD_APP = 64,
};

typedef enum CardData {
    CARD_DATA_NONE,
    CARD_DATA_MOVED,
    CARD_DATA_BUS_ERROR,
} CardData;

/* A command together with its data, which is in the Disk's buffer */
typedef struct CardCommand {
    uint8_t index;
    uint32_t argument;
    /* How many bytes the host is ready to take, and to give */
    uint32_t room_in;
    uint32_t room_out;

    /* As in the host's registers. It holds the status until overwritten. */
    uint32_t response[4];
    CardData data;
} CardCommand;

typedef struct Card Card;

typedef struct CardHandler {
    uint8_t index;
    /* A bit for each CardState in which the command is legal */
    uint16_t states;
    /* Returns whether the card responds. */
    bool (*run)(Card *card, CardCommand *command);
} CardHandler;

/* What sets eMMC and SD apart */
typedef struct CardKind {
    /* They come before the common ones, and end with one that has no run. */
    const CardHandler *handlers;
    void (*reset)(Card *card);
    /* Each fills a zeroed register of CARD_REGISTER_SIZE bytes. */
    void (*identify)(const Card *card, uint8_t *cid);
    void (*describe)(const Card *card, uint8_t *csd);
} CardKind;

struct Card {
    Disk *disk;
    const CardKind *kind;
    uint32_t sectors;

    uint8_t state;
    uint16_t address;
    /* For the next response */
    uint32_t errors;
    bool app_command_follows;
    /* The flash is working on a command that was not queued. */
    bool busy;
    /* The transfer has no set length, and lasts until it is stopped. */
    bool open_ended;
    uint32_t next_sectors;
    bool next_is_durable;
    uint32_t sectors_written;
    uint32_t erase_first;
    uint32_t erase_last;
    uint8_t erase_bounds_set;
    bool cache_enabled;

    /* eMMC */
    uint8_t modes[EMMC_MODES_SIZE];
    /* Unlike the other modes, this outlasts a reset. */
    bool idle_work_forbidden;
    bool queue_enabled;
    uint32_t tasks;

    /* SD */
    bool wide_bus;
    bool high_speed;
};

/* How the flash's work on a command or task ended */
typedef enum CardEnd {
    CARD_FINISHED,
    /* The data lines stay quiet. The status may say why. */
    CARD_STALLED,
} CardEnd;

/* card.c: states and identification */
extern const VMStateDescription card_vmstate;
bool card_realize(Card *card, Disk *disk, Error **errp);
void card_reset(Card *card);
/* Returns whether the card responds. */
bool card_run(Card *card, CardCommand *command);
uint32_t card_take_status(Card *card);
bool card_refuse(Card *card);
bool card_is_addressed(const Card *card, const CardCommand *command);
void card_power_up(Card *card, CardCommand *command, uint32_t voltages);
/* Sets a field of a big-endian register that has @size bytes. */
void card_put_bits(uint8_t *reg, size_t size, unsigned lowest, unsigned width,
                   uint64_t value);

/* card-data.c: reading, writing and erasing */
extern const CardHandler card_data_handlers[];
bool card_holds(const Card *card, uint32_t sector, uint32_t count);
CardData card_move(Card *card, unsigned tag, uint32_t sector, uint32_t count,
                   bool is_write, bool durable);
bool card_send(Card *card, CardCommand *command, const void *data,
               uint32_t length);
bool card_erase_from(Card *card, CardCommand *command);
bool card_erase_to(Card *card, CardCommand *command);
/* Widens the range to whole units of @granularity sectors. */
void card_erase(Card *card, CardCommand *command, uint32_t granularity);
void card_flush(Card *card);
void card_set_cache(Card *card, bool enabled);
void card_drop_tasks(Card *card, uint32_t tags);
CardEnd card_flash_done(Card *card, unsigned tag, HandsetFlashStatus status);

/* card-emmc.c, card-sd.c */
extern const CardKind card_emmc;
extern const CardKind card_sd;

#endif
