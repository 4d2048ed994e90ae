// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>
#include <deque>
#include <iostream>

#include "base/units.hpp"
#include "harness/commands/options.hpp"
#include "harness/page-cache/report.hpp"
#include "harness/support/host.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset::cache {
namespace {

/// A number of pages, or a share of some other number.
struct Amount {
    std::uint64_t pages = 0;
    std::optional<double> percent = {};

    [[nodiscard]] std::uint64_t of(std::uint64_t whole) const {
        return percent ? share_of_pages(*percent, whole) : pages;
    }
};

Amount parse_amount(const std::string& text) {
    constexpr double most_percent = 10'000;
    Amount amount;
    if (!text.ends_with('%')) {
        cli::parse_argument(text, amount.pages);
        return amount;
    }
    cli::parse_argument(text.substr(0, text.size() - 1), amount.percent);
    if (amount.percent > most_percent) {
        throw InputError("expected at most 10000%");
    }
    return amount;
}

struct CacheOptions {
    std::string trace;
    std::vector<std::string> policies;
    std::vector<Amount> sizes;
    bool sweep = false;
    Amount dram{.percent = default_dram_percent};
    Seconds duration{};
    cli::ProfileOptions profile{.profile = "pcm-phone", .overrides = {}};
};

void fill_in_defaults(CacheOptions& options) {
    if (options.sweep) {
        for (int percent = 10; percent <= 100; percent += 10) {
            options.sizes.push_back({.percent = percent});
        }
    }
    if (options.sizes.empty()) {
        throw InputError("give --size PAGES, --size N% or --sweep");
    }
    if (options.policies.empty()) {
        options.policies = policy_names();
    }
}

std::vector<Setup> setups_for(const CacheOptions& options, std::uint64_t footprint) {
    std::vector<Setup> setups;
    for (const auto& size : options.sizes) {
        const auto pages = size.of(footprint);
        for (const auto& policy : options.policies) {
            setups.push_back({policy, pages, options.dram.of(pages)});
        }
    }
    return setups;
}

/// A share of the footprint is known only at the trace's end, so the requests are kept.
std::vector<Outcome> replay_from_memory(const CacheOptions& options, PageTraceReader& trace) {
    const auto accesses = trace.read_all();
    std::vector<Outcome> outcomes;
    for (const auto& setup : setups_for(options, trace.footprint())) {
        outcomes.push_back(simulate(setup, accesses));
    }
    return outcomes;
}

std::vector<Outcome> replay_as_read(const CacheOptions& options, PageTraceReader& trace) {
    std::deque<Simulator> simulators;
    for (const auto& setup : setups_for(options, 0)) {
        simulators.emplace_back(setup);
    }
    while (const auto access = trace.next()) {
        for (auto& simulator : simulators) {
            simulator.access(*access);
        }
    }
    std::vector<Outcome> outcomes;
    outcomes.reserve(simulators.size());
    for (const auto& simulator : simulators) {
        outcomes.push_back(simulator.outcome());
    }
    return outcomes;
}

int run_cache(CacheOptions& options) {
    const HostMeter meter;
    fill_in_defaults(options);
    const Costs costs(load_profile(options.profile.profile, options.profile.overrides));
    input::LineReader lines(options.trace);
    PageTraceReader trace(lines);
    const bool needs_footprint = std::ranges::any_of(
        options.sizes, [](const Amount& size) { return size.percent.has_value(); });
    auto outcomes =
        needs_footprint ? replay_from_memory(options, trace) : replay_as_read(options, trace);
    if (trace.footprint() == 0) {
        throw InputError(options.trace + ": holds no request");
    }

    const Report report{std::move(outcomes), trace.footprint(), costs, options.duration};
    if (options.profile.json) {
        auto json = report.json();
        json["host"] = meter.json();
        print_json(json);
    } else {
        std::cout << report.text();
    }
    return 0;
}

} // namespace
} // namespace handset::cache

namespace handset {

void add_cache_command(cli::Program& program) {
    using namespace cache;
    auto& command = program.add_command("cache", "Feed a page trace to a buffer cache policy");
    auto& options = command.state<CacheOptions>();
    command.option("TRACE", options.trace, "A CSV file of page,op,state; - is standard input")
        .required();
    command.option("--policy NAME", options.policies, "The policy; all three if left out")
        .choices(policy_names());
    command.parsed_option(
        "--size PAGES",
        [&options](const std::string& list) {
            for (const auto& size : split(list, ',')) {
                options.sizes.push_back(parse_amount(size));
            }
        },
        "The cache's size, or N% of the trace's footprint; a list gives a run for each", true);
    command.flag("--sweep", options.sweep, "The sizes 10%, 20% ... 100%");
    command.parsed_option(
        "--dram PAGES", [&options](const std::string& text) { options.dram = parse_amount(text); },
        "How much of the size is DRAM, in pages or as N% (default 5%)");
    command.parsed_option(
        "--duration TIME",
        [&options](const std::string& text) {
            options.duration =
                std::chrono::duration<double, std::nano>(parse_quantity(text, Quantity::duration));
        },
        "How long the traced run took, for idle energy");
    command.option("--profile P", options.profile.profile,
                   "Where times and energies come from (default pcm-phone)");
    cli::add_setting_options(command, options.profile);
    command.on_run([&options] { return run_cache(options); });
}

} // namespace handset
