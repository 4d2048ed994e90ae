// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * handset/handset of a bundle. It is linked statically, and starts the program through the bundle's
 * own loader and libraries, so the host needs neither a C library nor a shell.
 */
#define _GNU_SOURCE
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HANDSET_FAILED = 125 };

static char *path_in(const char *folder, const char *name)
{
    char *path;

    if (asprintf(&path, "%s/%s", folder, name) < 0) {
        err(HANDSET_FAILED, "cannot start");
    }
    return path;
}

int main(int count, char **words)
{
    char *self = realpath("/proc/self/exe", NULL);
    char *arguments[count + 5];
    char *root;

    if (self == NULL) {
        err(HANDSET_FAILED, "/proc must be mounted: /proc/self/exe");
    }
    *strrchr(self, '/') = 0;
    root = path_in(self, "lib");
    arguments[0] = path_in(root, "prebuilt/loader/ld.so");
    arguments[1] = "--inhibit-cache";
    arguments[2] = "--library-path";
    /* From the program's folder. The loader would split a whole path at any colon in it. */
    arguments[3] = "$ORIGIN/../../../loader";
    arguments[4] = path_in(root, "prebuilt/host/build/harness/handset");
    memcpy(arguments + 5, words + 1, count * sizeof(*words));
    setenv("HANDSET_ROOT", root, 1);
    execv(arguments[0], arguments);
    err(HANDSET_FAILED, "the bundle is not whole: %s", arguments[0]);
}
