/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The UFS controller's PCI function and registers (JESD223). */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "migration/vmstate.h"
#include "ufs.h"

/*
 * Linux turns WriteBooster on only for some controllers. Of those on PCI,
 * Alder Lake's needs nothing beyond the standard's registers.
 */
#define UFS_PCI_DEVICE_ID 0x51ff
#define UFS_PCI_PROG_IF 0x01
#define UFS_MMIO_SIZE 0x1000
#define UFS_HCI_VERSION 0x0300

static void ufs_host_update_irq(HandsetUfs *ufs)
{
    pci_set_irq(PCI_DEVICE(ufs),
                (UFS_REGISTER(ufs, IS) & UFS_REGISTER(ufs, IE)) != 0);
}

void ufs_host_interrupt(HandsetUfs *ufs, uint32_t causes)
{
    UFS_REGISTER(ufs, IS) |= causes;
    ufs_host_update_irq(ufs);
}

void ufs_device_wake(HandsetUfs *ufs)
{
    UFS_POWER_MODE(ufs) = UFS_POWER_ACTIVE;
    ufs->unit_stopped = false;
}

void ufs_device_reset(HandsetUfs *ufs)
{
    ufs_task_drop(ufs, UINT32_MAX);
    ufs_query_reset(ufs);
    ufs_device_wake(ufs);
    ufs->unit_attention = true;
    ufs_scsi_set_write_cache(ufs, ufs->disk.geometry.write_cache_bytes > 0);
}

/* The device keeps its flags: Linux does not set them again after this. */
static void ufs_host_reset(HandsetUfs *ufs)
{
    uint32_t capabilities = R_CAP_64AS_MASK;

    capabilities = FIELD_DP32(capabilities, CAP, NUTRS, DISK_TAGS - 1);
    capabilities = FIELD_DP32(capabilities, CAP, NUTMRS, UFS_TASK_SLOTS - 1);
    capabilities = FIELD_DP32(capabilities, CAP, RTT, 1);

    ufs_task_drop(ufs, UINT32_MAX);
    ufs_link_reset(ufs);
    memset(ufs->registers, 0, sizeof(ufs->registers));
    UFS_REGISTER(ufs, CAP) = capabilities;
    UFS_REGISTER(ufs, VER) = UFS_HCI_VERSION;
}

static void ufs_host_enable(HandsetUfs *ufs, bool enable)
{
    if (enable) {
        UFS_REGISTER(ufs, HCE) = R_HCE_HCE_MASK;
        UFS_REGISTER(ufs, HCS) |= R_HCS_UCRDY_MASK;
    } else {
        ufs_host_reset(ufs);
    }
}

static void ufs_host_ring_transfers(HandsetUfs *ufs, uint32_t slots)
{
    slots &= ~UFS_REGISTER(ufs, UTRLDBR);
    if (UFS_REGISTER(ufs, UTRLRSR)) {
        UFS_REGISTER(ufs, UTRLDBR) |= slots;
        for (; slots; slots &= slots - 1) {
            ufs_transfer_start(ufs, ctz32(slots));
        }
    }
}

static void ufs_host_clear_transfers(HandsetUfs *ufs, uint32_t slots)
{
    ufs_task_drop(ufs, slots);
    UFS_REGISTER(ufs, UTRLDBR) &= ~slots;
}

static void ufs_host_ring_tasks(HandsetUfs *ufs, uint32_t slots)
{
    slots = extract32(slots, 0, UFS_TASK_SLOTS);
    for (; slots && UFS_REGISTER(ufs, UTMRLRSR); slots &= slots - 1) {
        ufs_task_run(ufs, ctz32(slots));
    }
}

static void ufs_host_write_register(HandsetUfs *ufs, hwaddr address,
                                    uint32_t value)
{
    bool lists_ready = UFS_REGISTER(ufs, HCS) & R_HCS_UTRLRDY_MASK;

    switch (address) {
    case A_IS:
    case A_UTRLCNR:
        ufs->registers[address / 4] &= ~value;
        break;
    case A_HCE:
        ufs_host_enable(ufs, value & R_HCE_HCE_MASK);
        break;
    case A_UTRLBA:
    case A_UTMRLBA:
        ufs->registers[address / 4] = value & R_UTRLBA_UTRLBA_MASK;
        break;
    case A_UTRLRSR:
    case A_UTMRLRSR:
        ufs->registers[address / 4] = lists_ready && (value & 1);
        break;
    case A_UTRLDBR:
        ufs_host_ring_transfers(ufs, value);
        break;
    case A_UTRLCLR:
        ufs_host_clear_transfers(ufs, ~value);
        break;
    case A_UTMRLDBR:
        ufs_host_ring_tasks(ufs, value);
        break;
    case A_UICCMD:
        UFS_REGISTER(ufs, UICCMD) = value;
        ufs_link_run_command(ufs);
        break;
    case A_IE:
    case A_UTRIACR:
    case A_UTRLBAU:
    case A_UTMRLBAU:
    case A_UCMDARG1 ... A_UCMDARG3:
        ufs->registers[address / 4] = value;
        break;
    }
}

