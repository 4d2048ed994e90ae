// SPDX-License-Identifier: GPL-2.0-or-later
// A whole guest, for a machine with 64 MiB of DRAM and then PCM. It runs from frame 0x40200.

        .globl  _start
_start: mov     x1, #0x41000000         // DRAM
        mov     x2, #0x44000000         // PCM
        ldr     x0, [x1]
        hint    #126

        ldr     x0, [x1, #0x1000]
        ldr     x0, [x1, #0x1008]
        ldr     x0, [x1, #0x2000]
        ldr     x0, [x2]
        str     x0, [x2, #0x3000]
        add     x3, x2, #0x5000
        dc      zva, x3

        hint    #127
        str     x0, [x2, #0x7000]
        mov     x0, #0x84000000         // PSCI's SYSTEM_OFF
        add     x0, x0, #8
        hvc     #0
