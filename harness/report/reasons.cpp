// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/reasons.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "harness/result/why.hpp"

namespace handset {
namespace {

constexpr std::size_t counters_shown = 8;

/// Nothing if no variant has a breakdown.
std::optional<Table> breakdowns_side_by_side(const Comparison& comparison) {
    Table::Row header{"part"};
    std::ranges::transform(comparison.variants, std::back_inserter(header), &Variant::label);
    std::optional<Table> table;
    for (const auto& [name, member] : TimeSplit::parts()) {
        Table::Row row{name};
        bool shows = false;
        for (const auto& variant : comparison.variants) {
            const auto spent = variant.interval(time_spent(all_apps, member));
            row.push_back(spent ? spent->text(2) : "");
            shows = shows || (spent && spent->mean >= 0.005);
        }
        if (shows) {
            (table ? *table : table.emplace(header)).add_row(row);
        }
    }
    return table;
}

std::string counter_cell(double value) {
    return fmt::format("{:.{}f}", value, value == std::round(value) || value >= 100 ? 0 : 2);
}

} // namespace

std::vector<TitledTable> reason_tables(const Comparison& comparison) {
    std::vector<TitledTable> tables;
    if (auto breakdowns = breakdowns_side_by_side(comparison)) {
        tables.push_back({"Why: where the time went, in ms", std::move(*breakdowns)});
    }
    for (const auto& variant : comparison.variants) {
        const auto& baseline = variant.baseline ? comparison.variants[*variant.baseline] : variant;
        auto moved = moved_counters(baseline, variant);
        moved.resize(std::min(moved.size(), counters_shown));
        Table table({"counter", baseline.label, variant.label});
        for (const auto& [name, before, after] : moved) {
            table.add_row({name, counter_cell(before), counter_cell(after)});
        }
        if (!moved.empty()) {
            tables.push_back(
                {variant.runs.size() > 1
                     ? "Why: counters that moved beyond their noise"
                     : "Why: counters that moved (one seed cannot tell this from noise)",
                 table});
        }
    }
    return tables;
}

} // namespace handset
