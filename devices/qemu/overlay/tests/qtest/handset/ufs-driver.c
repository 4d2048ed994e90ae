/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Just enough of a UFS driver for the tests. */

#include "qemu/osdep.h"
#include "ufs-driver.h"

#define TRANSFER_LIST DESCRIPTOR_MEMORY
#define TASK_LIST (DESCRIPTOR_MEMORY + 64 * KiB)
#define COMMAND(slot) (DESCRIPTOR_MEMORY + ((slot) + 1) * KiB)
#define RESPONSE_OFFSET 128
#define RESPONSE_SIZE 384
#define SEGMENTS_OFFSET 512
#define SEGMENT_SIZE (6 * KiB)

void ufs_restart_host(Machine *machine)
{
    machine_write(machine, A_HCE, 0);
    machine_write(machine, A_HCE, 1);
    machine_write(machine, A_UICCMD, UFS_UIC_CMD_DME_LINK_STARTUP);
    g_assert_true(machine_read(machine, A_HCS) & R_HCS_DP_MASK);
    machine_write(machine, A_UTRLBA, (uint32_t)TRANSFER_LIST);
    machine_write(machine, A_UTRLBAU, TRANSFER_LIST >> 32);
    machine_write(machine, A_UTMRLBA, (uint32_t)TASK_LIST);
    machine_write(machine, A_UTMRLBAU, TASK_LIST >> 32);
    machine_write(machine, A_UTRLRSR, 1);
    machine_write(machine, A_UTMRLRSR, 1);
}

void ufs_enable(Machine *machine)
{
    static const uint8_t test_unit_ready[UFS_CDB_SIZE];

    ufs_restart_host(machine);
    machine_write(machine, A_UICCMD, UFS_UIC_CMD_DME_END_PT_RST);
    ufs_submit_scsi(machine, 0, test_unit_ready, 0, 0);
    g_assert_cmphex(ufs_sense(machine, 0), ==, 0x062900);
    machine_write(machine, A_IS, UINT32_MAX);
    machine_write(machine, A_IE, R_IE_UTRCE_MASK);
}

Machine *ufs_start(const char *settings)
{
    Machine *machine = machine_start("ufs", settings);

    ufs_enable(machine);
    return machine;
}

void ufs_prepare(Machine *machine, unsigned slot, UtpUpiuReq request,
                 uint32_t length)
{
    UfshcdSgEntry segments[DIV_ROUND_UP(DATA_SIZE, SEGMENT_SIZE)] = { };
    unsigned count = DIV_ROUND_UP(length, SEGMENT_SIZE);
    UtpTransferReqDesc descriptor = {
        .header.dword_0 = cpu_to_le32(UFS_UTP_REQ_DESC_INT_CMD),
        .header.dword_2 = cpu_to_le32(UFS_OCS_INVALID_COMMAND_STATUS),
        .command_desc_base_addr_lo = cpu_to_le32((uint32_t)COMMAND(slot)),
        .command_desc_base_addr_hi = cpu_to_le32(COMMAND(slot) >> 32),
        .response_upiu_offset = cpu_to_le16(RESPONSE_OFFSET / 4),
        .response_upiu_length = cpu_to_le16(RESPONSE_SIZE / 4),
        .prd_table_offset = cpu_to_le16(SEGMENTS_OFFSET / 4),
        .prd_table_length = cpu_to_le16(count),
    };

    for (unsigned i = 0; i < count; i++) {
        segments[i].addr = cpu_to_le64(DATA_MEMORY(slot) + i * SEGMENT_SIZE);
        segments[i].size =
            cpu_to_le32(MIN(length - i * SEGMENT_SIZE, SEGMENT_SIZE) - 1);
    }
    request.header.task_tag = slot;
    qtest_memwrite(machine->qts, COMMAND(slot), &request, RESPONSE_OFFSET);
    qtest_memwrite(machine->qts, COMMAND(slot) + SEGMENTS_OFFSET, segments,
                   count * sizeof(segments[0]));
    qtest_memwrite(machine->qts, TRANSFER_LIST + slot * sizeof(descriptor),
                   &descriptor, sizeof(descriptor));
}

void ufs_submit_scsi(Machine *machine, unsigned slot, const uint8_t *cdb,
                     uint8_t direction, uint32_t length)
{
    UtpUpiuReq request = {
        .header.trans_type = UFS_UPIU_TRANSACTION_COMMAND,
        .header.flags = direction,
        .sc.exp_data_transfer_len = cpu_to_be32(length),
    };

    memcpy(request.sc.cdb, cdb, UFS_CDB_SIZE);
    ufs_prepare(machine, slot, request, length);
    machine_write(machine, A_UTRLDBR, BIT(slot));
}

