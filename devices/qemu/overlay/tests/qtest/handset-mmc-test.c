/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The eMMC and SD front end, through its registers. */

#include "qemu/osdep.h"
#include "handset/mmc-driver.h"

#define PAGE 8
#define FAULTY_SECTOR (FAULTY_OFFSET / SECTOR)
#define WITH_QUEUE "storage.queue_depth=32\n"
#define SD_PERFORMANCE(offset) (1 << 27 | (offset) << 9)

static uint32_t card_status(Machine *machine)
{
    return mmc_command(machine, 13, CARD_ADDRESS, MMC_SHORT);
}

static void test_emmc_describes_itself(void)
{
    g_autoptr(Machine) machine = mmc_start(
        "emmc", "storage.queue_depth=16\nstorage.wear.endurance=1000\n"
                "storage.wear.used=0.35\n" WITH_WRITE_BUFFER);
    uint8_t ext_csd[SECTOR];

    mmc_read_register(machine, 8, 0, ext_csd, sizeof(ext_csd));
    g_assert_cmpuint(ext_csd[192], ==, 8);
    g_assert_cmpuint(ldl_le_p(ext_csd + 212), ==, CAPACITY / SECTOR);
    g_assert_cmpuint(ldl_le_p(ext_csd + 249), ==, 512);
    g_assert_cmpuint(ext_csd[268], ==, 0);
    g_assert_cmpuint(ext_csd[269], ==, 4);
    g_assert_cmpuint(ext_csd[307], ==, 15);
    g_assert_cmpuint(ext_csd[308], ==, 1);
}

static void test_emmc_can_have_no_queue(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "storage.queue_depth=1\n");
    uint8_t ext_csd[SECTOR];

    mmc_read_register(machine, 8, 0, ext_csd, sizeof(ext_csd));
    g_assert_cmpuint(ext_csd[308], ==, 0);
    mmc_command(machine, 6, EMMC_QUEUE_ON, MMC_BUSY);
    g_assert_true(card_status(machine) & CARD_SWITCH_ERROR);
    g_assert_false(card_status(machine) & CARD_SWITCH_ERROR);
}

static bool emmc_takes(Machine *machine, uint32_t change)
{
    mmc_command(machine, 6, change, MMC_BUSY);
    return !(card_status(machine) & CARD_SWITCH_ERROR);
}

static void test_emmc_refuses_reserved_modes(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");

    /* BUS_WIDTH, then POWER_OFF_NOTIFICATION */
    g_assert_true(emmc_takes(machine, EMMC_SWITCH(183, 0x86)));
    g_assert_false(emmc_takes(machine, EMMC_SWITCH(183, 0x82)));
    g_assert_false(emmc_takes(machine, EMMC_SWITCH(183, 3)));
    g_assert_false(emmc_takes(machine, EMMC_SWITCH(34, 5)));
    g_assert_true(emmc_takes(machine, EMMC_SWITCH(34, 1)));
    g_assert_false(emmc_takes(machine, EMMC_SWITCH(34, 0)));
}

static void test_emmc_keeps_bkops_en_through_a_reset(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");
    uint8_t ext_csd[SECTOR];

    g_assert_true(emmc_takes(machine, EMMC_SWITCH(163, 0)));
    mmc_enable(machine, false);
    mmc_read_register(machine, 8, 0, ext_csd, sizeof(ext_csd));
    g_assert_cmpuint(ext_csd[163], ==, 0);
}

static void test_card_outlasts_a_reset_of_the_host(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");

    mmc_restart_host(machine);
    mmc_submit_io(machine, MMC_READS, 0, PAGE);
    g_assert_cmpint(mmc_await(machine), ==, READ_NS);
}

static void emmc_bound_erase(Machine *machine)
{
    mmc_command(machine, 35, 0, MMC_SHORT);
    mmc_command(machine, 36, PAGE - 1, MMC_SHORT);
}

static void test_another_command_ends_an_erase_sequence(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");

    emmc_bound_erase(machine);
    g_assert_false(card_status(machine) & CARD_ERASE_RESET);
    g_assert_true(mmc_command(machine, 16, SECTOR, MMC_SHORT) &
                  CARD_ERASE_RESET);
    g_assert_true(mmc_command(machine, 38, 0, MMC_BUSY) &
                  CARD_ERASE_SEQUENCE_ERROR);
}

