// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

namespace handset {

/// One figure of a model, or a group of them. Results, tables and `handset counters` all take its
/// name from here.
struct Counter {
    std::string_view name;
    std::string_view unit; ///< empty for a plain count, and for a group
    std::string_view meaning;
};

/// A counter with the groups that it lies in, as in "read.service_ns".
struct ListedCounter {
    std::string path;
    Counter counter;
};

} // namespace handset