static void ufs_host_write(void *opaque, hwaddr address, uint64_t value,
                           unsigned size)
{
    ufs_host_write_register(opaque, address, value);
    ufs_host_update_irq(opaque);
}

static uint64_t ufs_host_read(void *opaque, hwaddr address, unsigned size)
{
    HandsetUfs *ufs = opaque;

    return address < sizeof(ufs->registers) ? ufs->registers[address / 4] : 0;
}

static const MemoryRegionOps ufs_host_ops = {
    .read = ufs_host_read,
    .write = ufs_host_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

static void ufs_host_realize(PCIDevice *pci, Error **errp)
{
    HandsetUfs *ufs = HANDSET_UFS(pci);

    if (!disk_realize(&ufs->disk, BIT(HANDSET_FLASH_UFS),
                      ufs_transfer_flash_done, errp)) {
        return;
    }
    pci_config_set_prog_interface(pci->config, UFS_PCI_PROG_IF);
    memory_region_init_io(&ufs->mmio, OBJECT(ufs), &ufs_host_ops, ufs,
                          TYPE_HANDSET_UFS, UFS_MMIO_SIZE);
    pci_register_bar(pci, 0, PCI_BASE_ADDRESS_SPACE_MEMORY, &ufs->mmio);
}

static void ufs_host_power_on(Object *object, ResetType type)
{
    ufs_host_reset(HANDSET_UFS(object));
    ufs_device_reset(HANDSET_UFS(object));
}

static const VMStateDescription ufs_slot_vmstate = {
    .name = TYPE_HANDSET_UFS "/slot",
    .fields = (const VMStateField[]) {
        VMSTATE_UINT64(descriptor_address, UfsSlot),
        VMSTATE_UINT64(response_address, UfsSlot),
        VMSTATE_UINT32(response_size, UfsSlot),
        VMSTATE_INT64(residue, UfsSlot),
        VMSTATE_UINT8(lun, UfsSlot),
        VMSTATE_UINT8(task_tag, UfsSlot),
        VMSTATE_BOOL(wants_interrupt, UfsSlot),
        VMSTATE_END_OF_LIST()
    },
};

static const VMStateDescription ufs_host_vmstate = {
    .name = TYPE_HANDSET_UFS,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STRUCT(disk, HandsetUfs, 0, disk_vmstate, Disk),
        VMSTATE_UINT32_ARRAY(registers, HandsetUfs, UFS_REGISTER_COUNT),
        VMSTATE_STRUCT_ARRAY(slots, HandsetUfs, DISK_TAGS, 0, ufs_slot_vmstate,
                             UfsSlot),
        VMSTATE_UINT16_2DARRAY(link_attributes, HandsetUfs, 2,
                               UFS_LINK_ATTRIBUTE_COUNT),
        VMSTATE_UINT32(tasks, HandsetUfs),
        VMSTATE_UINT32(flags, HandsetUfs),
        VMSTATE_UINT32_ARRAY(attributes, HandsetUfs, UFS_ATTRIBUTE_COUNT),
        VMSTATE_BOOL(unit_attention, HandsetUfs),
        VMSTATE_BOOL(unit_stopped, HandsetUfs),
        VMSTATE_BOOL(write_cache_enabled, HandsetUfs),
        VMSTATE_END_OF_LIST()
    },
};

static void ufs_host_class_init(ObjectClass *class, void *data)
{
    DeviceClass *device = DEVICE_CLASS(class);
    PCIDeviceClass *pci = PCI_DEVICE_CLASS(class);

    pci->realize = ufs_host_realize;
    pci->vendor_id = PCI_VENDOR_ID_INTEL;
    pci->device_id = UFS_PCI_DEVICE_ID;
    pci->class_id = PCI_CLASS_STORAGE_UFS;
    device->desc = "UFS controller and device on timed flash";
    device->vmsd = &ufs_host_vmstate;
    RESETTABLE_CLASS(class)->phases.hold = ufs_host_power_on;
}

static const TypeInfo ufs_host_types[] = {
    {
        .name = TYPE_HANDSET_UFS,
        .parent = TYPE_HANDSET_DISK,
        .instance_size = sizeof(HandsetUfs),
        .class_init = ufs_host_class_init,
    },
};

DEFINE_TYPES(ufs_host_types)