static void test_worn_out_card_skips_an_erase(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", WITH_LITTLE_LIFE);

    for (int i = 0; !(card_status(machine) & CARD_WRITE_PROTECTED); i++) {
        g_assert_cmpint(i, <, 256);
        mmc_submit_io(machine, MMC_WRITES, 32 * PAGE * i, 32 * PAGE);
        mmc_await(machine);
    }
    emmc_bound_erase(machine);
    mmc_command(machine, 38, 0, MMC_BUSY);
    mmc_await(machine);
    g_assert_cmphex(card_status(machine) &
                    (CARD_WRITE_PROTECTED | CARD_ERASE_SKIPPED), ==,
                    CARD_ERASE_SKIPPED);
}

static void test_sd_erase_hint_is_not_a_block_count(void)
{
    g_autoptr(Machine) machine = mmc_start("sd", "");

    mmc_command(machine, 55, CARD_ADDRESS, MMC_SHORT);
    mmc_command(machine, 23, 4 * PAGE, MMC_SHORT);
    mmc_submit_io(machine, MMC_WRITES | MMC_AUTO_STOP, 0, PAGE);
    g_assert_cmpint(mmc_await(machine), ==, PROGRAM_NS);
}

static void test_read_completes_on_time(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");

    mmc_submit_io(machine, MMC_READS | MMC_AUTO_STOP, 0, 2 * PAGE);
    qtest_clock_step(machine->qts, READ_NS - 1);
    g_assert_false(machine_is_interrupting(machine));
    qtest_clock_step(machine->qts, 1);
    g_assert_true(machine_is_interrupting(machine));
    g_assert_cmpuint(CARD_STATE(card_status(machine)), ==, CARD_TRANSFER);
}

static void check_write_is_buffered(Machine *machine)
{
    mmc_submit_io(machine, MMC_WRITES, 0, PAGE);
    qtest_clock_step(machine->qts, 1);
    g_assert_cmpint(mmc_await(machine), ==, 0);
}

static void test_emmc_cache_flush_and_reliable_write(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", WITH_WRITE_BUFFER);

    mmc_submit_io(machine, MMC_WRITES, 0, PAGE);
    g_assert_cmpint(mmc_await(machine), ==, PROGRAM_NS);
    mmc_command(machine, 6, EMMC_CACHE_ON, MMC_BUSY);
    mmc_submit_io(machine, MMC_WRITES, 0, PAGE | CARD_RELIABLE);
    g_assert_cmpint(mmc_await(machine), ==, PROGRAM_NS);
    check_write_is_buffered(machine);
    mmc_command(machine, 6, EMMC_FLUSH, MMC_BUSY);
    g_assert_cmpint(mmc_await(machine), ==, PROGRAM_NS);
}

static int64_t sd_set_performance_byte(Machine *machine, unsigned offset)
{
    qtest_writeb(machine->qts, DATA_MEMORY(0), 1);
    mmc_prepare_data(machine, SECTOR);
    mmc_command(machine, 49, SD_PERFORMANCE(offset), MMC_WRITES);
    return mmc_await(machine);
}

static void test_sd_cache_and_flush(void)
{
    g_autoptr(Machine) machine = mmc_start("sd", WITH_WRITE_BUFFER);
    uint8_t page[SECTOR];

    mmc_read_register(machine, 48, SD_PERFORMANCE(0), page, sizeof(page));
    g_assert_cmpuint(page[4], ==, 1);
    mmc_submit_io(machine, MMC_WRITES, 0, PAGE);
    g_assert_cmpint(mmc_await(machine), ==, PROGRAM_NS);
    sd_set_performance_byte(machine, 260);
    check_write_is_buffered(machine);
    g_assert_cmpint(sd_set_performance_byte(machine, 261), ==, PROGRAM_NS);
}

