// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <termios.h>

#include <atomic>

#include "harness/machine/last_act.hpp"

namespace handset {

/// QEMU makes the terminal raw and non-blocking, and cannot undo that if it is killed. This undoes
/// it when it is destroyed, or when a signal ends the program first.
class LentTerminal {
public:
    LentTerminal();
    LentTerminal(const LentTerminal&) = delete;
    LentTerminal& operator=(const LentTerminal&) = delete;
    ~LentTerminal();

    /// A signal ends this child first, so that it cannot change the terminal afterwards.
    void lend_to(int child) { borrower_ = child; }

private:
    void restore() const;

    termios settings_{};
    bool is_terminal_;
    int input_flags_;
    int output_flags_;
    std::atomic<int> borrower_ = 0;
    LastAct on_signal_;
};

} // namespace handset
