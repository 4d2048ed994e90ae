// SPDX-License-Identifier: GPL-2.0-or-later
// What no paper ran: each mechanism, and all at once, through the same day on every phone.
#include <algorithm>
#include <array>

#include "devices/flash/counter_list.hpp"
#include "harness/papers/paper.hpp"
#include "harness/support/statistics.hpp"
#include "harness/support/status.hpp"

namespace handset::reproduce {
namespace together {
namespace {

using Words = std::vector<std::string>;

constexpr unsigned full_seed_count = 3;

struct Measure {
    const char* title;
    const char* unit;
    double (*of)(const Outcome& outcome);
};

/// It reads more than the day leaves room for, and would outweigh the rest in a mean.
constexpr const char* large_program = "clang";

double mean_latency_ms(const Outcome& outcome, event::SampleKind kind, bool large = false) {
    std::vector<double> latencies;
    for (const Sample& sample : outcome.samples) {
        if (sample.kind == kind && (sample.app == large_program) == large) {
            latencies.push_back(sample.latency_ms);
        }
    }
    return mean_of(latencies);
}

constexpr std::array<Measure, 5> measures{{
    {"Launch of a small program", "ms",
     [](const Outcome& outcome) { return mean_latency_ms(outcome, event::SampleKind::launch); }},
    {"Launch of clang", "ms",
     [](const Outcome& outcome) {
         return mean_latency_ms(outcome, event::SampleKind::launch, true);
     }},
    {"Switch", "ms",
     [](const Outcome& outcome) { return mean_latency_ms(outcome, event::SampleKind::switched); }},
    {"Energy", "mJ",
     [](const Outcome& outcome) { return outcome.energy_mj[counter::total_energy].number(); }},
    {"Written to the NAND", "MB",
     [](const Outcome& outcome) {
         return outcome.storage[flash::counter::nand_bytes_written].number() / 1e6;
     }},
}};

/// One phone with one choice of mechanisms. A phone's first trial is the stock kernel's.
struct Trial {
    std::string phone;
    std::string name;
    Words with;
    std::vector<Run> runs = {};

    [[nodiscard]] std::vector<double> values(const Measure& measure) const {
        std::vector<double> values;
        values.reserve(runs.size());
        for (const Run& run : runs) {
            values.push_back(measure.of(run.result.outcome));
        }
        return values;
    }
};

std::vector<Trial> plan(const Words& phones) {
    std::vector<Trial> trials;
    for (const auto& phone : phones) {
        Words mechanisms{"paralfetch", "asap", "mars"};
        if (phone == "pcm-phone") {
            mechanisms.emplace_back("hybrid-cache");
        }
        trials.push_back({phone, "stock", {}});
        for (const auto& mechanism : mechanisms) {
            trials.push_back({phone, mechanism, {mechanism}});
        }
        trials.push_back({phone, "all", mechanisms});
    }
    return trials;
}

void carry_out(std::vector<Trial>& trials, const Request& request) {
    const unsigned seeds = request.quick ? 1 : full_seed_count;
    std::vector<Experiment> experiments;
    for (const Trial& trial : trials) {
        for (auto& seeded : over_seeds(request.experiment("day", trial.phone, trial.with), seeds)) {
            experiments.push_back(std::move(seeded));
        }
    }
    auto runs = request.run(experiments);
    for (std::size_t index = 0; index < runs.size(); ++index) {
        trials[index / seeds].runs.push_back(std::move(runs[index]));
    }
}

const Trial& stock_of(const std::vector<Trial>& trials, const Trial& trial) {
    return *std::ranges::find(trials, trial.phone, &Trial::phone);
}

void require_same_state(const Trial& stock, const Trial& trial) {
    const auto state = [](const Run& run) { return run.result.outcome.recorded("state"); };
    if (!std::ranges::equal(stock.runs, trial.runs, {}, state, state)) {
        throw Failure(exit_status::check_failed, "the apps' state on " + trial.phone + " with " +
                                                     trial.name + " differs from stock's");
    }
}

} // namespace
} // namespace together

Findings reproduce_together(const Request& request) {
    using namespace together;
    auto trials = plan(request.quick ? Words{"pixel4"}
                                     : Words{"nexus4", "nexus5", "pixel3a", "pixel4", "pixel6",
                                             "ufs4-phone", "pcm-phone"});
    carry_out(trials, request);
    for (const Trial& trial : trials) {
        require_same_state(stock_of(trials, trial), trial);
    }

    Findings findings;
    for (const Measure& measure : measures) {
        Figure means{measure.title, measure.unit};
        Figure margins{means.title + ": 95% margin of the difference from stock", measure.unit};
        for (const Trial& trial : trials) {
            auto values = trial.values(measure);
            means.set(trial.phone, trial.name, mean_of(values));
            std::ranges::transform(values, stock_of(trials, trial).values(measure), values.begin(),
                                   std::minus());
            if (const auto margin = Interval::of(values).margin; margin && !trial.with.empty()) {
                margins.set(trial.phone, trial.name, *margin);
            }
        }
        findings.figures.push_back(means);
        if (!margins.series.empty()) {
            findings.figures.push_back(margins);
        }
    }
    return findings;
}

} // namespace handset::reproduce
