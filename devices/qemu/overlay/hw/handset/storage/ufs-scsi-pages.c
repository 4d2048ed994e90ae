/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Inquiry data, vital product data and mode pages (SPC-4, SBC-3). */

#include "qemu/osdep.h"
#include "scsi/constants.h"
#include "ufs.h"

#define INQUIRY_SIZE 36
#define VPD_HEADER_SIZE 4
#define VPD_MAX_SIZE 64
#define MODE_HEADER_SIZE 8
#define MODE_MAX_SIZE 64
#define MODE_PAGE_HEADER_SIZE 2
#define MODE_HAS_FUA BIT(4)
#define MODE_WRITE_PROTECTED BIT(7)
#define MODE_SAVE_PAGES BIT(0)
#define MODE_PAGE_FORMAT BIT(4)
#define CACHING_PAGE_SIZE 20
#define CACHING_WRITE_CACHE_ENABLE BIT(2)

enum {
    VPD_SUPPORTED_PAGES = 0x00,
    VPD_SERIAL_NUMBER = 0x80,
    VPD_IDENTIFICATION = 0x83,
    VPD_BLOCK_LIMITS = 0xb0,
    VPD_CHARACTERISTICS = 0xb1,
    VPD_PROVISIONING = 0xb2,
};

typedef enum ModeValues {
    MODE_CURRENT,
    MODE_CHANGEABLE,
    MODE_DEFAULT,
    MODE_SAVED,
} ModeValues;

static const uint8_t ufs_vpd_pages[] = {
    VPD_SUPPORTED_PAGES, VPD_SERIAL_NUMBER,   VPD_IDENTIFICATION,
    VPD_BLOCK_LIMITS,    VPD_CHARACTERISTICS, VPD_PROVISIONING,
};

static uint32_t ufs_vpd_identification(const Disk *disk, uint8_t *page)
{
    page[4] = 2;    /* ASCII */
    page[5] = 1;    /* a T10 vendor's name for the logical unit */
    page[7] = sprintf((char *)page + 8, "%-8s%-16s" UFS_SERIAL_FORMAT,
                      UFS_VENDOR, UFS_PRODUCT, disk->serial_number);
    return 8 + page[7];
}

/* With no optimal length, Linux keeps the 128 KiB read-ahead of a phone. */
static uint32_t ufs_vpd_block_limits(uint8_t *page)
{
    stl_be_p(page + 8, UFS_MAX_TRANSFER_BLOCKS);
    stl_be_p(page + 20, UINT32_MAX);    /* blocks in one UNMAP */
    stl_be_p(page + 24, 1);             /* descriptors in one UNMAP */
    stl_be_p(page + 28, 1);             /* UNMAP's granularity */
    return VPD_MAX_SIZE;
}

/* Returns the page's whole length, or 0 if there is no such page. */
static uint32_t ufs_vpd_fill(const UfsCommand *command, uint8_t *page)
{
    const Disk *disk = &command->ufs->disk;
    /* A well-known unit has only the list of pages. */
    size_t pages = command->lun == 0 ? sizeof(ufs_vpd_pages) : 1;

    if (!memchr(ufs_vpd_pages, command->cdb[2], pages)) {
        return 0;
    }
    switch (command->cdb[2]) {
    case VPD_SUPPORTED_PAGES:
        memcpy(page + VPD_HEADER_SIZE, ufs_vpd_pages, pages);
        return VPD_HEADER_SIZE + pages;
    case VPD_SERIAL_NUMBER:
        return VPD_HEADER_SIZE + sprintf((char *)page + VPD_HEADER_SIZE,
                                         UFS_SERIAL_FORMAT,
                                         disk->serial_number);
    case VPD_IDENTIFICATION:
        return ufs_vpd_identification(disk, page);
    case VPD_BLOCK_LIMITS:
        return ufs_vpd_block_limits(page);
    case VPD_CHARACTERISTICS:
        stw_be_p(page + 4, 1);          /* does not rotate */
        return VPD_MAX_SIZE;
    case VPD_PROVISIONING:
        page[5] = BIT(7) | BIT(2);      /* UNMAP, after which blocks are zero */
        page[6] = 2;                    /* thin */
        return 8;
    default:
        g_assert_not_reached();
    }
}

static uint32_t ufs_inquiry_fill(uint8_t *data)
{
    data[2] = 6;        /* SPC-4 */
    data[3] = 2;        /* the format of this data */
    data[4] = INQUIRY_SIZE - 5;
    data[7] = BIT(1);   /* queues commands */
    sprintf((char *)data + 8, "%-8s%-16s%-4s", UFS_VENDOR, UFS_PRODUCT,
            UFS_REVISION);
    return INQUIRY_SIZE;
}

UfsOutcome ufs_scsi_inquiry(UfsCommand *command)
{
    uint8_t data[VPD_MAX_SIZE] = { TYPE_DISK };
    uint32_t length = 0;

    if (command->lun != 0) {
        data[0] = ufs_scsi_has_unit(command->lun) ? TYPE_WLUN : TYPE_NO_LUN;
    }
    if (command->cdb[1] & BIT(0)) {
        length = ufs_vpd_fill(command, data);
        data[1] = command->cdb[2];
        stw_be_p(data + 2, length - VPD_HEADER_SIZE);
    } else if (command->cdb[2] == 0) {
        length = ufs_inquiry_fill(data);
    }
    if (!length) {
        return UFS_BAD_CDB_FIELD;
    }
    return ufs_scsi_reply(command, data, length, lduw_be_p(command->cdb + 3));
}

