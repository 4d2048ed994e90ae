/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The copy-on-write store, through each front end. */

#include "qemu/osdep.h"
#include <sys/resource.h>
#include "handset/mmc-driver.h"
#include "handset/ufs-driver.h"

typedef enum Action { ACTION_READ, ACTION_WRITE, ACTION_DISCARD } Action;

typedef struct FrontEnd {
    const char *interface;
    uint32_t unit;
    /* Counts in units. The data is at DATA_MEMORY(0). */
    void (*act)(Machine *machine, Action action, uint32_t first,
                uint32_t count);
} FrontEnd;

static void act_on_ufs(Machine *machine, Action action, uint32_t first,
                       uint32_t count)
{
    if (action == ACTION_DISCARD) {
        ufs_submit_unmap(machine, first, count);
    } else {
        ufs_submit_io(machine, 0, action == ACTION_READ ? READ_10 : WRITE_10, 0,
                      first, count);
    }
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0);
}

static void act_on_card(Machine *machine, Action action, uint32_t first,
                        uint32_t count, uint8_t erase_from)
{
    if (action == ACTION_DISCARD) {
        mmc_command(machine, erase_from, first, MMC_SHORT);
        mmc_command(machine, erase_from + 1, first + count - 1, MMC_SHORT);
        mmc_command(machine, 38, 1, MMC_BUSY);
    } else {
        mmc_submit_io(machine, action == ACTION_READ ? MMC_READS : MMC_WRITES,
                      first, count);
    }
    mmc_await(machine);
}

static void act_on_emmc(Machine *machine, Action action, uint32_t first,
                        uint32_t count)
{
    act_on_card(machine, action, first, count, 35);
}

static void act_on_sd(Machine *machine, Action action, uint32_t first,
                      uint32_t count)
{
    act_on_card(machine, action, first, count, 32);
}

static const FrontEnd front_ends[] = {
    { "ufs", UFS_BLOCK, act_on_ufs },
    { "emmc", SECTOR, act_on_emmc },
    { "sd", SECTOR, act_on_sd },
};

/* A quarter of the 4 KiB pieces are zeros, which the store treats apart. */
static void fill_randomly(GRand *random, uint8_t *data, size_t length)
{
    for (size_t start = 0; start < length; start += UFS_BLOCK) {
        bool zeros = g_rand_int_range(random, 0, 4) == 0;

        for (size_t i = start; i < MIN(length, start + UFS_BLOCK); i += 4) {
            stl_he_p(data + i, zeros ? 0 : g_rand_int(random));
        }
    }
}

static void test_matches_a_plain_array(const void *opaque)
{
    const FrontEnd *front = opaque;
    g_autoptr(Machine) machine = front->act == act_on_ufs
                                 ? ufs_start("")
                                 : mmc_start(front->interface, "");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree uint8_t *plain = g_malloc0(CAPACITY);
    uint8_t data[32 * KiB];

    memcpy(plain + BASE_OFFSET, machine->base, BASE_SIZE);
    for (int i = 0; i < (g_test_slow() ? 10000 : 250); i++) {
        Action action = i < 20 || i % 2 ? ACTION_READ
                        : i % 8 ? ACTION_WRITE : ACTION_DISCARD;
        /* Around the base file, or across two leaves of the store's map */
        uint32_t centre = g_rand_boolean(random) ? BASE_OFFSET : 4 * MiB;
        uint32_t first =
            (centre + g_rand_int_range(random, -48 * KiB, 80 * KiB)) /
            front->unit;
        uint32_t count =
            g_rand_int_range(random, 1, sizeof(data) / front->unit + 1);
        uint8_t *expected = plain + first * front->unit;
        size_t length = count * front->unit;

        if (action == ACTION_WRITE) {
            fill_randomly(random, expected, length);
            qtest_bufwrite(machine->qts, DATA_MEMORY(0), expected, length);
        }
        front->act(machine, action, first, count);
        if (action == ACTION_DISCARD) {
            memset(expected, 0, length);
        } else if (action == ACTION_READ) {
            qtest_bufread(machine->qts, DATA_MEMORY(0), data, length);
            g_assert_cmpmem(data, length, expected, length);
        }
    }
}

