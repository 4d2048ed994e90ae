/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The UFS front end, through its registers. */

#include "qemu/osdep.h"
#include "handset/ufs-driver.h"

#define FAULTY_BLOCK (FAULTY_OFFSET / UFS_BLOCK)
#define MODE_PAGE_FORMAT BIT(4)
#define QUERY(machine, action, name, ...)                       \
    ufs_query(machine, (UtpUpiuQuery) {                         \
        .opcode = UFS_UPIU_QUERY_OPCODE_##action,               \
        .idn = UFS_QUERY_##name, __VA_ARGS__ })
/* Runs a command that has the given CDB, and gives its sense. */
#define SCSI(machine, lun, ...) \
    run_command(machine, lun, (uint8_t[UFS_CDB_SIZE]) { __VA_ARGS__ })

static uint32_t run_command(Machine *machine, uint8_t lun, const uint8_t *cdb)
{
    UtpUpiuReq request = {
        .header.trans_type = UFS_UPIU_TRANSACTION_COMMAND,
        .header.flags = cdb[0] == MODE_SELECT_10 ? UFS_UPIU_CMD_FLAGS_WRITE
                                                 : UFS_UPIU_CMD_FLAGS_READ,
        .header.lun = lun,
        .sc.exp_data_transfer_len = cpu_to_be32(UFS_BLOCK),
    };

    memcpy(request.sc.cdb, cdb, UFS_CDB_SIZE);
    ufs_prepare(machine, 0, request, UFS_BLOCK);
    machine_write(machine, A_UTRLDBR, 1);
    return ufs_sense(machine, 0);
}

static uint8_t data_byte(Machine *machine, unsigned offset)
{
    return qtest_readb(machine->qts, DATA_MEMORY(0) + offset);
}

static void test_completes_out_of_order_on_time(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    /* Blocks 0 and 2 share a die. */
    ufs_submit_io(machine, 0, READ_10, 0, 0, 1);
    ufs_submit_io(machine, 1, READ_10, 0, 2, 1);
    ufs_submit_io(machine, 2, READ_10, 0, 1, 1);
    qtest_clock_step(machine->qts, READ_NS - 1);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, 0x7);
    g_assert_false(machine_is_interrupting(machine));
    qtest_clock_step(machine->qts, 1);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, 0x2);
    g_assert_true(machine_is_interrupting(machine));
    machine_write(machine, A_IS, R_IS_UTRCS_MASK);
    g_assert_false(machine_is_interrupting(machine));
    g_assert_cmpint(ufs_await(machine, 1), ==, READ_NS);
}

static void test_holds_32_commands(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    for (int slot = 0; slot < 32; slot++) {
        ufs_submit_io(machine, slot, READ_10, 0, slot, 1);
    }
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, UINT32_MAX);
    qtest_clock_step(machine->qts, 16 * READ_NS);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, 0);
}

static void test_flush_and_fua_wait_for_the_nand(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_WRITE_BUFFER);

    ufs_submit_io(machine, 0, WRITE_10, UFS_FUA, 0, 1);
    g_assert_cmpint(ufs_await(machine, 0), ==, PROGRAM_NS);
    ufs_submit_io(machine, 0, WRITE_10, 0, 1, 1);
    qtest_clock_step(machine->qts, 1);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, 0);
    ufs_submit_io(machine, 0, SYNCHRONIZE_CACHE, 0, 0, 0);
    g_assert_cmpint(ufs_await(machine, 0), ==, PROGRAM_NS);
}

static void test_write_cache_can_be_turned_off(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_WRITE_BUFFER);
    const uint8_t list[28] = { [8] = MODE_PAGE_CACHING, [9] = 18 };

    qtest_memwrite(machine->qts, DATA_MEMORY(0), list, sizeof(list));
    g_assert_cmphex(SCSI(machine, 0, MODE_SELECT_10, MODE_PAGE_FORMAT,
                         [8] = sizeof(list)), ==, 0);
    ufs_submit_io(machine, 0, WRITE_10, 0, 1, 1);
    g_assert_cmpint(ufs_await(machine, 0), ==, PROGRAM_NS);
}

