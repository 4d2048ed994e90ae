// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/result/comparison.hpp"

namespace handset {

struct MovedCounter {
    std::string name; ///< its path in a result
    double baseline = 0;
    double value = 0;

    void fields(auto& visit) {
        visit("name", name);
        visit("baseline", baseline);
        visit("value", value);
    }
};

/// The counters whose means over the seeds differ by more than their noise, those that moved most
/// first. One seed shows no noise, so then a counter must have moved by a tenth.
std::vector<MovedCounter> moved_counters(const Variant& baseline, const Variant& variant);

} // namespace handset