void ufs_submit_io(Machine *machine, unsigned slot, uint8_t opcode,
                   uint8_t flags, uint32_t block, uint16_t count)
{
    uint8_t cdb[UFS_CDB_SIZE] = { opcode, flags };

    stl_be_p(cdb + 2, block);
    stw_be_p(cdb + 7, count);
    ufs_submit_scsi(machine, slot, cdb,
                    opcode == READ_10 ? UFS_UPIU_CMD_FLAGS_READ
                                      : UFS_UPIU_CMD_FLAGS_WRITE,
                    count * UFS_BLOCK);
}

void ufs_submit_unmap(Machine *machine, uint64_t block, uint32_t count)
{
    uint8_t list[24] = { [1] = 22, [3] = 16 };
    uint8_t cdb[UFS_CDB_SIZE] = { UNMAP, [8] = sizeof(list) };

    stq_be_p(list + 8, block);
    stl_be_p(list + 16, count);
    qtest_memwrite(machine->qts, DATA_MEMORY(0), list, sizeof(list));
    ufs_submit_scsi(machine, 0, cdb, UFS_UPIU_CMD_FLAGS_WRITE, sizeof(list));
}

int64_t ufs_await(Machine *machine, unsigned slot)
{
    return machine_await(machine, A_UTRLDBR, BIT(slot), false);
}

uint8_t ufs_controller_status(Machine *machine, unsigned slot)
{
    return qtest_readb(machine->qts,
                       TRANSFER_LIST + slot * sizeof(UtpTransferReqDesc) +
                       offsetof(RequestDescHeader, dword_2));
}

UtpUpiuRsp ufs_response(Machine *machine, unsigned slot)
{
    UtpUpiuRsp response;

    g_assert_cmphex(ufs_controller_status(machine, slot), ==, UFS_OCS_SUCCESS);
    qtest_memread(machine->qts, COMMAND(slot) + RESPONSE_OFFSET, &response,
                  sizeof(response));
    g_assert_cmpuint(response.header.task_tag, ==, slot);
    return response;
}

uint32_t ufs_sense(Machine *machine, unsigned slot)
{
    UtpUpiuRsp response;

    ufs_await(machine, slot);
    response = ufs_response(machine, slot);
    if (response.header.scsi_status == GOOD) {
        return 0;
    }
    return response.sr.sense_data[2] << 16 |
           lduw_be_p(response.sr.sense_data + 12);
}

UtpUpiuRsp ufs_query(Machine *machine, UtpUpiuQuery query)
{
    bool reads = query.opcode == UFS_UPIU_QUERY_OPCODE_READ_DESC ||
                 query.opcode == UFS_UPIU_QUERY_OPCODE_READ_ATTR ||
                 query.opcode == UFS_UPIU_QUERY_OPCODE_READ_FLAG;
    UtpUpiuReq request = {
        .header.trans_type = UFS_UPIU_TRANSACTION_QUERY_REQ,
        .header.query_func = reads ? UFS_UPIU_QUERY_FUNC_STANDARD_READ_REQUEST
                                   : UFS_UPIU_QUERY_FUNC_STANDARD_WRITE_REQUEST,
        .qr = query,
    };

    request.qr.length = cpu_to_be16(255);
    ufs_prepare(machine, 31, request, 0);
    machine_write(machine, A_UTRLDBR, BIT(31));
    return ufs_response(machine, 31);
}

uint8_t ufs_manage_task(Machine *machine, uint8_t function, uint8_t task_tag)
{
    UtpTaskReqDesc task = {
        .header.dword_2 = cpu_to_le32(UFS_OCS_INVALID_COMMAND_STATUS),
        .upiu_req.req_header.trans_type = UFS_UPIU_TRANSACTION_TASK_REQ,
        .upiu_req.req_header.query_func = function,
        .upiu_req.input_param2 = cpu_to_be32(task_tag),
    };

    qtest_memwrite(machine->qts, TASK_LIST, &task, sizeof(task));
    machine_write(machine, A_UTMRLDBR, 1);
    machine_await(machine, A_UTMRLDBR, 1, false);
    qtest_memread(machine->qts, TASK_LIST, &task, sizeof(task));
    g_assert_cmphex(task.header.dword_2, ==, UFS_OCS_SUCCESS);
    return be32_to_cpu(task.upiu_rsp.output_param1);
}
