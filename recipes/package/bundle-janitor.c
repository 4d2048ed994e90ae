// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * janitor FOLDER: removes the folder at the end of standard input. TemporaryDirectory has a shell do
 * this, but a bundle's host may have none.
 */
#define _GNU_SOURCE
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static int remove_tree(const char *folder)
{
    return nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0 && access(folder, F_OK) == 0;
}

int main(int count, char **words)
{
    if (count != 2) {
        return 2;
    }
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    while (getchar() != EOF) {
    }
    if (remove_tree(words[1]) == 0) {
        return 0;
    }
    sleep(1);
    return remove_tree(words[1]);
}