static void test_takes_back_its_own_mode_pages(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_WRITE_BUFFER);
    uint8_t length;

    SCSI(machine, 0, MODE_SENSE_10, 0, MODE_PAGE_ALLS, [8] = 255);
    length = data_byte(machine, 1) + 2;
    g_assert_cmphex(SCSI(machine, 0, MODE_SELECT_10, MODE_PAGE_FORMAT,
                         [8] = length), ==, 0);
    g_assert_cmphex(SCSI(machine, 0, MODE_SELECT_10, MODE_PAGE_FORMAT,
                         [8] = length - 1), ==, 0x051a00);
    g_assert_cmphex(SCSI(machine, 0, MODE_SELECT_10, MODE_PAGE_FORMAT | 1,
                         [8] = length), ==, 0x052400);
    qtest_writeb(machine->qts, DATA_MEMORY(0) + length - 1, 1);
    g_assert_cmphex(SCSI(machine, 0, MODE_SELECT_10, MODE_PAGE_FORMAT,
                         [8] = length), ==, 0x052600);
}

static uint32_t power_mode(Machine *machine)
{
    return be32_to_cpu(QUERY(machine, READ_ATTR, ATTR_IDN_POWER_MODE).qr.value);
}

static void test_stopping_the_disk_leaves_the_device_active(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    g_assert_cmphex(SCSI(machine, 0, START_STOP), ==, 0);
    g_assert_cmphex(power_mode(machine), ==, 0x11);
    g_assert_cmphex(SCSI(machine, 0, TEST_UNIT_READY), ==, 0x020402);
    g_assert_cmphex(SCSI(machine, 0, START_STOP, [4] = 1), ==, 0);
    g_assert_cmphex(SCSI(machine, 0, TEST_UNIT_READY), ==, 0);
}

static void test_sleeps_until_the_link_starts(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    g_assert_cmphex(SCSI(machine, UFS_UPIU_UFS_DEVICE_WLUN, START_STOP,
                         [4] = UFS_SLEEP_PWR_MODE << 4), ==, 0);
    g_assert_cmphex(power_mode(machine), ==, 0x22);
    g_assert_cmphex(SCSI(machine, 0, START_STOP, [4] = 1), ==, 0x020402);
    g_assert_cmphex(SCSI(machine, 0, REQUEST_SENSE, [4] = 18), ==, 0);
    g_assert_cmphex(data_byte(machine, 2), ==, NOT_READY);
    ufs_restart_host(machine);
    g_assert_cmphex(SCSI(machine, 0, TEST_UNIT_READY), ==, 0);
}

static void test_says_that_it_is_write_protected_once_worn_out(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_LITTLE_LIFE);

    for (int i = 0; ufs_sense(machine, 0) != 0x072700; i++) {
        g_assert_cmpint(i, <, 256);
        ufs_submit_io(machine, 0, WRITE_10, 0, 32 * i, 32);
    }
    SCSI(machine, 0, MODE_SENSE_10, 0, MODE_PAGE_ALLS, [8] = 255);
    g_assert_true(data_byte(machine, 3) & BIT(7));
}

static void test_describes_itself(void)
{
    g_autoptr(Machine) machine =
        ufs_start("storage.queue_depth=8\nstorage.wear.endurance=1000\n"
                  "storage.wear.used=0.35\n");
    const uint8_t cdb[UFS_CDB_SIZE] = { INQUIRY, 1, 0xb1, [4] = 255 };
    UtpUpiuRsp reply = QUERY(machine, READ_DESC, DESC_IDN_UNIT);

    g_assert_cmpuint(reply.qr.data[UFS_UNIT_DESC_PARAM_LU_Q_DEPTH], ==, 8);
    g_assert_cmpuint(
        ldq_be_p(reply.qr.data + UFS_UNIT_DESC_PARAM_LOGICAL_BLK_COUNT), ==,
        CAPACITY / UFS_BLOCK);
    reply = QUERY(machine, READ_DESC, DESC_IDN_HEALTH);
    g_assert_cmpuint(reply.qr.data[UFS_HEALTH_DESC_PARAM_LIFE_TIME_EST_B], ==,
                     4);
    g_assert_cmpuint(reply.qr.data[UFS_HEALTH_DESC_PARAM_LIFE_TIME_EST_A], ==,
                     0);
    g_assert_cmphex(QUERY(machine, SET_FLAG, FLAG_IDN_WB_EN).header.response,
                    ==, UFS_QUERY_RESULT_NOT_WRITEABLE);

    ufs_submit_scsi(machine, 0, cdb, UFS_UPIU_CMD_FLAGS_READ, 255);
    reply = ufs_response(machine, 0);
    g_assert_cmphex(reply.header.flags, ==, UFS_UPIU_FLAG_UNDERFLOW);
    g_assert_cmpuint(be32_to_cpu(reply.sr.residual_transfer_count), ==, 191);
    /* The rotation rate */
    g_assert_cmpuint(data_byte(machine, 5), ==, 1);
}

static uint32_t booster_tenths_free(Machine *machine)
{
    return be32_to_cpu(
        QUERY(machine, READ_ATTR, ATTR_IDN_AVAIL_WB_BUFF_SIZE).qr.value);
}

