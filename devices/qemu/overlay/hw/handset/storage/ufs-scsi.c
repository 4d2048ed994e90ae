/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The SCSI commands of a UFS device (JESD220). */

#include "qemu/osdep.h"
#include "scsi/constants.h"
#include "ufs.h"

#define CDB_FORCE_UNIT_ACCESS BIT(3)
#define CDB_PROTECTION 0xe0
#define CDB_ANCHOR BIT(0)
#define CDB_DESCRIPTOR_SENSE BIT(0)
#define UNMAP_HEADER_SIZE 8
#define UNMAP_DESCRIPTOR_SIZE 16
#define WELL_KNOWN_UNIT_ADDRESS 0xc100

static const uint8_t ufs_scsi_units[] = {
    0,
    UFS_UPIU_REPORT_LUNS_WLUN,
    UFS_UPIU_BOOT_WLUN,
    UFS_UPIU_RPMB_WLUN,
    UFS_UPIU_UFS_DEVICE_WLUN,
};

bool ufs_scsi_has_unit(uint8_t lun)
{
    return memchr(ufs_scsi_units, lun, sizeof(ufs_scsi_units));
}

void ufs_scsi_format_sense(UfsOutcome outcome, uint8_t sense[UFS_SENSE_SIZE])
{
    memset(sense, 0, UFS_SENSE_SIZE);
    sense[0] = 0x70;    /* current, in the fixed format */
    sense[2] = outcome >> 16;
    sense[7] = UFS_SENSE_SIZE - 8;
    stw_be_p(sense + 12, outcome);
}

UfsOutcome ufs_scsi_reply(UfsCommand *command, const void *data,
                          uint32_t length, uint32_t allocation_length)
{
    command->due = MIN(length, allocation_length);
    return guest_buffer_write(&command->ufs->disk.buffer, data,
                              MIN(command->due, command->room_in))
           ? UFS_GOOD : UFS_BUS_ERROR;
}

UfsOutcome ufs_scsi_receive(UfsCommand *command, void *data, uint32_t length)
{
    if (length > command->room_out) {
        return UFS_BAD_PARAMETER_LENGTH;
    }
    command->due = length;
    return guest_buffer_read(&command->ufs->disk.buffer, data, length)
           ? UFS_GOOD : UFS_BUS_ERROR;
}

static uint64_t ufs_scsi_blocks(const UfsCommand *command)
{
    return command->ufs->disk.capacity / UFS_BLOCK_SIZE;
}

static bool ufs_scsi_in_range(const UfsCommand *command, uint64_t block,
                              uint32_t count)
{
    uint64_t blocks = ufs_scsi_blocks(command);

    return block <= blocks && count <= blocks - block;
}

static UfsOutcome ufs_scsi_move(UfsCommand *command, uint64_t block,
                                uint32_t count, uint8_t flags)
{
    HandsetUfs *ufs = command->ufs;
    /* Bit 1 tells WRITE from READ in commands of every length. */
    bool is_write = command->cdb[0] & BIT(1);
    DiskRange range = { block * UFS_BLOCK_SIZE,
                        (uint64_t)count * UFS_BLOCK_SIZE };
    bool moved;

    if (!ufs_scsi_in_range(command, block, count)) {
        return UFS_OUT_OF_RANGE;
    }
    if ((flags & CDB_PROTECTION) || count > UFS_MAX_TRANSFER_BLOCKS ||
        range.length > (is_write ? command->room_out : command->room_in)) {
        return UFS_BAD_CDB_FIELD;
    }
    if (count == 0) {
        return UFS_GOOD;
    }
    command->due = range.length;
    moved = is_write ? disk_write(&ufs->disk, command->slot, range,
                                  flags & CDB_FORCE_UNIT_ACCESS)
                     : disk_read(&ufs->disk, command->slot, range);
    return moved ? UFS_IN_FLIGHT : UFS_BUS_ERROR;
}

