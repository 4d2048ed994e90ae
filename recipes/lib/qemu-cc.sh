#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# QEMU's C compiler. Most of its build time would go on optimising code that a phone never runs, or
# runs once. The rest does without two hardening options that cost time in every helper call.
for source; do :; done
case $source in
*/hw/handset/*) ;;
*/sve_helper.c | */sme_helper.c | */mve_helper.c | */translate-sve.c | */translate-sme.c | \
    */translate-mve.c | */translate-neon.c | */translate-vfp.c | */tcg/translate.c | *qapi/*.c | \
    */block*.c | */migration/*.c | */monitor/*.c | */net/*.c | */nbd/*.c | */ui/*.c | */io/*.c | \
    */backends/*.c | */semihosting/*.c | */hw/acpi/*.c | */chardev/*.c | trace/*.c | */stubs/*.c)
    exec ccache cc "$@" -O0
    ;;
esac
exec ccache cc "$@" -ftrivial-auto-var-init=uninitialized -fzero-call-used-regs=skip
