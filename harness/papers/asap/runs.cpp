// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/asap/runs.hpp"

#include "harness/papers/asap/measures.hpp"

namespace handset::reproduce::asap {
namespace {

/// Reclaim scatters the runs so much that three seeds give an interval as wide as the gain.
constexpr unsigned full_seed_count = 6;

Experiment switch_experiment(const Request& request, const std::string& phone,
                             const std::string& mechanism, const std::string& parameter = {}) {
    auto experiment = request.experiment("switch", phone, {mechanism});
    if (request.quick) {
        // The apps that start fastest, made larger so that they still do not fit in memory.
        experiment.apps = {"game", "news", "notes", "mail", "shop"};
        experiment.scenario_overrides = {"state_mib=4", "available=8 MiB", "sequences=[\"third\"]"};
    }
    if (!parameter.empty()) {
        experiment.scenario_overrides.push_back(parameter);
    }
    return experiment;
}

/// Prints the rate in KiB/s. The paper measures utilisation against it (section 6.4).
Experiment sequential_read(const Request& request, const std::string& phone) {
    auto experiment = request.experiment("switch", phone);
    experiment.command = {"sh", "-c",
                          "fio --name=read --filename=/dev/scratch --direct=1 --ioengine=libaio "
                          "--iodepth=8 --bs=512k --size=32m --minimal | cut -d';' -f7"};
    return experiment;
}

} // namespace

Runs::Runs(const Request& request) {
    for (const char* phone : phones) {
        plan(request, phone);
    }
    run_wave(request, true);
    run_wave(request, false);
    check_states();
}

/// The leading trials leave the snapshots, of apps launched and profiled, from which the rest
/// start.
void Runs::run_wave(const Request& request, bool leading) {
    std::vector<Trial*> wave;
    std::vector<Experiment> batch;
    for (auto& [name, trial] : trials_) {
        if (leading == (name.second == "none" || name.second == "audit")) {
            wave.push_back(&trial);
            batch.insert(batch.end(), trial.experiments.begin(), trial.experiments.end());
        }
    }
    auto runs = request.run(batch);
    auto next = runs.begin();
    for (Trial* trial : wave) {
        while (trial->runs.size() < trial->experiments.size()) {
            trial->runs.push_back(std::move(*next++));
        }
    }
}

void Runs::plan(const Request& request, const std::string& phone) {
    const auto add = [&](const std::string& trial, const Experiment& experiment,
                         unsigned seeds = 1) {
        trials_[{phone, trial}] = {over_seeds(experiment, seeds)};
    };
    for (const char* mechanism : {"none", "asap"}) {
        add(mechanism, switch_experiment(request, phone, mechanism),
            request.quick ? 1 : full_seed_count);
    }
    for (const char* mechanism : {"asap-file", "asap-anon"}) {
        add(mechanism, switch_experiment(request, phone, mechanism));
    }
    add("states", switch_experiment(request, phone, "none", "study=states"));
    add("sequential read", sequential_read(request, phone));
    if (phone != main_phone) {
        return;
    }
    auto audit = switch_experiment(request, phone, "asap", "audit=true");
    audit.machine.plugins.push_back(touch_plugin());
    add("audit", audit);
    for (const std::string policy : core_policies) {
        add(policy,
            switch_experiment(request, phone, "asap-file", "asap-file.core_policy=" + policy));
    }
}

void Runs::check_states() const {
    for (const auto& [name, trial] : trials_) {
        for (std::size_t seed = 0; seed < trial.runs.size(); ++seed) {
            if (name.second != "states" && name.second != "sequential read") {
                require_same_answers(all(name.first, "none").at(seed), trial.runs[seed]);
            }
        }
    }
}

const std::vector<Run>& Runs::all(const std::string& phone, const std::string& trial) const {
    return trials_.at({phone, trial}).runs;
}

const Run& Runs::first(const std::string& phone, const std::string& trial) const {
    return all(phone, trial).front();
}

std::string Runs::command(const std::string& phone, const std::string& trial) const {
    return command_line(trials_.at({phone, trial}).experiments.front());
}

} // namespace handset::reproduce::asap
