// SPDX-License-Identifier: GPL-2.0-or-later
#include <array>
#include <cmath>
#include <map>

#include "harness/papers/mars/relaunches.hpp"
#include "harness/papers/paper.hpp"
#include "harness/support/statistics.hpp"

namespace handset::reproduce {
namespace mars {
namespace {

using Measure = double Relaunches::*;

struct Setup {
    const char* name;
    const char* mechanism;
    const char* swap;
};

struct Table {
    const char* title;
    const char* unit;
    Measure measure;
};

constexpr unsigned interval_seed_count = 6;
constexpr const char* papers_phone = "nexus4";
constexpr Setup killing = {"kill and cold start", "none", "none"};
constexpr Setup stock = {"stock swap", "none", "partition"};
constexpr Setup extents = {"mars-extents", "mars-extents", "partition"};
constexpr Setup whole = {"mars", "mars", "partition"};
constexpr Setup zram = {"zram and killing", "none", "zram"};
constexpr std::array setups = {killing, stock, extents, whole, zram};
constexpr std::array extent_sizes_kb = {256, 512, 1024, 2048, 4096};
constexpr const char* collecting = "mars, collecting in the background";
constexpr const char* isolated = "mars, collections held";

constexpr std::array<Table, 14> tables = {{
    {"Relaunch time", "ms", &Relaunches::relaunch_ms},
    {"Relaunches that find the app alive", "%", &Relaunches::alive_percent},
    {"In swap of the app to be relaunched", "MB", &Relaunches::swapped_mb},
    {"Swap area in use", "%", &Relaunches::area_full_percent},
    {"Swapped in during a relaunch", "MB", &Relaunches::swap_in_mb},
    {"Swap-in bandwidth", "MB/s", &Relaunches::swap_in_mb_per_s},
    {"Mean size of a read during a relaunch", "kB", &Relaunches::mean_read_kb},
    {"Mean read latency", "ms", &Relaunches::mean_read_ms},
    {"Worst read latency", "ms", &Relaunches::worst_read_ms},
    {"Written during a relaunch", "MB", &Relaunches::written_during_mb},
    {"Written for each relaunch", "MB", &Relaunches::written_mb},
    {"Moved by flash collection for each relaunch", "MB", &Relaunches::collected_mb},
    {"Energy for each relaunch", "J", &Relaunches::energy_joules},
    {"Flash life at 100 relaunches a day", "years", &Relaunches::flash_life_years},
}};

std::vector<std::string> phones_for(const Request& request) {
    if (request.quick) {
        return {papers_phone};
    }
    return {papers_phone, "pixel4", "ufs4-phone"};
}

std::string extent_name(int size_kb) {
    return std::to_string(size_kb) + " KiB";
}

/// Runs by phone and name, each with one seed or several.
class Trials {
public:
    void add(const std::string& name, const Experiment& experiment, unsigned seeds = 1) {
        for (auto& seeded : over_seeds(experiment, seeds)) {
            places_[{experiment.profile, name}].push_back(experiments_.size());
            experiments_.push_back(std::move(seeded));
        }
    }

    void run(const Request& request) { runs_ = request.run(experiments_); }

    [[nodiscard]] std::vector<double> values(const std::string& phone, const std::string& name,
                                             Measure measure) const {
        std::vector<double> values;
        for (const auto place : places_.at({phone, name})) {
            values.push_back(Relaunches::of(runs_[place].result).*measure);
        }
        return values;
    }

    /// Of the first seed, which every trial has, so that all are compared on one order of use.
    [[nodiscard]] double value(const std::string& phone, const std::string& name,
                               Measure measure) const {
        return Relaunches::of(result(phone, name)).*measure;
    }

    [[nodiscard]] const Result& result(const std::string& phone, const std::string& name) const {
        return runs_[places_.at({phone, name}).front()].result;
    }

