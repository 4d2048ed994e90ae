/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The host's vector registers, all of which are scratch.
 */
#ifndef HW_HANDSET_DIRECT_VECTOR_H
#define HW_HANDSET_DIRECT_VECTOR_H

#include "x86.h"

typedef enum Xmm { XMM0, XMM1, XMM2 } Xmm;

/* For x86_vex() */
#define NO_SOURCE 0
#define V_0F(byte) ((byte) | X_66 | X_0F)
#define V_0F38(byte) ((byte) | X_66 | X_0F38)
#define V_0F3A(byte) ((byte) | X_66 | X_0F3A)
#define V_XOR V_0F(0xef)

static inline Place in_xmm(Xmm xmm)
{
    return in_reg((HostReg)xmm);
}

/* Takes from one to sixteen bytes, and clears the rest. May use RCX. */
void vector_load(Xmm xmm, unsigned log_size, Place memory);
void vector_store(Xmm xmm, unsigned log_size, Place memory);

#endif