static void write_mebibyte(Machine *machine, uint32_t mebibyte, uint8_t value)
{
    for (uint32_t done = 0; done < MiB; done += DATA_SIZE) {
        qtest_memset(machine->qts, DATA_MEMORY(0), value, DATA_SIZE);
        act_on_ufs(machine, ACTION_WRITE, (mebibyte * MiB + done) / UFS_BLOCK,
                   DATA_SIZE / UFS_BLOCK);
    }
}

/* A limit on the size of QEMU's files stands for a full host disk. */
static Machine *start_with_room_for(uint64_t bytes)
{
    struct rlimit limit = { bytes, bytes };
    Machine *machine;

    signal(SIGXFSZ, SIG_IGN);
    machine = ufs_start("");
    g_assert_no_errno(prlimit(qtest_pid(machine->qts), RLIMIT_FSIZE, &limit,
                              NULL));
    return machine;
}

static void test_only_live_data_takes_space(void)
{
    g_autoptr(Machine) machine = start_with_room_for(MiB + 2 * DATA_SIZE);

    for (uint32_t mebibyte = 0; mebibyte < 8; mebibyte++) {
        write_mebibyte(machine, mebibyte, 1);
        write_mebibyte(machine, mebibyte, 2);
        write_mebibyte(machine, mebibyte + 8, 0);
        act_on_ufs(machine, ACTION_DISCARD, 0, CAPACITY / UFS_BLOCK);
    }
    act_on_ufs(machine, ACTION_READ, BASE_OFFSET / UFS_BLOCK + 1, 1);
    g_assert_cmphex(qtest_readq(machine->qts, DATA_MEMORY(0)), ==, 0);
}

static void test_a_full_host_disk_ends_qemu(void)
{
    if (g_test_subprocess()) {
        Machine *machine = start_with_room_for(UFS_BLOCK);

        /* libqtest aborts when QEMU ends, and prints its status. */
        machine_remove_files(machine);
        write_mebibyte(machine, 0, 1);
        return;
    }
    g_test_trap_subprocess(NULL, 0, 0);
    g_test_trap_assert_stderr("*cannot write the phone's data in *"
                              "exit status 1 *");
}

static void test_a_wrong_layout_is_refused(void)
{
    static const char *const cases[][2] = {
        { "\ufeff0 1 /dev/null\r\n\nx 1 x", "*layout:3: expected DISK_OFFSET*" },
        { "0 1", "*layout:1: expected DISK_OFFSET*" },
        { "33554432 1 /dev/null", "*layout:1: the extent ends past*" },
        { "0 9 /dev/null\n8 1 /dev/null", "*layout:2: the extent overlaps*" },
        { "0 1 /no/such/file", "*layout:1: cannot open /no/such/file*" },
    };
    g_autoptr(Machine) machine = g_new0(Machine, 1);
    g_autofree char *arguments = machine_prepare(machine, "ufs", "");
    g_autofree char *layout = g_build_filename(machine->folder, "layout", NULL);
    g_autofree char *command =
        g_strdup_printf("timeout -s KILL 60 '%s' -accel qtest -qtest null %s",
                        getenv("QTEST_QEMU_BINARY"), arguments);

    for (int i = 0; i < ARRAY_SIZE(cases); i++) {
        g_autofree char *errors = NULL;
        int status;

        g_file_set_contents(layout, cases[i][0], -1, NULL);
        g_assert_true(g_spawn_command_line_sync(command, NULL, &errors, &status,
                                                NULL));
        g_assert_cmpint(WEXITSTATUS(status), ==, EXIT_FAILURE);
        g_assert_true(g_pattern_match_simple(cases[i][1], errors));
    }
}

#define ADD_TEST(name) qtest_add_func("/handset/store/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (int i = 0; i < ARRAY_SIZE(front_ends); i++) {
        g_autofree char *name = g_strdup_printf(
            "/handset/store/%s_matches_a_plain_array", front_ends[i].interface);

        qtest_add_data_func(name, &front_ends[i], test_matches_a_plain_array);
    }
    ADD_TEST(only_live_data_takes_space);
    ADD_TEST(a_full_host_disk_ends_qemu);
    ADD_TEST(a_wrong_layout_is_refused);
    return g_test_run();
}