static void test_write_booster_follows_its_flag(void)
{
    g_autoptr(Machine) machine = ufs_start(
        "storage.slc_cache.size=4194304\nstorage.slc_cache.program=100000\n");

    ufs_submit_io(machine, 0, WRITE_10, 0, 0, 1);
    g_assert_cmpint(ufs_await(machine, 0), ==, PROGRAM_NS);
    g_assert_cmpuint(booster_tenths_free(machine), ==, 10);
    g_assert_cmphex(QUERY(machine, SET_FLAG, FLAG_IDN_WB_EN).header.response,
                    ==, UFS_QUERY_RESULT_SUCCESS);
    ufs_submit_io(machine, 0, WRITE_10, 0, 0, 1);
    g_assert_cmpint(ufs_await(machine, 0), ==, 100000);
    for (int i = 0; i < 16; i++) {
        ufs_submit_io(machine, 0, WRITE_10, 0, 32 * i, 32);
        ufs_await(machine, 0);
    }
    g_assert_cmpuint(booster_tenths_free(machine), <=, 5);
}

static void test_refuses_bad_commands(void)
{
    g_autoptr(Machine) machine = ufs_start("");
    UtpUpiuReq too_long = {
        .header.trans_type = UFS_UPIU_TRANSACTION_COMMAND,
        .sc.exp_data_transfer_len = cpu_to_be32(2 * UFS_BLOCK),
    };

    ufs_submit_io(machine, 0, READ_10, 0, CAPACITY / UFS_BLOCK - 1, 2);
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0x052100);
    ufs_submit_unmap(machine, UINT64_MAX, 2);
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0x052100);
    ufs_submit_io(machine, 0, 0xff, 0, 0, 0);
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0x052000);
    g_assert_cmphex(SCSI(machine, 0, SYNCHRONIZE_CACHE, 0, 1), ==, 0x052100);
    /* Protection information, anchored blocks, and sense in descriptors */
    g_assert_cmphex(SCSI(machine, 0, READ_10, 0x20, [8] = 1), ==, 0x052400);
    g_assert_cmphex(SCSI(machine, 0, UNMAP, 1), ==, 0x052400);
    g_assert_cmphex(SCSI(machine, 0, REQUEST_SENSE, 1), ==, 0x052400);
    ufs_prepare(machine, 0, too_long, UFS_BLOCK);
    machine_write(machine, A_UTRLDBR, 1);
    g_assert_cmphex(ufs_controller_status(machine, 0), ==,
                    UFS_OCS_MISMATCH_DATA_BUF_SIZE);
}

static void test_refuses_bad_queries(void)
{
    g_autoptr(Machine) machine = ufs_start("");
    UtpUpiuRsp reply = QUERY(machine, READ_DESC, DESC_IDN_DEVICE, .index = 1);

    g_assert_cmphex(reply.header.response, ==, UFS_QUERY_RESULT_INVALID_INDEX);
    g_assert_cmpuint(reply.header.data_segment_length, ==, 0);
    reply = QUERY(machine, READ_FLAG, FLAG_IDN_BKOPS_EN, .selector = 1);
    g_assert_cmphex(reply.header.response, ==,
                    UFS_QUERY_RESULT_INVALID_SELECTOR);
    reply = QUERY(machine, READ_ATTR, ATTR_IDN_RESERVED2);
    g_assert_cmphex(reply.header.response, ==, UFS_QUERY_RESULT_INVALID_IDN);
    reply = QUERY(machine, READ_ATTR, ATTR_IDN_SECONDS_PASSED);
    g_assert_cmphex(reply.header.response, ==, UFS_QUERY_RESULT_NOT_READABLE);
}

static void test_reports_a_medium_error(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_UNCORRECTABLE_READS);
    UtpUpiuRsp response;

    ufs_submit_io(machine, 0, READ_10, 0, FAULTY_BLOCK + 3, 1);
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0x031100);
    response = ufs_response(machine, 0);
    g_assert_cmpuint(ldl_be_p(response.sr.sense_data + 3), ==,
                     FAULTY_BLOCK + 3);
}

