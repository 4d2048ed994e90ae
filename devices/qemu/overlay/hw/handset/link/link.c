/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The device through which the guest's agent reads its job and reports events.
 * The whole job is in files before the machine starts.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/timer.h"
#include "qobject/json-writer.h"
#include "exec/cpu-common.h"
#include "hw/core/cpu.h"
#include "hw/handset/clock.h"
#include "hw/handset/link-registers.h"
#include "hw/pci/pci_device.h"
#include "hw/qdev-properties.h"
#include "migration/vmstate.h"
#include "link-internal.h"

#define TYPE_HANDSET_LINK "handset-link"
OBJECT_DECLARE_SIMPLE_TYPE(HandsetLink, HANDSET_LINK)

struct HandsetLink {
    PCIDevice parent_obj;
    MemoryRegion registers;
    char *stages_folder;
    char *output_path;
    char *restore_folder;
    int output;
    /* The open stage, or -1 between stages */
    int input;

    uint64_t address;
    uint64_t length;
    int64_t result;
    uint32_t stage;
    uint8_t buffer[HANDSET_LINK_MAX_LENGTH + 1];
};

static void write_output(HandsetLink *link, const void *data, size_t length)
{
    if (qemu_write_full(link->output, data, length) != length) {
        error_report("cannot write %s: %s", link->output_path, strerror(errno));
        exit(EXIT_FAILURE);
    }
}

static bool copy_buffer(HandsetLink *link, size_t length, bool to_guest)
{
    return current_cpu && cpu_memory_rw_debug(current_cpu, link->address,
                                              link->buffer, length,
                                              to_guest) == 0;
}

static char *stage_path(HandsetLink *link, const char *suffix)
{
    return g_strdup_printf("%s/%u.%s", link->stages_folder, link->stage,
                           suffix);
}

static bool open_stage(HandsetLink *link)
{
    g_autofree char *path = stage_path(link, "in");

    link->input = qemu_open(path, O_RDONLY, NULL);
    return link->input >= 0;
}

static int64_t send_buffer(HandsetLink *link)
{
    if (!copy_buffer(link, link->length, false)) {
        return HANDSET_LINK_NOT_MAPPED;
    }
    write_output(link, link->buffer, link->length);
    return link->length;
}

static int64_t receive_buffer(HandsetLink *link)
{
    ssize_t length;

    if (link->input < 0) {
        return HANDSET_LINK_REFUSED;
    }
    length = RETRY_ON_EINTR(read(link->input, link->buffer, link->length));
    if (length < 0) {
        error_report("cannot read stage %u: %s", link->stage, strerror(errno));
        exit(EXIT_FAILURE);
    }
    if (!copy_buffer(link, length, true)) {
        lseek(link->input, -length, SEEK_CUR);
        return HANDSET_LINK_NOT_MAPPED;
    }
    return length;
}

static int64_t write_mark(HandsetLink *link)
{
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    const char *label = (const char *)link->buffer;
    g_autoptr(JSONWriter) quoted = json_writer_new(false);
    g_autoptr(GString) json = g_string_new(NULL);

    if (!copy_buffer(link, link->length, false)) {
        return HANDSET_LINK_NOT_MAPPED;
    }
    link->buffer[link->length] = '\0';
    json_writer_str(quoted, NULL, label);
    g_string_printf(json, "{\"event\":\"mark\",\"label\":%s,\"time_ns\":%"
                    PRId64, json_writer_get(quoted), now);
    observers_mark(label, json);
    g_string_append(json, "}\n");
    write_output(link, json->str, json->len);
    return now;
}

static void finish_stage(void *opaque)
{
    HandsetLink *link = opaque;
    g_autofree char *folder = stage_path(link, "save");
    g_autofree char *event =
        g_strdup_printf("{\"event\":\"stage\",\"index\":%u}\n", link->stage);

    if (g_file_test(folder, G_FILE_TEST_IS_DIR)) {
        snapshot_save(folder, &error_fatal);
    }
    write_output(link, event, strlen(event));
}

static int64_t end_stage(HandsetLink *link)
{
    if (link->input < 0) {
        return HANDSET_LINK_REFUSED;
    }
    close(link->input);
    link->input = -1;
    handset_clock_checkpoint(finish_stage, link);
    return 0;
}

static int64_t begin_stage(HandsetLink *link)
{
    if (link->input >= 0) {
        return HANDSET_LINK_REFUSED;
    }
    link->stage++;
    return open_stage(link);
}