/* Returns the page's whole length, or 0 if there is no such page. */
static uint32_t ufs_mode_fill(const HandsetUfs *ufs, uint8_t code,
                              ModeValues values, uint8_t *page)
{
    bool cache = values == MODE_CURRENT ? ufs->write_cache_enabled
                                        : ufs->disk.geometry.write_cache_bytes;
    uint32_t length = 12;

    switch (code) {
    case MODE_PAGE_R_W_ERROR:
        /* Bad blocks are replaced on writing. */
        page[2] = values == MODE_CHANGEABLE ? 0 : BIT(7);
        break;
    case MODE_PAGE_CACHING:
        page[2] = cache ? CACHING_WRITE_CACHE_ENABLE : 0;
        length = CACHING_PAGE_SIZE;
        break;
    case MODE_PAGE_CONTROL:
        /* Commands may be reordered freely. */
        page[3] = values == MODE_CHANGEABLE ? 0 : BIT(4);
        break;
    default:
        return 0;
    }
    page[0] = code;
    page[1] = length - MODE_PAGE_HEADER_SIZE;
    return length;
}

UfsOutcome ufs_scsi_mode_sense(UfsCommand *command)
{
    ModeValues values = command->cdb[2] >> 6;
    uint8_t wanted = extract8(command->cdb[2], 0, 6);
    uint8_t subpage = command->cdb[3];
    uint8_t data[MODE_MAX_SIZE] = { [3] = MODE_HAS_FUA };
    uint32_t length = MODE_HEADER_SIZE;

    if (values == MODE_SAVED) {
        return UFS_CANNOT_SAVE;
    }
    for (uint8_t code = 0; code < MODE_PAGE_ALLS; code++) {
        if (wanted == code || wanted == MODE_PAGE_ALLS) {
            length += ufs_mode_fill(command->ufs, code, values, data + length);
        }
    }
    if (length == MODE_HEADER_SIZE || (subpage != 0 && subpage != 0xff)) {
        return UFS_BAD_CDB_FIELD;
    }
    stw_be_p(data, length - 2);
    if (disk_health(&command->ufs->disk).read_only) {
        data[3] |= MODE_WRITE_PROTECTED;
    }
    return ufs_scsi_reply(command, data, length, lduw_be_p(command->cdb + 7));
}

void ufs_scsi_set_write_cache(HandsetUfs *ufs, bool enabled)
{
    ufs->write_cache_enabled = enabled;
    disk_set_feature(&ufs->disk, HANDSET_FLASH_WRITE_CACHE, enabled);
}

/* @length is what is left of the list. Only changeable bits may differ. */
static UfsOutcome ufs_mode_check_page(const HandsetUfs *ufs,
                                      const uint8_t *page, uint32_t length)
{
    uint8_t current[MODE_MAX_SIZE] = { };
    uint8_t changeable[MODE_MAX_SIZE] = { };
    uint32_t size = ufs_mode_fill(ufs, page[0], MODE_CURRENT, current);

    if (size > length) {
        return UFS_BAD_PARAMETER_LENGTH;
    }
    if (!size || page[1] != current[1]) {
        return UFS_BAD_PARAMETER;
    }
    ufs_mode_fill(ufs, page[0], MODE_CHANGEABLE, changeable);
    for (uint32_t i = MODE_PAGE_HEADER_SIZE; i < size; i++) {
        if ((page[i] ^ current[i]) & ~changeable[i]) {
            return UFS_BAD_PARAMETER;
        }
    }
    return UFS_GOOD;
}

/* Only the write cache can be switched, and nothing can be saved. */
UfsOutcome ufs_scsi_mode_select(UfsCommand *command)
{
    HandsetUfs *ufs = command->ufs;
    uint8_t data[MODE_MAX_SIZE] = { };
    uint32_t length = lduw_be_p(command->cdb + 7);
    bool cache = ufs->write_cache_enabled;
    UfsOutcome outcome;

    if ((command->cdb[1] & (MODE_PAGE_FORMAT | MODE_SAVE_PAGES)) !=
        MODE_PAGE_FORMAT) {
        return UFS_BAD_CDB_FIELD;
    }
    if (length > sizeof(data) || (length && length < MODE_HEADER_SIZE)) {
        return UFS_BAD_PARAMETER_LENGTH;
    }
    outcome = ufs_scsi_receive(command, data, length);
    if (outcome != UFS_GOOD) {
        return outcome;
    }
    /* UFS has no block descriptors. */
    if (lduw_be_p(data + 6)) {
        return UFS_BAD_PARAMETER;
    }
    for (uint32_t at = MODE_HEADER_SIZE; at < length;
         at += MODE_PAGE_HEADER_SIZE + data[at + 1]) {
        outcome = ufs_mode_check_page(ufs, data + at, length - at);
        if (outcome != UFS_GOOD) {
            return outcome;
        }
        if (data[at] == MODE_PAGE_CACHING) {
            cache = data[at + 2] & CACHING_WRITE_CACHE_ENABLE;
        }
    }
    /* Once the cache is off, the host sends no more flushes. */
    disk_flush(&ufs->disk, command->slot);
    ufs_scsi_set_write_cache(ufs, cache);
    return UFS_IN_FLIGHT;
}