static void test_aborts_a_command_that_timed_out(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_TIMEOUTS);

    ufs_submit_io(machine, 5, READ_10, 0, FAULTY_BLOCK, 1);
    qtest_clock_step(machine->qts, 1000 * PROGRAM_NS);
    g_assert_cmphex(ufs_manage_task(machine, UFS_QUERY_TASK, 5), ==,
                    UFS_UPIU_TASK_MANAGEMENT_FUNC_SUCCEEDED);
    g_assert_cmphex(ufs_manage_task(machine, UFS_ABORT_TASK, 5), ==,
                    UFS_UPIU_TASK_MANAGEMENT_FUNC_COMPL);
    g_assert_cmphex(ufs_manage_task(machine, UFS_QUERY_TASK, 5), ==,
                    UFS_UPIU_TASK_MANAGEMENT_FUNC_COMPL);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, BIT(5));
    machine_write(machine, A_UTRLCLR, ~(uint32_t)BIT(5));
    ufs_submit_io(machine, 5, READ_10, 0, 0, 1);
    g_assert_cmphex(ufs_sense(machine, 5), ==, 0);
}

static void test_a_cleared_command_does_not_finish_its_successor(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    ufs_submit_io(machine, 0, READ_10, 0, 0, 1);
    machine_write(machine, A_UTRLCLR, ~1u);
    ufs_submit_io(machine, 0, READ_10, 0, 2, 1);
    g_assert_cmpint(ufs_await(machine, 0), ==, 2 * READ_NS);
}

static void test_unit_reset_drops_commands(void)
{
    g_autoptr(Machine) machine = ufs_start("");

    ufs_submit_io(machine, 0, READ_10, 0, 0, 1);
    ufs_manage_task(machine, UFS_LOGICAL_RESET, 0);
    qtest_clock_step(machine->qts, PROGRAM_NS);
    g_assert_cmphex(machine_read(machine, A_UTRLDBR), ==, 1);
    ufs_submit_io(machine, 1, READ_10, 0, 0, 1);
    g_assert_cmphex(ufs_sense(machine, 1), ==, 0x062900);
}

static void submit_random_request(Machine *machine, GRand *random)
{
    static const uint8_t opcodes[] = {
        READ_6, READ_10, READ_16, WRITE_10, WRITE_16, UNMAP, INQUIRY,
        MODE_SENSE_10, MODE_SELECT_10, REPORT_LUNS, REQUEST_SENSE, START_STOP,
        SERVICE_ACTION_IN_16, SYNCHRONIZE_CACHE,
    };
    unsigned slot = g_rand_int_range(random, 0, 4);
    uint8_t cdb[UFS_CDB_SIZE] = {
        opcodes[g_rand_int_range(random, 0, ARRAY_SIZE(opcodes))],
    };

    for (int i = 0; i < 3; i++) {
        cdb[g_rand_int_range(random, 1, UFS_CDB_SIZE)] =
            g_rand_int(random) >> g_rand_int_range(random, 24, 32);
    }
    ufs_submit_scsi(machine, slot, cdb, g_rand_int(random),
                    g_rand_int_range(random, 0, DATA_SIZE));
}

static void test_survives_random_writes(void)
{
    g_autoptr(Machine) machine = ufs_start(WITH_WRITE_BUFFER);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int round = 0; round < (g_test_slow() ? 3000 : 60); round++) {
        for (int i = 0; i < 20; i++) {
            UtpUpiuQuery query = { .opcode = g_rand_int_range(random, 0, 10) };

            query.idn = g_rand_int_range(random, 0, 40);
            query.index = g_rand_boolean(random) ? 0 : g_rand_int(random);
            submit_random_request(machine, random);
            ufs_query(machine, query);
        }
        for (int i = 0; i < 100; i++) {
            machine_misbehave(machine, random, 0, 0xa8);
        }
        ufs_enable(machine);
        ufs_submit_io(machine, 0, READ_10, 0, 0, 1);
        g_assert_cmphex(ufs_sense(machine, 0), ==, 0);
    }
}

#define ADD_TEST(name) qtest_add_func("/handset/ufs/" #name, test_##name)

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    ADD_TEST(completes_out_of_order_on_time);
    ADD_TEST(holds_32_commands);
    ADD_TEST(flush_and_fua_wait_for_the_nand);
    ADD_TEST(write_cache_can_be_turned_off);
    ADD_TEST(takes_back_its_own_mode_pages);
    ADD_TEST(stopping_the_disk_leaves_the_device_active);
    ADD_TEST(sleeps_until_the_link_starts);
    ADD_TEST(says_that_it_is_write_protected_once_worn_out);
    ADD_TEST(describes_itself);
    ADD_TEST(write_booster_follows_its_flag);
    ADD_TEST(refuses_bad_commands);
    ADD_TEST(refuses_bad_queries);
    ADD_TEST(reports_a_medium_error);
    ADD_TEST(aborts_a_command_that_timed_out);
    ADD_TEST(a_cleared_command_does_not_finish_its_successor);
    ADD_TEST(unit_reset_drops_commands);
    ADD_TEST(survives_random_writes);
    return g_test_run();
}
