// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/mars/relaunches.hpp"

#include <cmath>
#include <sstream>

#include "harness/papers/paper.hpp"
#include "harness/support/json.hpp"
#include "harness/support/status.hpp"

namespace handset::reproduce::mars {
namespace {

constexpr double page_mb = 4096 / 1e6;
constexpr double relaunches_a_year = 100 * 365.25;

double ratio(double part, double divisor) {
    return divisor > 0 ? part / divisor : std::nan("");
}

/// The sum of a field, named by a JSON pointer, over the samples of a series.
double total(const Json& result, const char* field, const char* series = "latency") {
    double sum = 0;
    for (const auto& sample : result.at("samples")) {
        if (sample.at("series") == series) {
            sum += sample.at(Json::json_pointer(field)).get<double>();
        }
    }
    return sum;
}

void add_times(Relaunches& figures, const Json& result) {
    std::vector<double> all;
    double alive = 0;
    for (const auto& sample : result.at("samples")) {
        if (sample.at("series") != "latency") {
            continue;
        }
        all.push_back(sample.at("latency_ms").get<double>());
        alive += sample.at("kind") == "switch" ? 1 : 0;
        for (const auto& bucket : sample.at("storage").at("read_response").items()) {
            figures.worst_read_ms = std::max(figures.worst_read_ms, std::stod(bucket.key()) / 1e6);
        }
    }
    figures.relaunch_ms = mean_of(all);
    figures.alive_percent = 100 * ratio(alive, static_cast<double>(all.size()));
}

/// From the second line of /proc/swaps.
double percent_in_use(const std::string& swaps) {
    std::istringstream words(swaps.substr(swaps.find('\n') + 1));
    std::string name;
    std::string type;
    double size = 0;
    double used = 0;
    words >> name >> type >> size >> used;
    return 100 * ratio(used, size);
}

void add_swap_levels(Relaunches& figures, const Json& records) {
    std::vector<double> swapped;
    for (const auto& record : records.at("swapped")) {
        swapped.push_back(std::stod(record.at("text").get<std::string>()) / 1e6);
    }
    std::vector<double> fills;
    for (const auto& record : records.at("area")) {
        fills.push_back(percent_in_use(record.at("text").get<std::string>()));
    }
    figures.swapped_mb = mean_of(swapped);
    figures.area_full_percent = mean_of(fills);
}

} // namespace

Relaunches Relaunches::of(const Json& result) {
    Relaunches figures;
    add_times(figures, result);
    add_swap_levels(figures, result.at("records"));

    const auto count = result.at("latency_ms").at("count").get<double>();
    const auto swap_in_mb = total(result, "/guest/pswpin") * page_mb;
    const auto reads = total(result, "/storage/read/count");
    const auto read_ns = total(result, "/storage/read/service_ns") +
                         total(result, "/storage/read/queueing_ns") +
                         total(result, "/storage/read/collection_ns");
    figures.swap_in_mb = swap_in_mb / count;
    figures.swap_in_mb_per_s = ratio(swap_in_mb, total(result, "/storage/busy_ns") / 1e9);
    figures.mean_read_kb = ratio(total(result, "/storage/read/bytes") / 1e3, reads);
    figures.mean_read_ms = ratio(read_ns / 1e6, reads);
    figures.written_during_mb = total(result, "/storage/write/bytes") / 1e6 / count;

    const auto& storage = result.at("storage");
    figures.written_mb = storage.at("host_bytes_written").get<double>() / 1e6 / count;
    figures.collected_mb = storage.at("gc_bytes_moved").get<double>() / 1e6 / count;
    figures.energy_joules = result.at("energy_mj").at("total").get<double>() / 1e3 / count;
    figures.background_collection_swap_in_mb =
        total(result, "/guest/pswpin", "collection") * page_mb / count;
    figures.flash_life_years =
        ratio(count / relaunches_a_year, storage.at("life_spent").get<double>());
    return figures;
}

void scale_down(Experiment& experiment) {
    experiment.apps = {"game", "news", "mail", "notes"};
    experiment.scenario_overrides.insert(experiment.scenario_overrides.begin(),
                                         {"state_mib=8", "media_mib=2", "available=32 MiB",
                                          "swap_size=64 MiB", "zram_size=24 MiB",
                                          "kill_below=4 MiB", "stay=4 s"});
}

void require_same_state(const Json& baseline, const Json& changed) {
    if (baseline.at("records").at("state") != changed.at("records").at("state")) {
        throw Failure(exit_status::check_failed, "the apps' state with " +
                                                     json_line(changed.at("with")) +
                                                     " differs from that with stock swap");
    }
}

} // namespace handset::reproduce::mars