    [[nodiscard]] std::string command(const std::string& name) const {
        return command_line(experiments_[places_.at({papers_phone, name}).front()]);
    }

private:
    std::vector<Experiment> experiments_;
    std::vector<Run> runs_;
    std::map<std::pair<std::string, std::string>, std::vector<std::size_t>> places_;
};

Experiment relaunch(const Request& request, const std::string& phone, const Setup& setup,
                    bool small) {
    auto experiment = request.experiment("relaunch", phone, {setup.mechanism});
    if (std::string_view(setup.swap) != stock.swap) {
        experiment.scenario_overrides = {std::string("swap=") + setup.swap};
    }
    if (small) {
        scale_down(experiment);
    }
    return experiment;
}

void plan_collections(Trials& trials, const Request& request) {
    auto experiment = relaunch(request, papers_phone, whole, true);
    experiment.apps = {"chat", "game", "news", "mail"};
    std::erase_if(experiment.scenario_overrides,
                  [](const std::string& given) { return given.starts_with("available="); });
    experiment.scenario_overrides.insert(experiment.scenario_overrides.end(),
                                         {"available=48 MiB", "collect=[\"chat\"]"});
    trials.add(isolated, experiment);
    experiment.scenario_overrides.emplace_back("mars.runtimes=[]");
    trials.add(collecting, experiment);
}

Trials plan(const Request& request) {
    Trials trials;
    for (const auto& phone : phones_for(request)) {
        const bool in_full = !request.quick && phone == papers_phone;
        for (const auto& setup : setups) {
            const std::string_view name = setup.name;
            const bool repeated = in_full && (name == stock.name || name == whole.name);
            trials.add(setup.name, relaunch(request, phone, setup, request.quick),
                       repeated ? interval_seed_count : 1);
        }
    }
    if (request.quick) {
        return trials;
    }
    plan_collections(trials, request);
    for (const auto& phone : phones_for(request)) {
        for (const int size_kb : extent_sizes_kb) {
            auto experiment = relaunch(request, phone, whole, true);
            experiment.scenario_overrides.push_back("mars.extent_kb=" + std::to_string(size_kb));
            trials.add(extent_name(size_kb), experiment);
        }
    }
    return trials;
}

std::vector<Claim> claims_of(const Trials& trials) {
    const auto value = [&](const Setup& setup, Measure measure) {
        return trials.value(papers_phone, setup.name, measure);
    };
    std::vector<Claim> claims;
    const auto add = [&](const char* what, const char* unit, Measure measure,
                         const std::array<double, 3>& published) {
        const std::array compared = {stock, extents, whole};
        for (std::size_t index = 0; index < compared.size(); ++index) {
            const auto& setup = compared.at(index);
            claims.push_back({std::string(what) + ", " + setup.name, unit, published.at(index),
                              value(setup, measure), trials.command(setup.name)});
        }
    };
    const auto bandwidth = &Relaunches::swap_in_mb_per_s;
    add("swap-in bandwidth", "MB/s", bandwidth, {6.94, 18.76, 26.48});
    add("mean read latency", "ms", &Relaunches::mean_read_ms, {3.1, 2.9, 1.9});
    add("worst read latency", "ms", &Relaunches::worst_read_ms, {131, 125, 10.6});
    claims.push_back({"swap-in bandwidth, mars over stock swap", "x", 3.8,
                      value(whole, bandwidth) / value(stock, bandwidth),
                      trials.command(whole.name)});
    claims.push_back({"relaunch against killing and cold start (published: -50 to -80)", "%", -65,
                      percent_change(value(killing, &Relaunches::relaunch_ms),
                                     value(whole, &Relaunches::relaunch_ms)),
                      trials.command(whole.name)});
    return claims;
}

Figure change_over_seeds(const Trials& trials) {
    const auto change =
        Change::paired(trials.values(papers_phone, stock.name, &Relaunches::relaunch_ms),
                       trials.values(papers_phone, whole.name, &Relaunches::relaunch_ms))
            .value();
    Figure figure{"Relaunch time against stock swap on nexus4, over the seeds", "%"};
    figure.set(whole.name, "change", change.mean);
    figure.set(whole.name, "95% margin", change.margin.value_or(std::nan("")));
    return figure;
}

Figure collection_traffic(const Trials& trials) {
    Figure figure{"Node.js's collections in the background: traffic for each relaunch", "MB"};
    for (const char* name : {collecting, isolated}) {
        figure.set(name, "swapped in by them",
                   trials.value(papers_phone, name, &Relaunches::background_collection_swap_in_mb));
        figure.set(name, "written in all",
                   trials.value(papers_phone, name, &Relaunches::written_mb));
    }
    return figure;
}

Figure by_extent_size(const Trials& trials, const Request& request) {
    Figure figure{"Relaunch time by extent size, with small apps", "ms"};
    for (const auto& phone : phones_for(request)) {
        for (const int size_kb : extent_sizes_kb) {
            const auto name = extent_name(size_kb);
            figure.set(name, phone, trials.value(phone, name, &Relaunches::relaunch_ms));
        }
    }
    return figure;
}

Figure by_setup(const Trials& trials, const Request& request, const Table& table) {
    Figure figure{table.title, table.unit};
    for (const auto& phone : phones_for(request)) {
        for (const auto& setup : setups) {
            // Without swap on flash, there is no such bandwidth.
            if (table.measure != &Relaunches::swap_in_mb_per_s ||
                std::string_view(setup.swap) == stock.swap) {
                figure.set(setup.name, phone, trials.value(phone, setup.name, table.measure));
            }
        }
    }
    return figure;
}

} // namespace
} // namespace mars

Findings reproduce_mars(const Request& request) {
    using namespace mars;
    auto trials = plan(request);
    trials.run(request);
    for (const auto& phone : phones_for(request)) {
        for (const auto& setup : {extents, whole}) {
            require_same_state(trials.result(phone, stock.name), trials.result(phone, setup.name));
        }
    }
    Findings findings{.claims = claims_of(trials)};
    for (const auto& table : tables) {
        findings.figures.push_back(by_setup(trials, request, table));
    }
    if (!request.quick) {
        findings.figures.push_back(change_over_seeds(trials));
        findings.figures.push_back(collection_traffic(trials));
        findings.figures.push_back(by_extent_size(trials, request));
    }
    return findings;
}

} // namespace handset::reproduce
