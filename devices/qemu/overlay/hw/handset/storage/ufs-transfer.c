/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Transfer requests, from the doorbell to the response (JESD223). */

#include "qemu/osdep.h"
#include "scsi/constants.h"
#include "ufs.h"

/* The header and the fields of the transaction, before any data segment */
#define UPIU_FIXED_SIZE 32
#define SENSE_INFORMATION_VALID BIT(7)
#define PRDT_BYTE_COUNT_BITS 18
#define COMMAND_DESCRIPTOR_ALIGNMENT 128
#define INTERRUPT_AGGREGATION_ENABLE BIT(31)

static void ufs_transfer_finish(HandsetUfs *ufs, unsigned slot, uint8_t status)
{
    const UfsSlot *request = &ufs->slots[slot];
    uint32_t causes = 0;

    if (!guest_write(PCI_DEVICE(ufs),
                     request->descriptor_address +
                     offsetof(RequestDescHeader, dword_2), &status, 1)) {
        causes |= R_IS_SBFES_MASK;
    }
    /* Aggregation may interrupt before its limits are reached, as here. */
    if (request->wants_interrupt || status != UFS_OCS_SUCCESS ||
        (UFS_REGISTER(ufs, UTRIACR) & INTERRUPT_AGGREGATION_ENABLE)) {
        causes |= R_IS_UTRCS_MASK;
    }
    UFS_REGISTER(ufs, UTRLDBR) &= ~BIT(slot);
    UFS_REGISTER(ufs, UTRLCNR) |= BIT(slot);
    ufs_host_interrupt(ufs, causes);
}

static void ufs_transfer_respond(HandsetUfs *ufs, unsigned slot,
                                 UtpUpiuRsp *response)
{
    const UfsSlot *request = &ufs->slots[slot];
    size_t size =
        UPIU_FIXED_SIZE + be16_to_cpu(response->header.data_segment_length);
    uint8_t status = UFS_OCS_SUCCESS;

    response->header.lun = request->lun;
    response->header.task_tag = request->task_tag;
    if (size > request->response_size) {
        status = UFS_OCS_MISMATCH_RESP_UPIU_SIZE;
    } else if (!guest_write(PCI_DEVICE(ufs), request->response_address,
                            response, size)) {
        status = UFS_OCS_INVALID_CMD_TABLE_ATTR;
    }
    ufs_transfer_finish(ufs, slot, status);
}

static void ufs_transfer_respond_scsi(HandsetUfs *ufs, unsigned slot,
                                      UfsOutcome outcome, uint32_t bad_block)
{
    int64_t residue = ufs->slots[slot].residue;
    UtpUpiuRsp response = {
        .header.trans_type = UFS_UPIU_TRANSACTION_RESPONSE,
        .header.device_inf = ufs_query_has_event(ufs),
        .sr.residual_transfer_count = cpu_to_be32(ABS(residue)),
    };

    if (residue) {
        response.header.flags =
            residue > 0 ? UFS_UPIU_FLAG_UNDERFLOW : UFS_UPIU_FLAG_OVERFLOW;
    }
    if (outcome != UFS_GOOD) {
        response.header.response = UFS_COMMAND_RESULT_FAIL;
        response.header.scsi_status = CHECK_CONDITION;
        response.header.data_segment_length =
            cpu_to_be16(sizeof(response.sr.sense_data_len) + UFS_SENSE_SIZE);
        response.sr.sense_data_len = cpu_to_be16(UFS_SENSE_SIZE);
        ufs_scsi_format_sense(outcome, response.sr.sense_data);
    }
    if (outcome == UFS_UNRECOVERED_READ) {
        response.sr.sense_data[0] |= SENSE_INFORMATION_VALID;
        stl_be_p(response.sr.sense_data + 3, bad_block);
    }
    ufs_transfer_respond(ufs, slot, &response);
}

void ufs_transfer_flash_done(Disk *disk, unsigned slot,
                             const HandsetFlashCompletion *completion)
{
    static const UfsOutcome outcomes[] = {
        [HANDSET_FLASH_OK] = UFS_GOOD,
        [HANDSET_FLASH_RECOVERED] = UFS_GOOD,
        [HANDSET_FLASH_UNCORRECTABLE] = UFS_UNRECOVERED_READ,
        [HANDSET_FLASH_WRITE_PROTECTED] = UFS_WRITE_PROTECTED,
        [HANDSET_FLASH_OUT_OF_RANGE] = UFS_OUT_OF_RANGE,
    };
    HandsetUfs *ufs = HANDSET_UFS(disk);

    /* A command that times out stays in the device until it is aborted. */
    if (completion->status != HANDSET_FLASH_TIMED_OUT) {
        ufs->tasks &= ~BIT(slot);
        ufs_transfer_respond_scsi(ufs, slot, outcomes[completion->status],
                                  completion->failed_sector *
                                  HANDSET_FLASH_SECTOR_BYTES / UFS_BLOCK_SIZE);
    }
}

static uint64_t ufs_transfer_command_address(const UtpTransferReqDesc *request)
{
    uint64_t address =
        deposit64(le32_to_cpu(request->command_desc_base_addr_lo), 32, 32,
                  le32_to_cpu(request->command_desc_base_addr_hi));

    return QEMU_ALIGN_DOWN(address, COMMAND_DESCRIPTOR_ALIGNMENT);
}

