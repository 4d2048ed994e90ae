/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A machine with one storage device, whose times can be worked out on paper.
 *
 * The device has 32 MiB, all written, on two dies that hold alternate 4 KiB
 * pages. Only the NAND takes time. HANDSET_FLASH_MODEL names the model.
 */
#ifndef TESTS_HANDSET_MACHINE_H
#define TESTS_HANDSET_MACHINE_H

#include "qemu/bitops.h"
#include "qemu/bswap.h"
#include "qemu/units.h"
#include "../libqtest.h"

#define CAPACITY (32 * MiB)
#define READ_NS 100000
#define PROGRAM_NS 500000

#define WITH_WRITE_BUFFER "storage.write_buffer.size=65536\n"
/* These two strike every command in the last MiB. */
#define FAULTY_OFFSET (31 * MiB)
#define WITH_FAULT(name) \
    "storage.faults." name "=1\nstorage.faults.from=32505856\n"
#define WITH_UNCORRECTABLE_READS WITH_FAULT("uncorrectable_read")
#define WITH_TIMEOUTS WITH_FAULT("timeout")
/* The first few blocks that are erased use up the reserve. */
#define WITH_LITTLE_LIFE                                        \
    "storage.age=\"steady\nstorage.faults.worn_out_block=1\n"   \
    "storage.wear.reserved_blocks=1\n"

/* The one base file, which is not aligned to the store's blocks */
#define BASE_OFFSET (MiB + 512)
#define BASE_SIZE (64 * KiB)

/* Everything lies above 4 GiB, so every test needs 64-bit DMA. */
#define DESCRIPTOR_MEMORY (4 * GiB)
#define DATA_SIZE (128 * KiB)
#define DATA_MEMORY(slot) (DESCRIPTOR_MEMORY + MiB + (slot) * DATA_SIZE)
#define REGISTERS 0x10000000

typedef struct Machine {
    QTestState *qts;
    char *folder;
    uint8_t base[BASE_SIZE];
} Machine;

/* Makes a folder with the device's files, and returns QEMU's arguments. */
char *machine_prepare(Machine *machine, const char *interface,
                      const char *settings);
Machine *machine_start(const char *interface, const char *settings);
/* Checks that the base file is unchanged, and that nothing was left behind. */
void machine_remove_files(Machine *machine);
void machine_stop(Machine *machine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Machine, machine_stop)

uint32_t machine_read(Machine *machine, unsigned offset);
void machine_write(Machine *machine, unsigned offset, uint32_t value);
bool machine_is_interrupting(Machine *machine);

/* Runs until the bits @mask of a register are all @set. Returns the time. */
int64_t machine_await(Machine *machine, unsigned offset, uint32_t mask,
                      bool set);

/* One random register write, scribble on the descriptors, or step in time */
void machine_misbehave(Machine *machine, GRand *random, unsigned first,
                       unsigned size);

#endif
