// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/page-cache/report.hpp"

#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "harness/report/table.hpp"
#include "harness/support/json.hpp"

namespace handset::cache {
namespace {

constexpr double milli_per_unit = 1000;

Json tally_json(const Tally& tally, const Costs& costs) {
    Json json;
    json["accesses"] = tally.accesses;
    json["hits"] = tally.hits();
    json["dram_hits"] = tally.dram.hits;
    json["pcm_hits"] = tally.pcm.hits;
    json["misses"] = tally.accesses - tally.hits();
    json["hit_ratio"] = tally.accesses == 0 ? Json() : Json(hit_percent(tally) / 100);
    json["time_ms"] = costs.time(tally).count() * milli_per_unit;
    json["memory_time_ms"] = costs.memory_time(tally).count() * milli_per_unit;
    return json;
}

Json outcome_json(const Outcome& outcome, const Report& report) {
    const auto total = outcome.total();
    const auto energy = report.costs.energy(outcome, report.duration);
    Json json;
    json["schema"] = result_schema;
    json["policy"] = outcome.setup.policy;
    json["size"] = outcome.setup.pages;
    json["dram"] = outcome.setup.dram_pages;
    json["footprint"] = report.footprint;
    json.update(tally_json(total, report.costs));
    json["foreground"] = tally_json(outcome.foreground, report.costs);
    json["background"] = tally_json(outcome.background, report.costs);
    json["pcm_writes"] = total.pcm.writes;
    json["promotions"] = total.promotions;
    json["demotions"] = total.demotions;
    json["evictions"] = total.evictions;
    json["storage_reads"] = total.storage_reads;
    json["storage_writes"] = total.storage_writes;
    json["energy_mj"]["dynamic"] = energy.dynamic_joules * milli_per_unit;
    json["energy_mj"]["idle"] = energy.idle_joules * milli_per_unit;
    json["energy_mj"]["total"] = energy.joules() * milli_per_unit;
    return json;
}

std::string hit_cell(const Tally& tally) {
    return tally.accesses == 0 ? "-" : fmt::format("{:.1f}", hit_percent(tally));
}

} // namespace

double hit_percent(const Tally& tally) {
    if (tally.accesses == 0) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    return 100 * static_cast<double>(tally.hits()) / static_cast<double>(tally.accesses);
}

Json Report::json() const {
    if (outcomes.size() == 1) {
        return outcome_json(outcomes.front(), *this);
    }
    Json document;
    document["schema"] = result_schema;
    for (const auto& outcome : outcomes) {
        document["runs"].push_back(outcome_json(outcome, *this));
    }
    return document;
}

std::string Report::text() const {
    Table table({"policy", "pages", "DRAM", "hits %", "fg hits %", "fg ms", "PCM writes",
                 "promotions", "demotions", "mJ"});
    for (const auto& outcome : outcomes) {
        const auto total = outcome.total();
        table.add_row({
            outcome.setup.policy,
            std::to_string(outcome.setup.pages),
            std::to_string(outcome.setup.dram_pages),
            hit_cell(total),
            hit_cell(outcome.foreground),
            fmt::format("{:.3f}", costs.time(outcome.foreground).count() * milli_per_unit),
            std::to_string(total.pcm.writes),
            std::to_string(total.promotions),
            std::to_string(total.demotions),
            fmt::format("{:.3f}", costs.energy(outcome, duration).joules() * milli_per_unit),
        });
    }
    const auto& first = outcomes.front();
    return fmt::format("{} requests, {} of them from the foreground, to {} pages\n\n{}",
                       first.total().accesses, first.foreground.accesses, footprint, table.text());
}

} // namespace handset::cache
