/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Task management: asking after commands and aborting them (JESD220). */

#include "qemu/osdep.h"
#include "ufs.h"

/* A dropped command is never answered; the host clears its doorbell bit. */
void ufs_task_drop(HandsetUfs *ufs, uint32_t slots)
{
    disk_cancel(&ufs->disk, slots);
    ufs->tasks &= ~slots;
}

#define UFS_ANY_TASK (-1)

static uint32_t ufs_task_find(const HandsetUfs *ufs, uint8_t lun, int task_tag)
{
    uint32_t found = 0;

    for (unsigned slot = 0; slot < DISK_TAGS; slot++) {
        if (ufs->slots[slot].lun == lun &&
            (task_tag == UFS_ANY_TASK ||
             ufs->slots[slot].task_tag == task_tag)) {
            found |= BIT(slot);
        }
    }
    return found & ufs->tasks;
}

static uint8_t ufs_task_execute(HandsetUfs *ufs, uint8_t function, uint8_t lun,
                                uint8_t task_tag)
{
    bool names_one = function == UFS_ABORT_TASK || function == UFS_QUERY_TASK;
    uint32_t slots =
        ufs_task_find(ufs, lun, names_one ? task_tag : UFS_ANY_TASK);

    if (!ufs_scsi_has_unit(lun)) {
        return UFS_UPIU_INCORRECT_LOGICAL_UNIT_NO;
    }
    switch (function) {
    case UFS_QUERY_TASK:
    case UFS_QUERY_TASK_SET:
        return slots ? UFS_UPIU_TASK_MANAGEMENT_FUNC_SUCCEEDED
                     : UFS_UPIU_TASK_MANAGEMENT_FUNC_COMPL;
    case UFS_LOGICAL_RESET:
        ufs->unit_attention |= lun == 0;
        /* fall through */
    case UFS_ABORT_TASK:
    case UFS_ABORT_TASK_SET:
    case UFS_CLEAR_TASK_SET:
        ufs_task_drop(ufs, slots);
        return UFS_UPIU_TASK_MANAGEMENT_FUNC_COMPL;
    default:
        return UFS_UPIU_TASK_MANAGEMENT_FUNC_NOT_SUPPORTED;
    }
}

void ufs_task_run(HandsetUfs *ufs, unsigned slot)
{
    UtpTaskReqDesc task;
    uint64_t address = deposit64(UFS_REGISTER(ufs, UTMRLBA), 32, 32,
                                 UFS_REGISTER(ufs, UTMRLBAU)) +
                       slot * sizeof(task);
    UtpUpiuHeader *response = &task.upiu_rsp.rsp_header;
    uint8_t result;

    if (!guest_read(PCI_DEVICE(ufs), address, &task, sizeof(task))) {
        ufs_host_interrupt(ufs, R_IS_SBFES_MASK);
        return;
    }
    result = ufs_task_execute(ufs, task.upiu_req.req_header.query_func,
                              be32_to_cpu(task.upiu_req.input_param1),
                              be32_to_cpu(task.upiu_req.input_param2));
    memset(&task.upiu_rsp, 0, sizeof(task.upiu_rsp));
    response->trans_type = UFS_UPIU_TRANSACTION_TASK_RSP;
    response->lun = task.upiu_req.req_header.lun;
    response->task_tag = task.upiu_req.req_header.task_tag;
    task.upiu_rsp.output_param1 = cpu_to_be32(result);
    task.header.dword_2 = cpu_to_le32(UFS_OCS_SUCCESS);

    if (!guest_write(PCI_DEVICE(ufs), address, &task, sizeof(task))) {
        ufs_host_interrupt(ufs, R_IS_SBFES_MASK);
    } else if (le32_to_cpu(task.header.dword_0) & UFS_UTP_REQ_DESC_INT_CMD) {
        ufs_host_interrupt(ufs, R_IS_UTMRCS_MASK);
    }
}
