/* SPDX-License-Identifier: GPL-2.0-or-later */
/* cc flash-example.c $(pkg-config --cflags --libs handset-flash) */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <handset/flash-abi.h>

/* Bytes and nanoseconds: a page takes 65 us to read and 25 us to move. */
static const char settings[] =
    "storage.interface=\"ufs\nstorage.capacity=1048576\nstorage.fill=1\n"
    "storage.queue_depth=32\nstorage.nand.channels=1\n"
    "storage.nand.dies_per_channel=1\nstorage.nand.planes_per_die=1\n"
    "storage.nand.blocks_per_plane=48\nstorage.nand.pages_per_block=8\n"
    "storage.nand.page_size=4096\nstorage.nand.read=65000\n"
    "storage.nand.channel_rate=163840000\n";

int main(void)
{
    const HandsetFlashApi *api = handset_flash_api(HANDSET_FLASH_ABI_VERSION);
    HandsetFlashRequest read = { .operation = HANDSET_FLASH_READ, .sectors = 8 };
    HandsetFlashCompletion done;
    char error[200];
    HandsetFlash *flash = api->create(settings, 1, error, sizeof(error));

    if (!flash) {
        return fprintf(stderr, "%s\n", error);
    }
    api->submit(flash, 0, &read);
    while (!api->next_completion(flash, api->next_event_time(flash), &done)) {
    }
    printf("%lld ns\n", (long long)done.time);
    api->destroy(flash);
}
