/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Query requests, and the device's flags and attributes (JESD220). */

#include "qemu/osdep.h"
#include "ufs.h"

#define FLAG(name) BIT(UFS_QUERY_FLAG_IDN_##name)
#define ATTRIBUTE(name) UFS_QUERY_ATTR_IDN_##name

#define BOOSTER_FLUSH_FLAGS \
    (FLAG(WB_BUFF_FLUSH_EN) | FLAG(WB_BUFF_FLUSH_DURING_HIBERN8))
#define BOOSTER_FLAGS (FLAG(WB_EN) | BOOSTER_FLUSH_FLAGS)
#define WRITABLE_FLAGS (FLAG(FDEVICEINIT) | FLAG(BKOPS_EN) | BOOSTER_FLAGS)
#define FIXED_FLAGS                                                          \
    (FLAG(PERMANENT_WPE) | FLAG(PWR_ON_WPE) | FLAG(LIFE_SPAN_MODE_ENABLE) |  \
     FLAG(FPHYRESOURCEREMOVAL) | FLAG(BUSY_RTC) |                            \
     FLAG(PERMANENTLY_DISABLE_FW_UPDATE))

#define RESERVED_ATTRIBUTES                                                  \
    (BIT(0x01) | BIT(ATTRIBUTE(RESERVED2)) | BIT(ATTRIBUTE(RESERVED3)))

#define EVENT_URGENT_BACKGROUND_WORK BIT(2)
#define BACKGROUND_WORK_AFFECTS_SPEED 2
#define BOOSTER_FLUSH_IDLE 0
#define BOOSTER_FLUSH_IN_PROGRESS 1

/* An attribute without a maximum cannot be written. */
static const struct {
    uint32_t initial;
    uint32_t maximum;
} ufs_query_attributes[UFS_ATTRIBUTE_COUNT] = {
    [ATTRIBUTE(ACTIVE_ICC_LVL)] = { .maximum = 15 },
    [ATTRIBUTE(MAX_DATA_IN)] = { .initial = UFS_BLOCK_SIZE / 512 },
    [ATTRIBUTE(MAX_DATA_OUT)] = { .initial = UFS_BLOCK_SIZE / 512 },
    [ATTRIBUTE(REF_CLK_FREQ)] = { .initial = 1, .maximum = 3 },
    [ATTRIBUTE(CONF_DESC_LOCK)] = { .initial = 1 },
    [ATTRIBUTE(MAX_NUM_OF_RTT)] = { .initial = 2, .maximum = 2 },
    [ATTRIBUTE(EE_CONTROL)] = { .maximum = UINT16_MAX },
    [ATTRIBUTE(SECONDS_PASSED)] = { .maximum = UINT32_MAX },
    [ATTRIBUTE(REF_CLK_GATING_WAIT_TIME)] = { .initial = 1 },
};

/*
 * Linux forbids background work until the device asks for it. One that collects
 * when idle asks at once, and so behaves as it does in a replay.
 */
static uint32_t ufs_query_events(const HandsetUfs *ufs)
{
    return ufs->disk.collects_when_idle && !(ufs->flags & FLAG(BKOPS_EN))
           ? EVENT_URGENT_BACKGROUND_WORK : 0;
}

bool ufs_query_has_event(const HandsetUfs *ufs)
{
    return ufs_query_events(ufs) & ufs->attributes[ATTRIBUTE(EE_CONTROL)];
}

static void ufs_query_set_flags(HandsetUfs *ufs, uint32_t flags)
{
    /* The device is ready at once. */
    ufs->flags = flags & ~FLAG(FDEVICEINIT);
    disk_set_feature(&ufs->disk, HANDSET_FLASH_IDLE_COLLECTION,
                     flags & FLAG(BKOPS_EN));
    disk_set_feature(&ufs->disk, HANDSET_FLASH_BOOSTER, flags & FLAG(WB_EN));
    disk_set_feature(&ufs->disk, HANDSET_FLASH_BOOSTER_FLUSH,
                     flags & BOOSTER_FLUSH_FLAGS);
}

void ufs_query_reset(HandsetUfs *ufs)
{
    ufs_query_set_flags(ufs, FLAG(BKOPS_EN));
    for (int i = 0; i < UFS_ATTRIBUTE_COUNT; i++) {
        ufs->attributes[i] = ufs_query_attributes[i].initial;
    }
}

static QueryRespCode ufs_query_flag(HandsetUfs *ufs, UtpUpiuQuery *query)
{
    uint32_t flag = query->idn < 32 ? BIT(query->idn) : 0;
    uint32_t writable = WRITABLE_FLAGS;

    if (!(flag & (WRITABLE_FLAGS | FIXED_FLAGS))) {
        return UFS_QUERY_RESULT_INVALID_IDN;
    }
    if (!ufs->disk.geometry.booster_bytes) {
        writable &= ~BOOSTER_FLAGS;
    }
    if (query->opcode != UFS_UPIU_QUERY_OPCODE_READ_FLAG) {
        bool set = query->opcode == UFS_UPIU_QUERY_OPCODE_TOGGLE_FLAG
                   ? !(ufs->flags & flag)
                   : query->opcode == UFS_UPIU_QUERY_OPCODE_SET_FLAG;

        if (!(flag & writable)) {
            return UFS_QUERY_RESULT_NOT_WRITEABLE;
        }
        ufs_query_set_flags(ufs, set ? ufs->flags | flag : ufs->flags & ~flag);
    }
    query->value = cpu_to_be32(!!(ufs->flags & flag));
    return UFS_QUERY_RESULT_SUCCESS;
}

