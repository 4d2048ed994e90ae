/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The SD host controller's PCI function and registers (SDHCI 3.00). */

#include "qemu/osdep.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "mmc.h"

/*
 * Linux looks for a queue engine only on some controllers. Cannon Lake's also
 * gets direct commands and HS400 without tuning, and needs no vendor registers.
 */
#define MMC_PCI_DEVICE_ID 0x9dc4
#define MMC_PCI_PROG_IF 0x01
#define MMC_MMIO_SIZE 0x1000
#define MMC_QUEUE_OFFSET 0x200

#define MMC_HOST_VERSION (2 << 16)  /* 3.00 */
#define MMC_CAPABILITIES (                                      \
    1 | BIT(7) |    /* a time-out clock of 1 MHz */             \
    200 << 8 |      /* a base clock of 200 MHz */               \
    BIT(18) |       /* 8 bits */                                \
    BIT(19) |       /* ADMA2 */                                 \
    BIT(21) |       /* high speed */                            \
    BIT(24) |       /* 3.3 V */                                 \
    BIT(28))        /* 64-bit addresses */
#define MMC_CAPABILITIES2 (BIT(1) | BIT(31))    /* HS200, HS400 */

static uint32_t mmc_host_status(const HandsetMmc *mmc)
{
    uint32_t status = mmc->registers[R_STATUS];

    if (status & R_STATUS_ERRORS_MASK) {
        status |= R_STATUS_ANY_ERROR_MASK;
    }
    if (mmc_queue_wants_interrupt(mmc)) {
        status |= R_STATUS_QUEUE_MASK & mmc->registers[R_STATUS_ENABLE];
    }
    return status;
}

void mmc_host_update_irq(HandsetMmc *mmc)
{
    uint32_t signals =
        mmc->registers[R_SIGNAL_ENABLE] & ~R_STATUS_ANY_ERROR_MASK;

    pci_set_irq(PCI_DEVICE(mmc), (mmc_host_status(mmc) & signals) != 0);
}

void mmc_host_interrupt(HandsetMmc *mmc, uint32_t causes)
{
    mmc->registers[R_STATUS] |= causes & mmc->registers[R_STATUS_ENABLE];
    mmc_host_update_irq(mmc);
}

static void mmc_host_flash_done(Disk *disk, unsigned tag,
                                const HandsetFlashCompletion *completion)
{
    HandsetMmc *mmc = HANDSET_MMC(disk);
    bool was_queued = mmc->card.tasks & BIT(tag);
    CardEnd end = card_flash_done(&mmc->card, tag, completion->status);

    if (was_queued) {
        mmc_task_done(mmc, tag, end);
    } else if (mmc->awaiting_card) {
        mmc_command_card_done(mmc, end);
    } else {
        mmc_task_card_done(mmc, end);
    }
}

/*
 * The card keeps its state. With CONFIG_PM, Linux resets this controller each
 * time that it wakes it, and does not identify the card again.
 */
static void mmc_host_reset(HandsetMmc *mmc)
{
    mmc_command_forget(mmc);
    mmc_queue_reset(mmc);
    memset(mmc->registers, 0, sizeof(mmc->registers));
    mmc->registers[R_CAPABILITIES] = MMC_CAPABILITIES;
    mmc->registers[R_CAPABILITIES2] = MMC_CAPABILITIES2;
    mmc->registers[R_VERSION] = MMC_HOST_VERSION;
}

static void mmc_host_write_clock(HandsetMmc *mmc, uint32_t value)
{
    mmc->registers[R_CLOCK] =
        FIELD_DP32(extract32(value, 0, R_CLOCK_RESET_ALL_SHIFT), CLOCK, STABLE,
                   FIELD_EX32(value, CLOCK, ENABLE));
    if (value & R_CLOCK_RESET_ALL_MASK) {
        mmc_host_reset(mmc);
    }
    if (value & R_CLOCK_RESET_COMMAND_MASK) {
        mmc->registers[R_STATUS] &= ~R_STATUS_COMMAND_DONE_MASK;
    }
    if (value & R_CLOCK_RESET_DATA_MASK) {
        mmc_command_forget(mmc);
        mmc->registers[R_STATUS] &=
            ~(R_STATUS_TRANSFER_DONE_MASK | R_STATUS_READ_READY_MASK);
    }
}

static void mmc_host_write(void *opaque, hwaddr address, uint64_t value,
                           unsigned size)
{
    HandsetMmc *mmc = opaque;
    unsigned index = address / 4;
    uint32_t lanes = MAKE_64BIT_MASK(address % 4 * 8, size * 8);
    uint32_t bits = (value << address % 4 * 8) & lanes;
    uint32_t old = index < MMC_REGISTER_COUNT ? mmc->registers[index] : 0;
    uint32_t merged = (old & ~lanes) | bits;

    switch (index) {
    case R_COMMAND:
        mmc->registers[index] = merged;
        if (lanes & R_COMMAND_INDEX_MASK) {
            mmc_command_start(mmc);
        }
        break;
    case R_CONTROL:
        mmc->registers[index] = merged;
        if (old & ~merged & R_CONTROL_POWER_MASK) {
            card_reset(&mmc->card);
        }
        break;
    case R_CLOCK:
        mmc_host_write_clock(mmc, merged);
        break;
    case R_STATUS:
        mmc->registers[index] &= ~bits;
        break;
    case R_CONTROL2:
        ARRAY_FIELD_DP32(mmc->registers, CONTROL2, WRITABLE,
                         FIELD_EX32(merged, CONTROL2, WRITABLE));
        break;
    case R_ARGUMENT2 ... R_ARGUMENT:
    case R_STATUS_ENABLE ... R_SIGNAL_ENABLE:
    case R_ADMA_LOW ... R_ADMA_HIGH:
        mmc->registers[index] = merged;
        break;
    }
    mmc->registers[R_STATUS] &= mmc->registers[R_STATUS_ENABLE];
    mmc_host_update_irq(mmc);
}