/* The Block Limits page allows one descriptor. */
static UfsOutcome ufs_scsi_unmap(UfsCommand *command)
{
    uint8_t list[UNMAP_HEADER_SIZE + UNMAP_DESCRIPTOR_SIZE] = { };
    uint16_t length = lduw_be_p(command->cdb + 7);
    UfsOutcome outcome;
    uint64_t block, count;

    if (command->cdb[1] & CDB_ANCHOR) {
        return UFS_BAD_CDB_FIELD;
    }
    if (length && length < UNMAP_HEADER_SIZE) {
        return UFS_BAD_PARAMETER_LENGTH;
    }
    outcome = ufs_scsi_receive(command, list, MIN(length, sizeof(list)));
    if (outcome != UFS_GOOD) {
        return outcome;
    }
    if (lduw_be_p(list + 2) >= 2 * UNMAP_DESCRIPTOR_SIZE) {
        return UFS_BAD_PARAMETER;
    }
    block = ldq_be_p(list + UNMAP_HEADER_SIZE);
    count = (uint32_t)ldl_be_p(list + UNMAP_HEADER_SIZE + 8);
    if (length < sizeof(list) || lduw_be_p(list + 2) < UNMAP_DESCRIPTOR_SIZE ||
        count == 0) {
        return UFS_GOOD;
    }
    if (!ufs_scsi_in_range(command, block, count)) {
        return UFS_OUT_OF_RANGE;
    }
    disk_discard(&command->ufs->disk, command->slot,
                 (DiskRange) { block * UFS_BLOCK_SIZE,
                               count * UFS_BLOCK_SIZE });
    return UFS_IN_FLIGHT;
}

static UfsOutcome ufs_scsi_read_capacity_10(UfsCommand *command)
{
    uint8_t data[8];

    stl_be_p(data, ufs_scsi_blocks(command) - 1);
    stl_be_p(data + 4, UFS_BLOCK_SIZE);
    return ufs_scsi_reply(command, data, sizeof(data), sizeof(data));
}

static UfsOutcome ufs_scsi_read_capacity_16(UfsCommand *command)
{
    /* Blocks can be unmapped, and then read as zeros. */
    uint8_t data[32] = { [14] = BIT(7) | BIT(6) };

    if (extract8(command->cdb[1], 0, 5) != SAI_READ_CAPACITY_16) {
        return UFS_BAD_CDB_FIELD;
    }
    stq_be_p(data, ufs_scsi_blocks(command) - 1);
    stl_be_p(data + 8, UFS_BLOCK_SIZE);
    return ufs_scsi_reply(command, data, sizeof(data),
                          ldl_be_p(command->cdb + 10));
}

static UfsOutcome ufs_scsi_report_luns(UfsCommand *command)
{
    enum { ORDINARY, WELL_KNOWN, ALL } selection = command->cdb[2];
    uint8_t data[8 + 8 * ARRAY_SIZE(ufs_scsi_units)] = { };
    uint32_t length = 8;

    if (selection > ALL) {
        return UFS_BAD_CDB_FIELD;
    }
    for (int i = 0; i < ARRAY_SIZE(ufs_scsi_units); i++) {
        uint8_t lun = ufs_scsi_units[i];

        if (selection == ALL || selection == (lun ? WELL_KNOWN : ORDINARY)) {
            stw_be_p(data + length,
                     lun ? WELL_KNOWN_UNIT_ADDRESS | (lun & ~UFS_UPIU_WLUN_ID)
                         : 0);
            length += 8;
        }
    }
    stl_be_p(data, length - 8);
    return ufs_scsi_reply(command, data, length, ldl_be_p(command->cdb + 6));
}

static UfsOutcome ufs_scsi_take_unit_attention(UfsCommand *command)
{
    if (command->lun == 0 && command->ufs->unit_attention) {
        command->ufs->unit_attention = false;
        return UFS_WAS_RESET;
    }
    return ufs_scsi_has_unit(command->lun) ? UFS_GOOD : UFS_NO_SUCH_UNIT;
}

static UfsOutcome ufs_scsi_readiness(const UfsCommand *command)
{
    return UFS_POWER_MODE(command->ufs) != UFS_POWER_ACTIVE ||
           (command->lun == 0 && command->ufs->unit_stopped)
           ? UFS_NEEDS_START : UFS_GOOD;
}

static UfsOutcome ufs_scsi_request_sense(UfsCommand *command)
{
    uint8_t sense[UFS_SENSE_SIZE];

    if (command->cdb[1] & CDB_DESCRIPTOR_SENSE) {
        return UFS_BAD_CDB_FIELD;
    }
    ufs_scsi_format_sense(ufs_scsi_take_unit_attention(command) ?:
                          ufs_scsi_readiness(command), sense);
    return ufs_scsi_reply(command, sense, sizeof(sense), command->cdb[4]);
}

static UfsOutcome ufs_scsi_flush(UfsCommand *command)
{
    disk_flush(&command->ufs->disk, command->slot);
    return UFS_IN_FLIGHT;
}

