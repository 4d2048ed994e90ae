/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A UFSHCI 3.0 controller (JESD223) with a UFS 3.1 device (JESD220) behind it.
 *
 * There is one logical unit. Left out: multi-queue, inline encryption, boot
 * units, the contents of RPMB, and reconfiguration.
 */
#ifndef HW_HANDSET_STORAGE_UFS_H
#define HW_HANDSET_STORAGE_UFS_H

#include "qemu/bitops.h"
#include "block/ufs.h"
#include "disk.h"

#define TYPE_HANDSET_UFS "handset-ufs"
OBJECT_DECLARE_SIMPLE_TYPE(HandsetUfs, HANDSET_UFS)

#define UFS_BLOCK_SIZE 4096
#define UFS_MAX_TRANSFER_BLOCKS 8192
#define UFS_ALLOCATION_UNIT (4 * MiB)
#define UFS_TASK_SLOTS 8
#define UFS_REGISTER_COUNT (A_UCMDARG3 / 4 + 1)
#define UFS_LINK_ATTRIBUTE_COUNT 0x110
#define UFS_ATTRIBUTE_COUNT 0x20

#define UFS_VENDOR "HANDSET"
#define UFS_PRODUCT "TIMED UFS"
#define UFS_REVISION "0001"
#define UFS_SERIAL_FORMAT "%08" PRIX32

#define UFS_REGISTER(ufs, name) ((ufs)->registers[R_##name])
#define UFS_POWER_MODE(ufs) ((ufs)->attributes[UFS_QUERY_ATTR_IDN_POWER_MODE])

/* Values of bCurrentPowerMode */
#define UFS_POWER_ACTIVE 0x11
#define UFS_POWER_SLEEP 0x22
#define UFS_POWER_DOWN 0x33

/* What is needed to finish a transfer request */
typedef struct UfsSlot {
    uint64_t descriptor_address;
    uint64_t response_address;
    uint32_t response_size;
    /* The length that the host expected, less the length that was due */
    int64_t residue;
    uint8_t lun;
    uint8_t task_tag;
    bool wants_interrupt;
} UfsSlot;

struct HandsetUfs {
    /* The parent object */
    Disk disk;
    MemoryRegion mmio;

    uint32_t registers[UFS_REGISTER_COUNT];
    UfsSlot slots[DISK_TAGS];
    /* UniPro's attributes, at the host's end and then at the device's */
    uint16_t link_attributes[2][UFS_LINK_ATTRIBUTE_COUNT];

    /* The slots whose commands the device has not answered */
    uint32_t tasks;
    uint32_t flags;
    uint32_t attributes[UFS_ATTRIBUTE_COUNT];
    bool unit_attention;
    bool unit_stopped;
    bool write_cache_enabled;
};

/* How a SCSI command ends. Above 0: the sense key, ASC and ASCQ, a byte each */
typedef enum UfsOutcome {
    UFS_BUS_ERROR = -2,
    UFS_IN_FLIGHT = -1,
    UFS_GOOD = 0,
    UFS_NEEDS_START = 0x020402,
    UFS_UNRECOVERED_READ = 0x031100,
    UFS_BAD_PARAMETER_LENGTH = 0x051a00,
    UFS_BAD_OPCODE = 0x052000,
    UFS_OUT_OF_RANGE = 0x052100,
    UFS_BAD_CDB_FIELD = 0x052400,
    UFS_NO_SUCH_UNIT = 0x052500,
    UFS_BAD_PARAMETER = 0x052600,
    UFS_CANNOT_SAVE = 0x053900,
    UFS_WAS_RESET = 0x062900,
    UFS_WRITE_PROTECTED = 0x072700,
} UfsOutcome;

/* A SCSI command while it is being started. Its data is in disk.buffer. */
typedef struct UfsCommand {
    HandsetUfs *ufs;
    unsigned slot;
    uint8_t lun;
    const uint8_t *cdb;
    /* How many bytes the host is ready to take, and to give */
    uint32_t room_in;
    uint32_t room_out;
    /* Set by the command: how many bytes it had to move */
    uint32_t due;
} UfsCommand;

/* ufs-host.c */
void ufs_host_interrupt(HandsetUfs *ufs, uint32_t causes);
void ufs_device_wake(HandsetUfs *ufs);
void ufs_device_reset(HandsetUfs *ufs);

/* ufs-link.c: UIC commands */
void ufs_link_reset(HandsetUfs *ufs);
void ufs_link_run_command(HandsetUfs *ufs);

/* ufs-transfer.c: the list of transfer requests */
void ufs_transfer_start(HandsetUfs *ufs, unsigned slot);
DiskDone ufs_transfer_flash_done;

/* ufs-task.c: task management */
void ufs_task_run(HandsetUfs *ufs, unsigned slot);
void ufs_task_drop(HandsetUfs *ufs, uint32_t slots);

/* ufs-query.c: flags and attributes */
void ufs_query_reset(HandsetUfs *ufs);
bool ufs_query_has_event(const HandsetUfs *ufs);
void ufs_query_run(HandsetUfs *ufs, const UtpUpiuReq *request,
                   UtpUpiuRsp *response);

/* ufs-descriptors.c. @data is zeroed, and gets its length in byte 0. */
QueryRespCode ufs_descriptor_read(HandsetUfs *ufs, uint8_t idn, uint8_t index,
                                  uint8_t *data);

/* ufs-scsi.c: the command set */
UfsOutcome ufs_scsi_run(UfsCommand *command);
UfsOutcome ufs_scsi_reply(UfsCommand *command, const void *data,
                          uint32_t length, uint32_t allocation_length);
UfsOutcome ufs_scsi_receive(UfsCommand *command, void *data, uint32_t length);
void ufs_scsi_format_sense(UfsOutcome outcome, uint8_t sense[UFS_SENSE_SIZE]);
bool ufs_scsi_has_unit(uint8_t lun);

/* ufs-scsi-pages.c: what the logical units say about themselves */
UfsOutcome ufs_scsi_inquiry(UfsCommand *command);
UfsOutcome ufs_scsi_mode_sense(UfsCommand *command);
UfsOutcome ufs_scsi_mode_select(UfsCommand *command);
void ufs_scsi_set_write_cache(HandsetUfs *ufs, bool enabled);

#endif
