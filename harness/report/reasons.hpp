// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/report/table.hpp"
#include "harness/result/comparison.hpp"

namespace handset {

struct TitledTable {
    std::string title;
    Table table;
};

/// Why the variants differ: their breakdowns side by side, and for each the counters that moved.
std::vector<TitledTable> reason_tables(const Comparison& comparison);

} // namespace handset
