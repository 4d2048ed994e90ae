/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The device's identity, geometry and health (JESD220, section 14.1). */

#include "qemu/osdep.h"
#include "ufs.h"

#define UFS_SPEC_VERSION 0x0310
#define UFS_WELL_KNOWN_UNITS 4
#define UFS_LOGICAL_UNITS 8
#define UFS_FEATURE_WRITE_BOOSTER BIT(8)
#define UFS_THIN_AND_READS_ZEROS 3

enum {
    STRING_MANUFACTURER = 1,
    STRING_PRODUCT,
    STRING_SERIAL_NUMBER,
    STRING_OEM,
    STRING_REVISION,
};

static uint32_t ufs_descriptor_booster_units(const Disk *disk)
{
    return cpu_to_be32(DIV_ROUND_UP(disk->geometry.booster_bytes,
                                    UFS_ALLOCATION_UNIT));
}

static void ufs_descriptor_device(const Disk *disk, void *data)
{
    *(DeviceDescriptor *)data = (DeviceDescriptor) {
        .length = sizeof(DeviceDescriptor),
        .device_sub_class = 1,  /* embedded, and not bootable */
        .number_lu = 1,
        .number_wlu = UFS_WELL_KNOWN_UNITS,
        .init_power_mode = UFS_ACTIVE_PWR_MODE,
        .high_priority_lun = UFS_UPIU_MAX_UNIT_NUM_ID,
        .spec_version = cpu_to_be16(UFS_SPEC_VERSION),
        .manufacture_date = cpu_to_be16(0x0120),
        .manufacturer_name = STRING_MANUFACTURER,
        .product_name = STRING_PRODUCT,
        .serial_number = STRING_SERIAL_NUMBER,
        .oem_id = STRING_OEM,
        .product_revision_level = STRING_REVISION,
        .device_rtt_cap = 2,
        .extended_ufs_features_support = cpu_to_be32(
            disk->geometry.booster_bytes ? UFS_FEATURE_WRITE_BOOSTER : 0),
        .write_booster_buffer_preserve_user_space_en = 1,
        .write_booster_buffer_type = UFS_WB_BUF_MODE_SHARED,
        .num_shared_write_booster_buffer_alloc_units =
            ufs_descriptor_booster_units(disk),
    };
}

static void ufs_descriptor_geometry(const Disk *disk, void *data)
{
    uint8_t page_sectors = MIN(disk->geometry.page_bytes / 512, 128);

    *(GeometryDescriptor *)data = (GeometryDescriptor) {
        .length = sizeof(GeometryDescriptor),
        .total_raw_device_capacity = cpu_to_be64(disk->capacity / 512),
        .segment_size = cpu_to_be32(UFS_ALLOCATION_UNIT / 512),
        .allocation_unit_size = 1,
        .min_addr_block_size = UFS_BLOCK_SIZE / 512,
        .optimal_read_block_size = page_sectors,
        .optimal_write_block_size = page_sectors,
        .max_in_buffer_size = UFS_BLOCK_SIZE / 512,
        .max_out_buffer_size = UFS_BLOCK_SIZE / 512,
        .supported_memory_types = cpu_to_be16(1),
        .write_booster_buffer_max_n_alloc_units =
            ufs_descriptor_booster_units(disk),
        .device_max_write_booster_l_us = disk->geometry.booster_bytes > 0,
        .supported_write_booster_buffer_user_space_reduction_types = 1,
        .supported_write_booster_buffer_types = UFS_WB_BUF_MODE_SHARED,
    };
}

