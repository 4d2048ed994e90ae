/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Blocking access to a host file.
 *
 * A host's I/O error is no fault of the emulated flash, and a guest that saw
 * one would carry on to a wrong result. So an error ends QEMU.
 */
#ifndef HW_HANDSET_STORAGE_HOST_FILE_H
#define HW_HANDSET_STORAGE_HOST_FILE_H

typedef struct HostFile {
    int fd;
    char *name;
} HostFile;

HostFile *host_file_open(const char *path, int flags, Error **errp);

/* The file has no name, so it vanishes however QEMU ends. */
HostFile *host_file_open_temporary(const char *folder, Error **errp);

void host_file_close(HostFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HostFile, host_file_close)

uint64_t host_file_size(const HostFile *file);

/* What lies past the end of the file reads as zeros. */
void host_file_read(const HostFile *file, uint64_t offset, void *data,
                    size_t length);

void host_file_write(const HostFile *file, uint64_t offset, const void *data,
                     size_t length);

#endif