static uint32_t ufs_query_attribute_value(HandsetUfs *ufs, uint8_t idn)
{
    uint64_t booster_size = ufs->disk.geometry.booster_bytes;
    HandsetFlashHealth health = disk_health(&ufs->disk);

    switch (idn) {
    case ATTRIBUTE(EE_STATUS):
        return ufs_query_events(ufs);
    case ATTRIBUTE(BKOPS_STATUS):
        return ufs_query_events(ufs) ? BACKGROUND_WORK_AFFECTS_SPEED : 0;
    case ATTRIBUTE(WB_FLUSH_STATUS):
        return health.booster_flushing ? BOOSTER_FLUSH_IN_PROGRESS
                                       : BOOSTER_FLUSH_IDLE;
    case ATTRIBUTE(AVAIL_WB_BUFF_SIZE):
        return booster_size ? health.booster_free_percent / 10 : 0;
    case ATTRIBUTE(WB_BUFF_LIFE_TIME_EST):
        return disk_booster_life_time_code(&ufs->disk, health);
    case ATTRIBUTE(CURR_WB_BUFF_SIZE):
        return DIV_ROUND_UP(booster_size, UFS_ALLOCATION_UNIT);
    default:
        return ufs->attributes[idn];
    }
}

static QueryRespCode ufs_query_attribute(HandsetUfs *ufs, UtpUpiuQuery *query)
{
    if (query->idn >= UFS_ATTRIBUTE_COUNT ||
        (RESERVED_ATTRIBUTES & BIT(query->idn))) {
        return UFS_QUERY_RESULT_INVALID_IDN;
    }
    if (query->opcode == UFS_UPIU_QUERY_OPCODE_WRITE_ATTR) {
        uint32_t maximum = ufs_query_attributes[query->idn].maximum;

        if (!maximum) {
            return UFS_QUERY_RESULT_NOT_WRITEABLE;
        }
        if (be32_to_cpu(query->value) > maximum) {
            return UFS_QUERY_RESULT_INVALID_VALUE;
        }
        ufs->attributes[query->idn] = be32_to_cpu(query->value);
    } else if (query->idn == ATTRIBUTE(SECONDS_PASSED)) {
        return UFS_QUERY_RESULT_NOT_READABLE;
    }
    query->value = cpu_to_be32(ufs_query_attribute_value(ufs, query->idn));
    return UFS_QUERY_RESULT_SUCCESS;
}

static QueryRespCode ufs_query_descriptor(HandsetUfs *ufs, UtpUpiuRsp *response)
{
    UtpUpiuQuery *query = &response->qr;
    QueryRespCode result =
        ufs_descriptor_read(ufs, query->idn, query->index, query->data);
    uint8_t length = result == UFS_QUERY_RESULT_SUCCESS ? query->data[0] : 0;

    query->length = cpu_to_be16(MIN(be16_to_cpu(query->length), length));
    response->header.data_segment_length = query->length;
    return result;
}

static QueryRespCode ufs_query_execute(HandsetUfs *ufs, UtpUpiuRsp *response)
{
    uint8_t opcode = response->qr.opcode;
    bool reads = opcode == UFS_UPIU_QUERY_OPCODE_READ_DESC ||
                 opcode == UFS_UPIU_QUERY_OPCODE_READ_ATTR ||
                 opcode == UFS_UPIU_QUERY_OPCODE_READ_FLAG;

    if (opcode == UFS_UPIU_QUERY_OPCODE_NOP) {
        return UFS_QUERY_RESULT_SUCCESS;
    }
    if (response->header.query_func !=
        (reads ? UFS_UPIU_QUERY_FUNC_STANDARD_READ_REQUEST
               : UFS_UPIU_QUERY_FUNC_STANDARD_WRITE_REQUEST)) {
        return UFS_QUERY_RESULT_INVALID_OPCODE;
    }
    if (response->qr.selector) {
        return UFS_QUERY_RESULT_INVALID_SELECTOR;
    }
    switch (opcode) {
    case UFS_UPIU_QUERY_OPCODE_READ_DESC:
        return ufs_query_descriptor(ufs, response);
    case UFS_UPIU_QUERY_OPCODE_WRITE_DESC:
        return UFS_QUERY_RESULT_NOT_WRITEABLE;
    case UFS_UPIU_QUERY_OPCODE_READ_ATTR:
    case UFS_UPIU_QUERY_OPCODE_WRITE_ATTR:
        return ufs_query_attribute(ufs, &response->qr);
    case UFS_UPIU_QUERY_OPCODE_READ_FLAG ... UFS_UPIU_QUERY_OPCODE_TOGGLE_FLAG:
        return ufs_query_flag(ufs, &response->qr);
    default:
        return UFS_QUERY_RESULT_INVALID_OPCODE;
    }
}

/* The response begins as an echo of the request. */
void ufs_query_run(HandsetUfs *ufs, const UtpUpiuReq *request,
                   UtpUpiuRsp *response)
{
    memcpy(&response->qr, &request->qr, offsetof(UtpUpiuQuery, reserved));
    response->header.trans_type = UFS_UPIU_TRANSACTION_QUERY_RSP;
    response->header.query_func = request->header.query_func;
    response->header.response = ufs_query_execute(ufs, response);
}