static void test_refuses_bad_commands(void)
{
    g_autoptr(Machine) machine = mmc_start("emmc", "");

    g_assert_true(mmc_submit_io(machine, MMC_READS, CAPACITY / SECTOR - 1, 2) &
                  CARD_OUT_OF_RANGE);
    mmc_command(machine, 55, CARD_ADDRESS, MMC_SHORT);
    g_assert_true(machine_read(machine, SDHCI_STATUS) & SDHCI_COMMAND_TIMEOUT);
    /* A packed command */
    g_assert_cmphex(mmc_command(machine, 23, BIT(30) | 2, MMC_SHORT), ==, 0);

    /* A descriptor that links to itself */
    mmc_prepare_data(machine, SECTOR);
    qtest_writel(machine->qts, DESCRIPTOR_MEMORY + KiB, 0x31);
    qtest_writeq(machine->qts, DESCRIPTOR_MEMORY + KiB + 4,
                 DESCRIPTOR_MEMORY + KiB);
    mmc_command(machine, 17, 0, MMC_READS);
    g_assert_true(machine_read(machine, SDHCI_STATUS) & SDHCI_ADMA_ERROR);
}

static void test_uncorrectable_read_stalls_until_stopped(void)
{
    g_autoptr(Machine) machine = mmc_start("sd", WITH_UNCORRECTABLE_READS);
    uint32_t status;

    mmc_submit_io(machine, MMC_READS, FAULTY_SECTOR, PAGE);
    machine_await(machine, SDHCI_STATUS, SDHCI_DATA_TIMEOUT, true);
    status = mmc_command(machine, 12, 0, MMC_BUSY);
    g_assert_true(status & CARD_UNCORRECTABLE);
    g_assert_cmpuint(CARD_STATE(status), ==, CARD_SENDING);
    mmc_submit_io(machine, MMC_READS, 0, PAGE);
    g_assert_cmpint(mmc_await(machine), ==, READ_NS);
}

static Machine *start_with_queue(const char *settings)
{
    Machine *machine = mmc_start("emmc", settings);

    mmc_enable_queue(machine);
    return machine;
}

static void test_queue_completes_out_of_order(void)
{
    g_autoptr(Machine) machine = start_with_queue(WITH_QUEUE);

    /* Pages 0 and 2 share a die. */
    mmc_submit_task(machine, 0, TASK_READ, 0, PAGE);
    mmc_submit_task(machine, 1, TASK_READ, 2 * PAGE, PAGE);
    mmc_submit_task(machine, 2, TASK_READ, BASE_OFFSET / SECTOR + PAGE, 1);
    g_assert_false(machine_is_interrupting(machine));
    qtest_clock_step(machine->qts, READ_NS);
    g_assert_true(machine_is_interrupting(machine));
    g_assert_cmphex(machine_read(machine, CQHCI_COMPLETED), ==, 0x5);
    g_assert_cmphex(machine_read(machine, CQHCI_DOORBELL), ==, 0x2);
    g_assert_cmphex(qtest_readb(machine->qts, DATA_MEMORY(2)), ==,
                    machine->base[PAGE * SECTOR]);
}

static void test_queue_barrier_runs_alone(void)
{
    g_autoptr(Machine) machine = start_with_queue(WITH_QUEUE);

    mmc_submit_task(machine, 4, TASK_RELIABLE, 0, PAGE);
    mmc_submit_task(machine, TASK_DIRECT, TASK_BARRIER, EMMC_FLUSH, 6);
    mmc_submit_task(machine, 0, TASK_READ, PAGE, PAGE);
    g_assert_cmpint(machine_await(machine, CQHCI_COMPLETED, BIT(TASK_DIRECT),
                                  true), ==, PROGRAM_NS);
    g_assert_cmpint(machine_await(machine, CQHCI_COMPLETED, BIT(0), true), ==,
                    READ_NS);
}

static void recover_queue(Machine *machine)
{
    machine_write(machine, CQHCI_CONTROL, CQHCI_HALT);
    g_assert_true(mmc_command(machine, 48, 1, MMC_BUSY));
    machine_write(machine, CQHCI_CONTROL, CQHCI_HALT | CQHCI_CLEAR_ALL);
    g_assert_cmphex(machine_read(machine, CQHCI_DOORBELL), ==, 0);
    machine_write(machine, CQHCI_CONTROL, 0);
    mmc_submit_task(machine, 7, TASK_READ, 0, PAGE);
    machine_await(machine, CQHCI_COMPLETED, BIT(7), true);
}

