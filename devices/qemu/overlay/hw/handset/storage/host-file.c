/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Blocking access to a host file. */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "host-file.h"

static HostFile *host_file_new(int fd, char *name)
{
    HostFile *file = g_new(HostFile, 1);

    *file = (HostFile) { .fd = fd, .name = name };
    return file;
}

HostFile *host_file_open(const char *path, int flags, Error **errp)
{
    int fd = open(path, flags | O_CLOEXEC, 0644);

    if (fd < 0) {
        error_setg_errno(errp, errno, "cannot open %s", path);
        return NULL;
    }
    return host_file_new(fd, g_strdup(path));
}

HostFile *host_file_open_temporary(const char *folder, Error **errp)
{
    g_autofree char *path = g_build_filename(folder, "overlay-XXXXXX", NULL);
    int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

    /* Network file systems lack O_TMPFILE. */
    if (fd < 0) {
        fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
        if (fd < 0) {
            error_setg_errno(errp, errno, "cannot make a file in %s", folder);
            return NULL;
        }
        unlink(path);
    }
    return host_file_new(fd, g_strdup_printf("the phone's data in %s", folder));
}

void host_file_close(HostFile *file)
{
    if (file) {
        close(file->fd);
        g_free(file->name);
        g_free(file);
    }
}

static G_NORETURN void host_file_fail(const HostFile *file, const char *verb)
{
    error_report("cannot %s %s: %s", verb, file->name, strerror(errno));
    exit(EXIT_FAILURE);
}

uint64_t host_file_size(const HostFile *file)
{
    off_t size = lseek(file->fd, 0, SEEK_END);

    if (size < 0) {
        host_file_fail(file, "measure");
    }
    return size;
}

void host_file_read(const HostFile *file, uint64_t offset, void *data,
                    size_t length)
{
    size_t done = 0;

    while (done < length) {
        ssize_t count = RETRY_ON_EINTR(pread(file->fd, data + done,
                                             length - done, offset + done));

        if (count < 0) {
            host_file_fail(file, "read");
        }
        if (count == 0) {
            memset(data + done, 0, length - done);
            return;
        }
        done += count;
    }
}

void host_file_write(const HostFile *file, uint64_t offset, const void *data,
                     size_t length)
{
    size_t done = 0;

    while (done < length) {
        ssize_t count = RETRY_ON_EINTR(pwrite(file->fd, data + done,
                                              length - done, offset + done));

        if (count < 0) {
            host_file_fail(file, "write");
        }
        done += count;
    }
}