static int64_t run_command(HandsetLink *link, uint64_t command)
{
    switch (command) {
    case HANDSET_LINK_SEND:
        return send_buffer(link);
    case HANDSET_LINK_RECEIVE:
        return receive_buffer(link);
    case HANDSET_LINK_MARK:
        return write_mark(link);
    case HANDSET_LINK_END_STAGE:
        return end_stage(link);
    case HANDSET_LINK_BEGIN_STAGE:
        return begin_stage(link);
    default:
        return HANDSET_LINK_REFUSED;
    }
}

static uint64_t read_register(void *opaque, hwaddr offset, unsigned size)
{
    HandsetLink *link = opaque;

    return offset == HANDSET_LINK_RESULT ? link->result : 0;
}

static void write_register(void *opaque, hwaddr offset, uint64_t value,
                           unsigned size)
{
    HandsetLink *link = opaque;

    switch (offset) {
    case HANDSET_LINK_ADDRESS:
        link->address = value;
        break;
    case HANDSET_LINK_LENGTH:
        link->length = value;
        break;
    case HANDSET_LINK_COMMAND:
        link->result = link->length <= HANDSET_LINK_MAX_LENGTH
                       ? run_command(link, value) : HANDSET_LINK_REFUSED;
        break;
    }
}

static const MemoryRegionOps register_ops = {
    .read = read_register,
    .write = write_register,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 8, .max_access_size = 8 },
    .impl = { .min_access_size = 8, .max_access_size = 8 },
};

static void restore_machine(void *opaque)
{
    HandsetLink *link = opaque;

    snapshot_load(link->restore_folder, &error_fatal);
}

static void link_realize(PCIDevice *device, Error **errp)
{
    HandsetLink *link = HANDSET_LINK(device);

    if (!link->stages_folder || !link->output_path) {
        error_setg(errp, "stages and output are needed");
        return;
    }
    if (!handset_clock_enabled()) {
        error_setg(errp, "-accel tcg,core-mips=... is needed");
        return;
    }
    link->input = -1;
    if (link->restore_folder) {
        handset_clock_checkpoint(restore_machine, link);
    } else if (!open_stage(link)) {
        error_setg(errp, "%s has no first stage", link->stages_folder);
        return;
    }
    link->output = qemu_create(link->output_path, O_WRONLY | O_APPEND, 0644,
                               errp);
    if (link->output < 0) {
        return;
    }
    memory_region_init_io(&link->registers, OBJECT(link), &register_ops, link,
                          TYPE_HANDSET_LINK, HANDSET_LINK_BAR_SIZE);
    pci_register_bar(device, 0, PCI_BASE_ADDRESS_SPACE_MEMORY,
                     &link->registers);
}

static const VMStateDescription link_vmstate = {
    .name = TYPE_HANDSET_LINK,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_PCI_DEVICE(parent_obj, HandsetLink),
        VMSTATE_UINT64(address, HandsetLink),
        VMSTATE_UINT64(length, HandsetLink),
        VMSTATE_INT64(result, HandsetLink),
        VMSTATE_UINT32(stage, HandsetLink),
        VMSTATE_END_OF_LIST()
    },
};

static const Property link_properties[] = {
    DEFINE_PROP_STRING("stages", HandsetLink, stages_folder),
    DEFINE_PROP_STRING("output", HandsetLink, output_path),
    DEFINE_PROP_STRING("restore", HandsetLink, restore_folder),
};

static void link_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *device = DEVICE_CLASS(klass);
    PCIDeviceClass *pci = PCI_DEVICE_CLASS(klass);

    pci->realize = link_realize;
    pci->vendor_id = HANDSET_LINK_VENDOR;
    pci->device_id = HANDSET_LINK_DEVICE;
    pci->class_id = PCI_CLASS_COMMUNICATION_OTHER;
    device->desc = "Link between handset's agent and its harness";
    device->vmsd = &link_vmstate;
    device->hotpluggable = false;
    device_class_set_props(device, link_properties);
}

static const TypeInfo link_types[] = {
    {
        .name = TYPE_HANDSET_LINK,
        .parent = TYPE_PCI_DEVICE,
        .instance_size = sizeof(HandsetLink),
        .class_init = link_class_init,
        .interfaces = (InterfaceInfo[]) {
            { INTERFACE_CONVENTIONAL_PCI_DEVICE },
            { }
        },
    },
};

DEFINE_TYPES(link_types)
