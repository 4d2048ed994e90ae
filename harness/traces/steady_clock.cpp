// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/steady_clock.hpp"

#include <algorithm>

namespace handset::traces {

Time SteadyClock::convert(Time stamp) {
    constexpr std::size_t epochs_remembered = 8;
    closed_step_ = {};
    for (auto& epoch : epochs_) {
        if (stamp < epoch.latest_stamp - longest_pause ||
            stamp > epoch.latest_stamp + longest_pause) {
            continue;
        }
        const auto time = epoch.latest_time + (stamp - epoch.latest_stamp);
        if (time > epoch.latest_time) {
            epoch = {stamp, time};
            latest_ = std::max(latest_, time);
        }
        return time;
    }
    if (!epochs_.empty()) {
        using std::chrono::days;
        closed_step_ = round<days>(stamp) - round<days>(epochs_.front().latest_stamp);
    }
    epochs_.insert(epochs_.begin(), {stamp, latest_});
    epochs_.resize(std::min(epochs_.size(), epochs_remembered));
    return latest_;
}

} // namespace handset::traces
