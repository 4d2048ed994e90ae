/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The link between the guest's agent and the harness: a PCI device whose
 * BAR 0 the agent maps through sysfs. All registers are 64 bits wide.
 *
 * A command finishes within the write that starts it and takes no virtual
 * time, so nothing about the host reaches the guest's schedule.
 */
#ifndef HANDSET_LINK_REGISTERS_H
#define HANDSET_LINK_REGISTERS_H

enum {
    HANDSET_LINK_VENDOR = 0x1234,
    HANDSET_LINK_DEVICE = 0x4853,
    HANDSET_LINK_BAR_SIZE = 0x1000,
    HANDSET_LINK_MAX_LENGTH = 0x10000,
};

/*
 * The buffer is named by the caller's virtual address. It must be private,
 * already written to, locked, and not shared with a child (MADV_DONTFORK).
 */
enum {
    HANDSET_LINK_ADDRESS = 0x00,
    HANDSET_LINK_LENGTH = 0x08,
    HANDSET_LINK_COMMAND = 0x10,
    HANDSET_LINK_RESULT = 0x18,
};

enum {
    /* Appends the buffer to the output. The result is its length. */
    HANDSET_LINK_SEND = 1,
    /* Reads from this stage. The result is the length, 0 at its end. */
    HANDSET_LINK_RECEIVE = 2,
    /*
     * Writes a mark event that holds every observer's counters, with the
     * buffer as its label. The result is the virtual time in nanoseconds.
     */
    HANDSET_LINK_MARK = 3,
    /* Ends this stage. The machine may be saved here, and resumed here. */
    HANDSET_LINK_END_STAGE = 4,
    /* Opens the stage after it. The result is 0 if there is none. */
    HANDSET_LINK_BEGIN_STAGE = 5,
};

/*
 * The label of the mark after which a job only reports. The storage that is
 * kept is as it was at this mark, and the power is not cut after it.
 */
#define HANDSET_LINK_END_OF_WORK "handset: end of work"

enum {
    /* A page of the buffer is being migrated: touch it and try again. */
    HANDSET_LINK_NOT_MAPPED = -1,
    HANDSET_LINK_REFUSED = -2,
};

#endif
