/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Just enough of a UFS driver for the tests. A slot's data is DATA_MEMORY. */
#ifndef TESTS_HANDSET_UFS_DRIVER_H
#define TESTS_HANDSET_UFS_DRIVER_H

#include "machine.h"
#include "block/ufs.h"
#include "scsi/constants.h"

#define UFS_BLOCK 4096
#define UFS_FUA BIT(3)

/* Resets the controller and starts the link. */
void ufs_restart_host(Machine *machine);
/* Also resets the device, and takes its unit attention. */
void ufs_enable(Machine *machine);
Machine *ufs_start(const char *settings);

/* Lays out a request without ringing its doorbell. */
void ufs_prepare(Machine *machine, unsigned slot, UtpUpiuReq request,
                 uint32_t length);
void ufs_submit_scsi(Machine *machine, unsigned slot, const uint8_t *cdb,
                     uint8_t direction, uint32_t length);
void ufs_submit_io(Machine *machine, unsigned slot, uint8_t opcode,
                   uint8_t flags, uint32_t block, uint16_t count);
void ufs_submit_unmap(Machine *machine, uint64_t block, uint32_t count);

/* Returns how long the slot took. */
int64_t ufs_await(Machine *machine, unsigned slot);
uint8_t ufs_controller_status(Machine *machine, unsigned slot);
UtpUpiuRsp ufs_response(Machine *machine, unsigned slot);
/* Waits, and returns the sense key, ASC and ASCQ, or 0 for success. */
uint32_t ufs_sense(Machine *machine, unsigned slot);

UtpUpiuRsp ufs_query(Machine *machine, UtpUpiuQuery query);
uint8_t ufs_manage_task(Machine *machine, uint8_t function, uint8_t task_tag);

#endif
