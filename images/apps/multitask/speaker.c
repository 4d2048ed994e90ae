// SPDX-License-Identifier: GPL-2.0-or-later
// Takes 16-bit mono sound at 44.1 kHz from standard input, as fast as it would play.

#include <stdio.h>
#include <unistd.h>

int main(void) {
    static short tenth_of_a_second[4410];
    while (fread(tenth_of_a_second, sizeof tenth_of_a_second, 1, stdin) == 1) {
        usleep(100000);
    }
    return 0;
}
