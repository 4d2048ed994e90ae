/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * UIC commands, which manage the UniPro link (JESD223).
 *
 * The link's speed and sleep states are the flash model's. The gears that are
 * agreed here can be read back, and change no timing.
 */

#include "qemu/osdep.h"
#include "ufs.h"

#define LINK_ADAPTER_FIRST 0x1500
#define LINK_ADAPTER_COUNT 0x100
#define LINK_MANAGER_FIRST 0xd040

#define LINK_CONNECTED_TX_LANES 0x1561
#define LINK_POWER_MODE 0x1571
#define LINK_CONNECTED_RX_LANES 0x1581
#define LINK_MAX_PWM_GEAR 0x1586
#define LINK_MAX_HS_GEAR 0x1587

#define LINK_CHANGED_LOCALLY 1

static const struct {
    uint16_t id;
    uint16_t value;
} ufs_link_abilities[] = {
    { LINK_CONNECTED_TX_LANES, 2 },
    { LINK_CONNECTED_RX_LANES, 2 },
    { LINK_MAX_PWM_GEAR, 1 },
    { LINK_MAX_HS_GEAR, 4 },
};

static uint16_t *ufs_link_attribute(HandsetUfs *ufs, bool peer, unsigned id)
{
    uint16_t *attributes = ufs->link_attributes[peer];

    if (id - LINK_ADAPTER_FIRST < LINK_ADAPTER_COUNT) {
        return &attributes[id - LINK_ADAPTER_FIRST];
    }
    if (id - LINK_MANAGER_FIRST <
        UFS_LINK_ATTRIBUTE_COUNT - LINK_ADAPTER_COUNT) {
        return &attributes[id - LINK_MANAGER_FIRST + LINK_ADAPTER_COUNT];
    }
    return NULL;
}

void ufs_link_reset(HandsetUfs *ufs)
{
    memset(ufs->link_attributes, 0, sizeof(ufs->link_attributes));
    for (int i = 0; i < ARRAY_SIZE(ufs_link_abilities); i++) {
        for (int peer = 0; peer < 2; peer++) {
            *ufs_link_attribute(ufs, peer, ufs_link_abilities[i].id) =
                ufs_link_abilities[i].value;
        }
    }
}

static void ufs_link_announce_change(HandsetUfs *ufs, uint32_t cause)
{
    ARRAY_FIELD_DP32(ufs->registers, HCS, UPMCRS, LINK_CHANGED_LOCALLY);
    ufs_host_interrupt(ufs, cause);
}

static uint8_t ufs_link_access(HandsetUfs *ufs, bool peer, bool is_write)
{
    unsigned id = UFS_REGISTER(ufs, UCMDARG1) >> 16;
    uint16_t *attribute = ufs_link_attribute(ufs, peer, id);

    if (!attribute) {
        return UFS_UIC_CMD_RESULT_INVALID_ATTR;
    }
    if (!is_write) {
        UFS_REGISTER(ufs, UCMDARG3) = *attribute;
        return UFS_UIC_CMD_RESULT_SUCCESS;
    }
    *attribute = UFS_REGISTER(ufs, UCMDARG3);
    if (id == LINK_POWER_MODE) {
        ufs_link_announce_change(ufs, R_IS_UPMS_MASK);
    }
    return UFS_UIC_CMD_RESULT_SUCCESS;
}

static uint8_t ufs_link_execute(HandsetUfs *ufs, uint8_t opcode)
{
    switch (opcode) {
    case UFS_UIC_CMD_DME_GET:
    case UFS_UIC_CMD_DME_SET:
        return ufs_link_access(ufs, false, opcode == UFS_UIC_CMD_DME_SET);
    case UFS_UIC_CMD_DME_PEER_GET:
    case UFS_UIC_CMD_DME_PEER_SET:
        return ufs_link_access(ufs, true, opcode == UFS_UIC_CMD_DME_PEER_SET);
    case UFS_UIC_CMD_DME_LINK_STARTUP:
        UFS_REGISTER(ufs, HCS) |=
            R_HCS_DP_MASK | R_HCS_UTRLRDY_MASK | R_HCS_UTMRLRDY_MASK;
        /* Linux takes the device to be active, whatever it was before. */
        ufs_device_wake(ufs);
        break;
    case UFS_UIC_CMD_DME_HIBER_ENTER:
        ufs_link_announce_change(ufs, R_IS_UHES_MASK);
        break;
    case UFS_UIC_CMD_DME_HIBER_EXIT:
        ufs_link_announce_change(ufs, R_IS_UHXS_MASK);
        break;
    case UFS_UIC_CMD_DME_RESET:
    case UFS_UIC_CMD_DME_ENABLE:
        ufs_link_reset(ufs);
        break;
    case UFS_UIC_CMD_DME_END_PT_RST:
        ufs_device_reset(ufs);
        break;
    default:
        return UFS_UIC_CMD_RESULT_FAILURE;
    }
    return UFS_UIC_CMD_RESULT_SUCCESS;
}

void ufs_link_run_command(HandsetUfs *ufs)
{
    if (UFS_REGISTER(ufs, HCS) & R_HCS_UCRDY_MASK) {
        uint8_t result = ufs_link_execute(ufs, UFS_REGISTER(ufs, UICCMD));

        UFS_REGISTER(ufs, UCMDARG2) =
            deposit32(UFS_REGISTER(ufs, UCMDARG2), 0, 8, result);
        ufs_host_interrupt(ufs, R_IS_UCCS_MASK);
    }
}
