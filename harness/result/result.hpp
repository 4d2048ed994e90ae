// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <map>
#include <optional>
#include <string>

#include "harness/result/experiment.hpp"
#include "harness/result/outcome.hpp"
#include "harness/result/provenance.hpp"
#include "harness/support/host.hpp"

namespace handset {

/// The part of a result that differs from one time, and one host, to the next.
struct RunOnHost {
    HostUse use = {};
    std::size_t restored_stages = 0;
    /// The guest's, for each second of QEMU's CPU time, from the start of the measured steps.
    std::optional<std::uint64_t> instructions_per_second = {};
    /// The options that decide only how the host goes about a run.
    bool no_snapshots = false;
    std::optional<std::chrono::duration<double>> timeout = {};

    void fields(auto& visit) {
        use.fields(visit);
        visit("restored_stages", restored_stages);
        visit.if_set("instructions_per_second", instructions_per_second);
        visit.if_set("no_snapshots", no_snapshots);
        visit.if_set("timeout_seconds", timeout);
    }
};

/// What `handset run --json` prints (docs/results.md).
struct Result {
    Experiment experiment = {};
    std::map<std::string, std::string> versions = {};
    /// Older results have none, and name only some of the experiment's options.
    std::optional<Provenance> provenance = {};
    Outcome outcome = {};
    RunOnHost host = {};
};

void to_json(Json& json, const Result& result);
/// Throws a schema::Mismatch.
void from_json(const Json& json, Result& result);

/// Equal for two results exactly if they were asked for, and made, in the same way but for the
/// seed.
std::string setup_of(const Result& result);
/// Whether the two are the same outside `host`.
bool is_repeat_of(const Result& result, const Result& earlier);

struct Run {
    Result result = {};
    Events events = {};
};

} // namespace handset
