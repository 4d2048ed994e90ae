/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef HW_HANDSET_HALT_H
#define HW_HANDSET_HALT_H

/*
 * Powers the machine off if no core can ever do anything again. Call it between
 * turns. It looks once a millisecond, and sets no timer that would end a round.
 */
void handset_end_if_halted(uint64_t now_ns);

#endif
