// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "harness/support/host.hpp"

namespace handset {

/// Prints "handset: MESSAGE" on standard error. Any thread may call it.
void say(std::string_view message);

/// A bar with the time left on standard error, if that is a terminal. It is erased at the end.
class Progress {
public:
    /// With a total of 0, which means unknown, it shows the count alone.
    Progress(std::string title, std::uint64_t total);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    /// Redraws at most ten times a second. Each call on a terminal reads the clock.
    void update(std::uint64_t done);
    /// Says "[DONE/TOTAL] MESSAGE" and the time left, terminal or not, and then updates.
    void announce(std::uint64_t done, std::string_view message);

private:
    [[nodiscard]] std::string time_left(std::uint64_t done) const;

    std::string title_;
    std::uint64_t total_;
    bool on_terminal_;
    HostMeter meter_;
    std::chrono::duration<double> next_drawing_{};
};

} // namespace handset