static uint32_t mmc_host_present_state(const HandsetMmc *mmc)
{
    return R_PRESENT_CARD_MASK | R_PRESENT_OTHER_LINES_MASK |
           (mmc->awaiting_card ? R_PRESENT_DATA_INHIBIT_MASK : 0) |
           (mmc->card.busy ? 0 : R_PRESENT_DATA0_MASK);
}

static uint64_t mmc_host_read(void *opaque, hwaddr address, unsigned size)
{
    HandsetMmc *mmc = opaque;
    unsigned index = address / 4;
    uint32_t value = index < MMC_REGISTER_COUNT ? mmc->registers[index] : 0;

    if (index == R_PRESENT) {
        value = mmc_host_present_state(mmc);
    } else if (index == R_STATUS) {
        value = mmc_host_status(mmc);
    }
    return extract32(value, address % 4 * 8, size * 8);
}

static const MemoryRegionOps mmc_host_ops = {
    .read = mmc_host_read,
    .write = mmc_host_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 1, .max_access_size = 4 },
};

static void mmc_host_realize(PCIDevice *pci, Error **errp)
{
    HandsetMmc *mmc = HANDSET_MMC(pci);

    if (!disk_realize(&mmc->disk,
                      BIT(HANDSET_FLASH_EMMC) | BIT(HANDSET_FLASH_SD),
                      mmc_host_flash_done, errp) ||
        !card_realize(&mmc->card, &mmc->disk, errp)) {
        return;
    }
    mmc->data_timeout =
        timer_new_ns(QEMU_CLOCK_VIRTUAL, mmc_command_time_out, mmc);
    pci_config_set_prog_interface(pci->config, MMC_PCI_PROG_IF);
    memory_region_init_io(&mmc->mmio, OBJECT(mmc), &mmc_host_ops, mmc,
                          TYPE_HANDSET_MMC, MMC_MMIO_SIZE);
    memory_region_init_io(&mmc->queue_mmio, OBJECT(mmc), &mmc_queue_ops, mmc,
                          TYPE_HANDSET_MMC "-queue",
                          sizeof(mmc->queue.registers));
    memory_region_add_subregion(&mmc->mmio, MMC_QUEUE_OFFSET, &mmc->queue_mmio);
    pci_register_bar(pci, 0, PCI_BASE_ADDRESS_SPACE_MEMORY, &mmc->mmio);
}

static void mmc_host_power_on(Object *object, ResetType type)
{
    mmc_host_reset(HANDSET_MMC(object));
    card_reset(&HANDSET_MMC(object)->card);
}

static const VMStateDescription mmc_host_vmstate = {
    .name = TYPE_HANDSET_MMC,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STRUCT(disk, HandsetMmc, 0, disk_vmstate, Disk),
        VMSTATE_STRUCT(card, HandsetMmc, 0, card_vmstate, Card),
        VMSTATE_STRUCT(queue, HandsetMmc, 0, mmc_queue_vmstate, MmcQueue),
        VMSTATE_UINT32_ARRAY(registers, HandsetMmc, MMC_REGISTER_COUNT),
        VMSTATE_BOOL(awaiting_card, HandsetMmc),
        VMSTATE_BOOL(stop_when_done, HandsetMmc),
        VMSTATE_TIMER_PTR(data_timeout, HandsetMmc),
        VMSTATE_END_OF_LIST()
    },
};

static void mmc_host_class_init(ObjectClass *class, void *data)
{
    DeviceClass *device = DEVICE_CLASS(class);
    PCIDeviceClass *pci = PCI_DEVICE_CLASS(class);

    pci->realize = mmc_host_realize;
    pci->vendor_id = PCI_VENDOR_ID_INTEL;
    pci->device_id = MMC_PCI_DEVICE_ID;
    pci->class_id = PCI_CLASS_SYSTEM_SDHCI;
    device->desc = "SD host controller with eMMC or an SD card on timed flash";
    device->vmsd = &mmc_host_vmstate;
    RESETTABLE_CLASS(class)->phases.hold = mmc_host_power_on;
}

static const TypeInfo mmc_host_types[] = {
    {
        .name = TYPE_HANDSET_MMC,
        .parent = TYPE_HANDSET_DISK,
        .instance_size = sizeof(HandsetMmc),
        .class_init = mmc_host_class_init,
    },
};

DEFINE_TYPES(mmc_host_types)
