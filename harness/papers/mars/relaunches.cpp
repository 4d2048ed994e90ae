// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/mars/relaunches.hpp"

#include <cmath>
#include <sstream>

#include "devices/flash/counter_list.hpp"
#include "harness/papers/paper.hpp"
#include "harness/support/status.hpp"
#include "harness/support/text.hpp"

namespace handset::reproduce::mars {
namespace {

namespace of_flash = flash::counter;

constexpr double page_mb = 4096 / 1e6;
constexpr double relaunches_a_year = 100 * 365.25;

double ratio(double part, double divisor) {
    return divisor > 0 ? part / divisor : std::nan("");
}

double total(const std::vector<Sample>& samples, const SampleFigure& figure) {
    double sum = 0;
    for (const auto& sample : samples) {
        sum += figure(sample);
    }
    return sum;
}

void add_times(Relaunches& figures, const std::vector<Sample>& samples) {
    std::vector<double> all;
    double alive = 0;
    for (const auto& sample : samples) {
        all.push_back(sample.latency_ms);
        alive += sample.kind == event::SampleKind::switched ? 1 : 0;
        for (const auto& bucket : sample.storage[of_flash::read_response].members()) {
            figures.worst_read_ms = std::max(figures.worst_read_ms, std::stod(bucket.name()) / 1e6);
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

void add_swap_levels(Relaunches& figures, const Outcome& outcome) {
    std::vector<double> swapped;
    for (const auto& record : outcome.recorded("swapped")) {
        swapped.push_back(std::stod(record.text()) / 1e6);
    }
    std::vector<double> fills;
    for (const auto& record : outcome.recorded("area")) {
        fills.push_back(percent_in_use(record.text()));
    }
    figures.swapped_mb = mean_of(swapped);
    figures.area_full_percent = mean_of(fills);
}

} // namespace

Relaunches Relaunches::of(const Result& result) {
    const auto& outcome = result.outcome;
    const auto samples = outcome.samples_of(latency_series);
    Relaunches figures;
    add_times(figures, samples);
    add_swap_levels(figures, outcome);

    const auto of_all = [&samples](const Counter& operation, const Counter& part) {
        return total(samples,
                     [&](const auto& one) { return one.storage[operation][part].number(); });
    };
    const auto count = static_cast<double>(samples.size());
    const auto swap_in_mb = total(samples, guest_counter("pswpin")) * page_mb;
    const auto busy_ns =
        total(samples, [](const auto& one) { return one.storage[of_flash::busy].number(); });
    const auto reads = of_all(of_flash::read, of_flash::count);
    const auto read_ns = of_all(of_flash::read, of_flash::service) +
                         of_all(of_flash::read, of_flash::queueing) +
                         of_all(of_flash::read, of_flash::collection);
    figures.swap_in_mb = swap_in_mb / count;
    figures.swap_in_mb_per_s = ratio(swap_in_mb, busy_ns / 1e9);
    figures.mean_read_kb = ratio(of_all(of_flash::read, of_flash::bytes) / 1e3, reads);
    figures.mean_read_ms = ratio(read_ns / 1e6, reads);
    figures.written_during_mb = of_all(of_flash::write, of_flash::bytes) / 1e6 / count;

    const auto& storage = outcome.storage;
    figures.written_mb = storage[of_flash::host_bytes_written].number() / 1e6 / count;
    figures.collected_mb = storage[of_flash::gc_bytes_moved].number() / 1e6 / count;
    figures.energy_joules = outcome.energy_mj[counter::total_energy].number() / 1e3 / count;
    figures.background_collection_swap_in_mb =
        total(outcome.samples_of("collection"), guest_counter("pswpin")) * page_mb / count;
    figures.flash_life_years =
        ratio(count / relaunches_a_year, storage[of_flash::life_spent].number());
    return figures;
}

void scale_down(Experiment& experiment) {
    experiment.apps = {"game", "news", "mail", "notes"};
    experiment.scenario_overrides.insert(experiment.scenario_overrides.begin(),
                                         {"state_mib=8", "media_mib=2", "available=32 MiB",
                                          "swap_size=64 MiB", "zram_size=24 MiB",
                                          "kill_below=4 MiB", "stay=4 s"});
}

void require_same_state(const Result& baseline, const Result& changed) {
    if (baseline.outcome.recorded("state") != changed.outcome.recorded("state")) {
        throw Failure(exit_status::check_failed, "the apps' state with " +
                                                     join(changed.experiment.with, ",") +
                                                     " differs from that with stock swap");
    }
}

} // namespace handset::reproduce::mars
