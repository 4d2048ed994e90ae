// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <functional>

namespace handset {

/// Something to do if a signal ends the program while this object lives, since no destructor runs
/// then. The act may call only what is safe in a signal's handler.
class LastAct {
public:
    explicit LastAct(std::function<void()> act);
    LastAct(const LastAct&) = delete;
    LastAct& operator=(const LastAct&) = delete;
    ~LastAct();

private:
    std::function<void()> act_;
};

} // namespace handset