static void test_queue_names_the_task_that_failed(void)
{
    g_autoptr(Machine) machine =
        start_with_queue(WITH_QUEUE WITH_UNCORRECTABLE_READS);

    mmc_submit_task(machine, 7, TASK_READ, FAULTY_SECTOR, PAGE);
    machine_await(machine, CQHCI_STATUS, CQHCI_RESPONSE_ERROR, true);
    g_assert_cmphex(machine_read(machine, CQHCI_ERROR_INFO), ==, 0x870d);
    g_assert_true(machine_read(machine, CQHCI_RESPONSE) & CARD_UNCORRECTABLE);
    recover_queue(machine);
}

static void test_queue_holds_a_task_that_timed_out(void)
{
    g_autoptr(Machine) machine = start_with_queue(WITH_QUEUE WITH_TIMEOUTS);

    mmc_submit_task(machine, 7, TASK_READ, FAULTY_SECTOR, PAGE);
    qtest_clock_step(machine->qts, 1000 * PROGRAM_NS);
    g_assert_false(machine_is_interrupting(machine));
    g_assert_cmphex(machine_read(machine, CQHCI_DOORBELL), ==, BIT(7));
    recover_queue(machine);
}

static void submit_random_work(Machine *machine, GRand *random)
{
    static const MmcFlags kinds[] = { MMC_BUSY, MMC_READS, MMC_WRITES };
    uint32_t argument = g_rand_int(random) >> g_rand_int_range(random, 0, 32);
    uint32_t count = g_rand_int_range(random, 0, 64);

    mmc_submit_task(machine, g_rand_int_range(random, 0, 32),
                    g_rand_int(random) & 0xffc0, argument, count);
    mmc_prepare_data(machine, g_rand_boolean(random) ? SECTOR : count * SECTOR);
    mmc_command(machine, g_rand_int_range(random, 1, 64), argument,
                kinds[g_rand_int_range(random, 0, ARRAY_SIZE(kinds))]);
}

static void test_survives_random_writes(const void *interface)
{
    bool is_sd = g_str_equal(interface, "sd");
    g_autoptr(Machine) machine = mmc_start(
        interface, is_sd ? WITH_WRITE_BUFFER : WITH_WRITE_BUFFER WITH_QUEUE);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int round = 0; round < (g_test_slow() ? 2000 : 30); round++) {
        if (round % 2) {
            mmc_enable_queue(machine);
        }
        for (int i = 0; i < 30; i++) {
            submit_random_work(machine, random);
        }
        for (int i = 0; i < 100; i++) {
            machine_misbehave(machine, random, i % 2 ? CQHCI : 0, 0x68);
        }
        mmc_enable(machine, is_sd);
        mmc_submit_io(machine, MMC_READS, 0, PAGE);
        mmc_await(machine);
    }
}

#define ADD_TEST(name) qtest_add_func("/handset/mmc/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD_TEST(emmc_describes_itself);
    ADD_TEST(emmc_can_have_no_queue);
    ADD_TEST(emmc_refuses_reserved_modes);
    ADD_TEST(emmc_keeps_bkops_en_through_a_reset);
    ADD_TEST(card_outlasts_a_reset_of_the_host);
    ADD_TEST(another_command_ends_an_erase_sequence);
    ADD_TEST(worn_out_card_skips_an_erase);
    ADD_TEST(sd_erase_hint_is_not_a_block_count);
    ADD_TEST(read_completes_on_time);
    ADD_TEST(emmc_cache_flush_and_reliable_write);
    ADD_TEST(sd_cache_and_flush);
    ADD_TEST(refuses_bad_commands);
    ADD_TEST(uncorrectable_read_stalls_until_stopped);
    ADD_TEST(queue_completes_out_of_order);
    ADD_TEST(queue_barrier_runs_alone);
    ADD_TEST(queue_names_the_task_that_failed);
    ADD_TEST(queue_holds_a_task_that_timed_out);
    qtest_add_data_func("/handset/mmc/emmc_survives_random_writes", "emmc",
                        test_survives_random_writes);
    qtest_add_data_func("/handset/mmc/sd_survives_random_writes", "sd",
                        test_survives_random_writes);
    return g_test_run();
}
