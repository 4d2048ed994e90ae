/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A machine with one storage device, whose times can be worked out on paper. */

#include "qemu/osdep.h"
#include "standard-headers/linux/pci_regs.h"
#include "machine.h"

/* Slot 1 in the virt machine's configuration space */
#define CONFIG_SPACE (0x3f000000 + (1 << 15))
#define STEP_NS 50000

static const char common_settings[] =
    "storage.capacity=33554432\n"
    "storage.fill=1\n"
    "storage.nand.channels=2\n"
    "storage.nand.blocks_per_plane=128\n"
    "storage.nand.pages_per_block=64\n"
    "storage.nand.page_size=4096\n"
    "storage.nand.read=" stringify(READ_NS) "\n"
    "storage.nand.program=" stringify(PROGRAM_NS) "\n";

static void machine_put_file(Machine *machine, const char *name,
                             const void *data, gssize length)
{
    g_autofree char *path = g_build_filename(machine->folder, name, NULL);

    g_assert_true(g_file_set_contents_full(path, data, length,
                                           G_FILE_SET_CONTENTS_NONE, 0600,
                                           NULL));
}

char *machine_prepare(Machine *machine, const char *interface,
                      const char *settings)
{
    char *folder = g_dir_make_tmp("handset-qtest-XXXXXX", NULL);
    g_autofree char *all_settings = g_strdup_printf(
        "storage.interface=\"%s\n%s%s", interface, common_settings, settings);
    g_autofree char *layout = g_strdup_printf(
        "%d %d %s/base file\n", (int)BASE_OFFSET, (int)BASE_SIZE, folder);

    machine->folder = folder;
    for (int i = 0; i < BASE_SIZE; i++) {
        machine->base[i] = 1 + i % 251;
    }
    machine_put_file(machine, "base file", machine->base, BASE_SIZE);
    machine_put_file(machine, "settings", all_settings, -1);
    machine_put_file(machine, "layout", layout, -1);
    return g_strdup_printf(
        "-M virt,highmem-ecam=off -m 4G -nodefaults -device "
        "'handset-%s,addr=1,model=%s,settings=%s/settings,layout=%s/layout,"
        "overlay-dir=%s'", g_str_equal(interface, "ufs") ? "ufs" : "mmc",
        getenv("HANDSET_FLASH_MODEL"), folder, folder, folder);
}

Machine *machine_start(const char *interface, const char *settings)
{
    Machine *machine = g_new0(Machine, 1);
    g_autofree char *arguments = machine_prepare(machine, interface, settings);

    machine->qts = qtest_init(arguments);
    qtest_writel(machine->qts, CONFIG_SPACE + PCI_BASE_ADDRESS_0, REGISTERS);
    qtest_writew(machine->qts, CONFIG_SPACE + PCI_COMMAND,
                 PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER);
    return machine;
}

void machine_remove_files(Machine *machine)
{
    static const char *const names[] = { "base file", "settings", "layout" };
    g_autofree char *base_path =
        g_build_filename(machine->folder, names[0], NULL);
    g_autofree char *base = NULL;
    gsize length;

    g_assert_true(g_file_get_contents(base_path, &base, &length, NULL));
    g_assert_cmpmem(base, length, machine->base, BASE_SIZE);
    for (int i = 0; i < ARRAY_SIZE(names); i++) {
        g_autofree char *path =
            g_build_filename(machine->folder, names[i], NULL);

        g_assert_no_errno(unlink(path));
    }
    g_assert_no_errno(rmdir(machine->folder));
}

void machine_stop(Machine *machine)
{
    if (machine->qts) {
        qtest_quit(machine->qts);
    }
    machine_remove_files(machine);
    g_free(machine->folder);
    g_free(machine);
}

uint32_t machine_read(Machine *machine, unsigned offset)
{
    return qtest_readl(machine->qts, REGISTERS + offset);
}

void machine_write(Machine *machine, unsigned offset, uint32_t value)
{
    qtest_writel(machine->qts, REGISTERS + offset, value);
}

bool machine_is_interrupting(Machine *machine)
{
    return qtest_readw(machine->qts, CONFIG_SPACE + PCI_STATUS) &
           PCI_STATUS_INTERRUPT;
}

int64_t machine_await(Machine *machine, unsigned offset, uint32_t mask,
                      bool set)
{
    int64_t waited = 0;

    while ((machine_read(machine, offset) & mask) != (set ? mask : 0)) {
        /* Steps grow once they are past any time that a test compares. */
        int64_t step = waited < 2 * PROGRAM_NS ? STEP_NS : waited;

        g_assert_cmpint(waited, <, 1000000000);
        qtest_clock_step(machine->qts, step);
        waited += step;
    }
    return waited;
}

void machine_misbehave(Machine *machine, GRand *random, unsigned first,
                       unsigned size)
{
    uint64_t address = REGISTERS + first + g_rand_int_range(random, 0, size);
    const uint32_t values[] = {
        0, 1, UINT32_MAX, REGISTERS, BIT(g_rand_int_range(random, 0, 32)),
        g_rand_int(random), g_rand_int(random),
    };
    uint32_t value = values[g_rand_int_range(random, 0, ARRAY_SIZE(values))];

    switch (g_rand_int_range(random, 0, 8)) {
    case 0:
        qtest_clock_step(machine->qts, g_rand_int_range(random, 1, PROGRAM_NS));
        break;
    case 1:
        qtest_writel(machine->qts,
                     DESCRIPTOR_MEMORY + 4 * g_rand_int_range(random, 0, 512),
                     value);
        break;
    case 2:
        qtest_writeb(machine->qts, address, value);
        break;
    case 3:
        qtest_writeq(machine->qts, address, value);
        qtest_readq(machine->qts, address);
        break;
    default:
        qtest_writel(machine->qts, QEMU_ALIGN_DOWN(address, 4), value);
    }
}