/* The whole cache is written, however little of the disk is named. */
static UfsOutcome ufs_scsi_synchronize(UfsCommand *command, uint64_t block,
                                       uint32_t count)
{
    return ufs_scsi_in_range(command, block, count ?: 1)
           ? ufs_scsi_flush(command) : UFS_OUT_OF_RANGE;
}

/* The device's own unit sets the power mode. The disk only starts and stops. */
static UfsOutcome ufs_scsi_start_stop(UfsCommand *command)
{
    static const uint8_t modes[] = {
        [UFS_ACTIVE_PWR_MODE] = UFS_POWER_ACTIVE,
        [UFS_SLEEP_PWR_MODE] = UFS_POWER_SLEEP,
        [UFS_POWERDOWN_PWR_MODE] = UFS_POWER_DOWN,
    };
    HandsetUfs *ufs = command->ufs;
    unsigned condition = command->cdb[4] >> 4;
    bool no_flush = command->cdb[4] & BIT(2);
    bool start = command->cdb[4] & BIT(0);

    if (command->lun == UFS_UPIU_UFS_DEVICE_WLUN) {
        if (condition == 0 || condition >= ARRAY_SIZE(modes)) {
            return UFS_BAD_CDB_FIELD;
        }
        UFS_POWER_MODE(ufs) = modes[condition];
        start = condition == UFS_ACTIVE_PWR_MODE;
    } else if (UFS_POWER_MODE(ufs) != UFS_POWER_ACTIVE) {
        return UFS_NEEDS_START;
    } else if (command->lun != 0) {
        return UFS_BAD_OPCODE;
    } else if (condition != 0) {
        return UFS_BAD_CDB_FIELD;
    } else {
        ufs->unit_stopped = !start;
    }
    return start || no_flush ? UFS_GOOD : ufs_scsi_flush(command);
}

static UfsOutcome ufs_scsi_run_on_disk(UfsCommand *command)
{
    const uint8_t *cdb = command->cdb;

    switch (cdb[0]) {
    case TEST_UNIT_READY:
        return UFS_GOOD;
    case READ_6:
    case WRITE_6:
        return ufs_scsi_move(command, extract32(ldl_be_p(cdb), 0, 21),
                             cdb[4] ?: 256, 0);
    case READ_10:
    case WRITE_10:
        return ufs_scsi_move(command, (uint32_t)ldl_be_p(cdb + 2),
                             lduw_be_p(cdb + 7), cdb[1]);
    case READ_16:
    case WRITE_16:
        return ufs_scsi_move(command, ldq_be_p(cdb + 2), ldl_be_p(cdb + 10),
                             cdb[1]);
    case SYNCHRONIZE_CACHE:
        return ufs_scsi_synchronize(command, (uint32_t)ldl_be_p(cdb + 2),
                                    lduw_be_p(cdb + 7));
    case SYNCHRONIZE_CACHE_16:
        return ufs_scsi_synchronize(command, ldq_be_p(cdb + 2),
                                    ldl_be_p(cdb + 10));
    case UNMAP:
        return ufs_scsi_unmap(command);
    case READ_CAPACITY_10:
        return ufs_scsi_read_capacity_10(command);
    case SERVICE_ACTION_IN_16:
        return ufs_scsi_read_capacity_16(command);
    case MODE_SENSE_10:
        return ufs_scsi_mode_sense(command);
    case MODE_SELECT_10:
        return ufs_scsi_mode_select(command);
    default:
        return UFS_BAD_OPCODE;
    }
}

UfsOutcome ufs_scsi_run(UfsCommand *command)
{
    UfsOutcome outcome;

    /* These three are answered whatever state the unit is in. */
    switch (command->cdb[0]) {
    case INQUIRY:
        return ufs_scsi_inquiry(command);
    case REPORT_LUNS:
        return ufs_scsi_report_luns(command);
    case REQUEST_SENSE:
        return ufs_scsi_request_sense(command);
    }
    outcome = ufs_scsi_take_unit_attention(command);
    if (outcome != UFS_GOOD) {
        return outcome;
    }
    if (command->cdb[0] == START_STOP) {
        return ufs_scsi_start_stop(command);
    }
    outcome = ufs_scsi_readiness(command);
    if (outcome != UFS_GOOD) {
        return outcome;
    }
    if (command->lun != 0 && command->cdb[0] != TEST_UNIT_READY) {
        return UFS_BAD_OPCODE;
    }
    return ufs_scsi_run_on_disk(command);
}
