// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>

#include "devices/flash/base/archive.hpp"

namespace handset::flash {

/// Something that serves one user at a time, in the order they come: a bus or a firmware core.
class Resource {
public:
    struct Turn {
        Time end{};
        /// Behind other users. Waiting behind one's own earlier turn is not contention.
        Time waited{};
    };

    Turn reserve(Time now, Time duration, std::uint64_t user) {
        const Time start = std::max(now, free_at_);
        const Time waited = user == last_user_ ? Time{} : start - now;
        free_at_ = start + duration;
        last_user_ = user;
        return {free_at_, waited};
    }

    [[nodiscard]] Time free_at() const { return free_at_; }

    void archive(Archive& archive) { archive(free_at_, last_user_); }

private:
    Time free_at_{};
    std::uint64_t last_user_ = 0;
};

} // namespace handset::flash