static bool ufs_transfer_gather(HandsetUfs *ufs,
                                const UtpTransferReqDesc *descriptor)
{
    unsigned count = le16_to_cpu(descriptor->prd_table_length);
    g_autofree UfshcdSgEntry *entries = g_new(UfshcdSgEntry, count);

    guest_buffer_clear(&ufs->disk.buffer);
    if (!guest_read(PCI_DEVICE(ufs),
                    ufs_transfer_command_address(descriptor) +
                    4 * le16_to_cpu(descriptor->prd_table_offset),
                    entries, count * sizeof(*entries))) {
        return false;
    }
    for (unsigned i = 0; i < count; i++) {
        guest_buffer_append(&ufs->disk.buffer, le64_to_cpu(entries[i].addr),
                            extract32(le32_to_cpu(entries[i].size), 0,
                                      PRDT_BYTE_COUNT_BITS) + 1);
    }
    return true;
}

static void ufs_transfer_start_scsi(HandsetUfs *ufs, unsigned slot,
                                    const UtpTransferReqDesc *descriptor,
                                    const UtpUpiuReq *request)
{
    uint32_t expected = be32_to_cpu(request->sc.exp_data_transfer_len);
    uint8_t flags = request->header.flags;
    UfsCommand command = {
        .ufs = ufs,
        .slot = slot,
        .lun = request->header.lun,
        .cdb = request->sc.cdb,
        .room_in = flags & UFS_UPIU_CMD_FLAGS_READ ? expected : 0,
        .room_out = flags & UFS_UPIU_CMD_FLAGS_WRITE ? expected : 0,
    };
    UfsOutcome outcome;

    if (!ufs_transfer_gather(ufs, descriptor)) {
        ufs_transfer_finish(ufs, slot, UFS_OCS_INVALID_PRDT_ATTR);
        return;
    }
    if (ufs->disk.buffer.length < expected) {
        ufs_transfer_finish(ufs, slot, UFS_OCS_MISMATCH_DATA_BUF_SIZE);
        return;
    }
    outcome = ufs_scsi_run(&command);
    ufs->slots[slot].residue = (int64_t)expected - command.due;
    if (outcome == UFS_IN_FLIGHT) {
        ufs->tasks |= BIT(slot);
    } else if (outcome == UFS_BUS_ERROR) {
        ufs_transfer_finish(ufs, slot, UFS_OCS_INVALID_PRDT_ATTR);
    } else {
        ufs_transfer_respond_scsi(ufs, slot, outcome, 0);
    }
}

static bool ufs_transfer_fetch(HandsetUfs *ufs, unsigned slot,
                               UtpTransferReqDesc *descriptor,
                               UtpUpiuReq *request)
{
    uint64_t address = deposit64(UFS_REGISTER(ufs, UTRLBA), 32, 32,
                                 UFS_REGISTER(ufs, UTRLBAU)) +
                       slot * sizeof(*descriptor);
    uint64_t command_address;

    ufs->slots[slot] = (UfsSlot) { .descriptor_address = address };
    if (!guest_read(PCI_DEVICE(ufs), address, descriptor,
                    sizeof(*descriptor))) {
        return false;
    }
    command_address = ufs_transfer_command_address(descriptor);
    if (!guest_read(PCI_DEVICE(ufs), command_address, request,
                    UPIU_FIXED_SIZE)) {
        return false;
    }
    ufs->slots[slot] = (UfsSlot) {
        .descriptor_address = address,
        .response_address =
            command_address + 4 * le16_to_cpu(descriptor->response_upiu_offset),
        .response_size = 4 * le16_to_cpu(descriptor->response_upiu_length),
        .lun = request->header.lun,
        .task_tag = request->header.task_tag,
        .wants_interrupt =
            le32_to_cpu(descriptor->header.dword_0) & UFS_UTP_REQ_DESC_INT_CMD,
    };
    return true;
}

void ufs_transfer_start(HandsetUfs *ufs, unsigned slot)
{
    UtpTransferReqDesc descriptor;
    UtpUpiuReq request;
    UtpUpiuRsp response;

    if (!ufs_transfer_fetch(ufs, slot, &descriptor, &request)) {
        ufs_transfer_finish(ufs, slot, UFS_OCS_INVALID_CMD_TABLE_ATTR);
        return;
    }
    memset(&response, 0, sizeof(response));
    switch (request.header.trans_type) {
    case UFS_UPIU_TRANSACTION_COMMAND:
        ufs_transfer_start_scsi(ufs, slot, &descriptor, &request);
        return;
    case UFS_UPIU_TRANSACTION_NOP_OUT:
        response.header.trans_type = UFS_UPIU_TRANSACTION_NOP_IN;
        break;
    case UFS_UPIU_TRANSACTION_QUERY_REQ:
        ufs_query_run(ufs, &request, &response);
        break;
    default:
        response.header.trans_type = UFS_UPIU_TRANSACTION_REJECT_UPIU;
        response.header.response = UFS_COMMAND_RESULT_FAIL;
        break;
    }
    ufs_transfer_respond(ufs, slot, &response);
}