static QueryRespCode ufs_descriptor_unit(const Disk *disk, uint8_t lun,
                                         UnitDescriptor *unit)
{
    if (lun >= UFS_LOGICAL_UNITS && lun != UFS_UPIU_RPMB_WLUN) {
        return UFS_QUERY_RESULT_INVALID_INDEX;
    }
    unit->length = lun == UFS_UPIU_RPMB_WLUN ? sizeof(RpmbUnitDescriptor)
                                             : sizeof(UnitDescriptor);
    unit->unit_index = lun;
    if (lun == 0) {
        unit->lu_enable = 1;
        unit->lu_queue_depth = MIN(disk->geometry.queue_depth, DISK_TAGS);
        unit->logical_block_size = ctz32(UFS_BLOCK_SIZE);
        unit->logical_block_count =
            cpu_to_be64(disk->capacity / UFS_BLOCK_SIZE);
        unit->phy_mem_resource_count = unit->logical_block_count;
        unit->erase_block_size =
            cpu_to_be32(disk->geometry.block_bytes / UFS_BLOCK_SIZE);
        unit->provisioning_type = UFS_THIN_AND_READS_ZEROS;
    }
    return UFS_QUERY_RESULT_SUCCESS;
}

static QueryRespCode ufs_descriptor_string(const Disk *disk, uint8_t index,
                                           uint8_t *data)
{
    g_autofree char *serial =
        g_strdup_printf(UFS_SERIAL_FORMAT, disk->serial_number);
    const char *const strings[] = {
        [STRING_MANUFACTURER] = UFS_VENDOR,
        [STRING_PRODUCT] = UFS_PRODUCT,
        [STRING_SERIAL_NUMBER] = serial,
        [STRING_OEM] = UFS_VENDOR,
        [STRING_REVISION] = UFS_REVISION,
    };

    if (index >= ARRAY_SIZE(strings) || !strings[index]) {
        return UFS_QUERY_RESULT_INVALID_INDEX;
    }
    data[0] = UFS_QUERY_DESC_HDR_SIZE;
    for (const char *letter = strings[index]; *letter; letter++) {
        stw_be_p(data + data[0], *letter);
        data[0] += 2;
    }
    return UFS_QUERY_RESULT_SUCCESS;
}

static void ufs_descriptor_health(Disk *disk, void *data)
{
    HandsetFlashHealth health = disk_health(disk);

    *(DeviceHealthDescriptor *)data = (DeviceHealthDescriptor) {
        .length = sizeof(DeviceHealthDescriptor),
        .pre_eol_info = disk_end_of_life_code(health.reserve_used_percent),
        .device_life_time_est_a = disk_booster_life_time_code(disk, health),
        .device_life_time_est_b = disk_life_time_code(health.life_used_percent),
    };
}

static void ufs_descriptor_interconnect(void *data)
{
    *(InterconnectDescriptor *)data = (InterconnectDescriptor) {
        .length = sizeof(InterconnectDescriptor),
        .bcd_unipro_version = cpu_to_be16(0x0180),
        .bcd_mphy_version = cpu_to_be16(0x0410),
    };
}

QueryRespCode ufs_descriptor_read(HandsetUfs *ufs, uint8_t idn, uint8_t index,
                                  uint8_t *data)
{
    Disk *disk = &ufs->disk;
    QueryRespCode result = UFS_QUERY_RESULT_SUCCESS;

    switch (idn) {
    case UFS_QUERY_DESC_IDN_DEVICE:
        ufs_descriptor_device(disk, data);
        break;
    case UFS_QUERY_DESC_IDN_UNIT:
        result = ufs_descriptor_unit(disk, index, (UnitDescriptor *)data);
        break;
    case UFS_QUERY_DESC_IDN_INTERCONNECT:
        ufs_descriptor_interconnect(data);
        break;
    case UFS_QUERY_DESC_IDN_STRING:
        result = ufs_descriptor_string(disk, index, data);
        break;
    case UFS_QUERY_DESC_IDN_GEOMETRY:
        ufs_descriptor_geometry(disk, data);
        break;
    case UFS_QUERY_DESC_IDN_POWER:
        data[0] = sizeof(PowerParametersDescriptor);
        break;
    case UFS_QUERY_DESC_IDN_HEALTH:
        ufs_descriptor_health(disk, data);
        break;
    default:
        return UFS_QUERY_RESULT_INVALID_IDN;
    }
    if (index && idn != UFS_QUERY_DESC_IDN_UNIT &&
        idn != UFS_QUERY_DESC_IDN_STRING) {
        result = UFS_QUERY_RESULT_INVALID_INDEX;
    }
    data[UFS_QUERY_DESC_DESC_TYPE_OFFSET] = idn;
    return result;
}
