// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/replay/replay.hpp"

#include <algorithm>
#include <future>
#include <set>

#include <fmt/format.h>

#include "harness/replay/doubts.hpp"
#include "harness/replay/per_request.hpp"
#include "harness/replay/replayer.hpp"
#include "harness/support/progress.hpp"
#include "harness/traces/detect.hpp"
#include "harness/traces/trace.hpp"

namespace handset::replay {
namespace {

StorageResult storage_between(const flash::Counters& before, const flash::Counters& after) {
    return {.host_bytes_read = after.read.bytes - before.read.bytes,
            .host_bytes_written = after.write.bytes - before.write.bytes,
            .nand_bytes_written = after.nand_bytes_written - before.nand_bytes_written,
            .gc_bytes_moved = after.gc_bytes_moved - before.gc_bytes_moved,
            .erases = after.erases - before.erases,
            .mapping_misses = after.mapping_misses - before.mapping_misses,
            .wake_ups = after.wake_ups - before.wake_ups};
}

void tally(const Outcome& outcome, ReplayResult& result) {
    const auto& record = outcome.record;
    auto& operation = result.operations.at(static_cast<std::size_t>(record.operation));
    operation.bytes += record.sectors * flash::sector_bytes;
    operation.service.add(outcome.service);
    operation.response.add(outcome.response);
    if (record.has_service()) {
        operation.measured_service.add(record.measured_service());
    }
    if (record.has_response()) {
        operation.measured_response.add(record.measured_response());
    }
    result.last_arrival = outcome.arrival;
    result.duration = std::max(result.duration, outcome.arrival + outcome.response);
    if (outcome.status != flash::Status::ok && outcome.status != flash::Status::recovered) {
        ++result.failed;
    }
}

std::vector<traces::Record> read_batch(traces::Trace& trace) {
    constexpr std::size_t batch_size = 4096;
    std::vector<traces::Record> batch;
    batch.reserve(batch_size);
    for (std::optional<traces::Record> record;
         batch.size() < batch_size && (record = trace.next());) {
        batch.push_back(*record);
    }
    return batch;
}

/// Decompressing and parsing are a third of the work, so another thread reads the next batch.
void feed(traces::Trace& trace, const input::LineReader& lines, Replayer& replayer) {
    constexpr std::uint64_t bar_steps = 1000;
    Progress progress(lines.name(), lines.progress() ? bar_steps : 0);
    std::uint64_t count = 0;
    for (auto batch = read_batch(trace); !batch.empty();) {
        const auto share = lines.progress();
        progress.update(share ? static_cast<std::uint64_t>(*share * bar_steps) : count);
        auto coming = std::async(std::launch::async, read_batch, std::ref(trace));
        for (const auto& record : batch) {
            replayer.submit(record);
        }
        count += batch.size();
        batch = coming.get();
    }
    replayer.finish();
}

/// One attempt at a whole replay, on a new device.
class ReplayRun {
public:
    ReplayRun(const Profile& profile, const ReplaySpec& spec)
        : profile_(profile), spec_(spec),
          device_(flash::Config::from(profile.settings), spec.seed) {
        if (spec.per_request) {
            per_request_.emplace(*spec.per_request);
        }
    }

    ReplayResult run() {
        for (const auto& path : spec_.preconditions) {
            play(path, false);
        }
        auto result = play(spec_.trace, true);
        if (per_request_) {
            per_request_->commit();
        }
        return result;
    }

private:
    ReplayResult play(const std::string& path, bool counted) {
        input::LineReader lines(path);
        traces::Trace trace(lines, spec_.trace_options, device_.config().sectors());
        // A trace with no times is a closed loop, one request at a time, as fio replays it.
        Pacing pacing{true, trace.format().timed ? std::nullopt : std::optional(1U)};
        if (counted && spec_.depth) {
            pacing = {false, spec_.depth};
        }
        ReplayResult result;
        result.profile = profile_.name;
        const auto counters = device_.counters();
        const double joules = device_.energy().total_joules();
        Replayer replayer(device_, profile_.settings, pacing, [&](const Outcome& outcome) {
            tally(outcome, result);
            if (counted && per_request_) {
                per_request_->add(outcome, trace.origin());
            }
        });
        feed(trace, lines, replayer);
        result.storage = storage_between(counters, device_.counters());
        result.storage.host_bytes_written += replayer.header_bytes();
        result.storage.energy_joules = device_.energy().total_joules() - joules;
        result.reading = trace.reading();
        const auto& warn = spec_.trace_options.warn;
        if (!counted) {
            warn(fmt::format("{}: read as {}", lines.name(), result.reading.text()));
        }
        for (const auto& doubt : doubts_about(result, !pacing.depth)) {
            warn(fmt::format("warning: {}: {}", lines.name(), doubt));
        }
        return result;
    }

    const Profile& profile_;
    const ReplaySpec& spec_;
    flash::Device device_;
    std::optional<PerRequestFile> per_request_;
};

std::vector<std::string> trace_paths(const ReplaySpec& spec) {
    auto paths = spec.preconditions;
    paths.push_back(spec.trace);
    return paths;
}

void check_paths(const ReplaySpec& spec) {
    const auto paths = trace_paths(spec);
    if (std::ranges::count(paths, "-") > 1) {
        throw InputError("only one trace can come from standard input");
    }
    for (const auto& path : paths) {
        std::error_code absent;
        if (spec.per_request && std::filesystem::equivalent(path, *spec.per_request, absent)) {
            throw InputError("--per-request would overwrite the trace " + path);
        }
    }
}

/// What has gone through a pipe, in or out, cannot go through again.
bool can_start_again(const ReplaySpec& spec) {
    const bool piped_out = spec.per_request && std::filesystem::is_other(*spec.per_request);
    return !piped_out && std::ranges::all_of(trace_paths(spec), [](const std::string& path) {
        return path != "-" && std::filesystem::is_regular_file(path);
    });
}

} // namespace

double StorageResult::write_amplification() const {
    return host_bytes_written == 0
               ? 0
               : static_cast<double>(nand_bytes_written) / static_cast<double>(host_bytes_written);
}

ReplayResult replay_trace(const Profile& profile, const ReplaySpec& spec) {
    check_paths(spec);
    auto attempt = spec;
    attempt.trace = traces::locate_trace(spec.trace);
    std::ranges::transform(spec.preconditions, attempt.preconditions.begin(), traces::locate_trace);
    std::set<std::string> said;
    attempt.trace_options.warn = [&](const std::string& message) {
        if (said.insert(message).second) {
            spec.trace_options.warn(message);
        }
    };
    try {
        return ReplayRun(profile, attempt).run();
    } catch (const traces::OutOfOrder& error) {
        if (!can_start_again(attempt)) {
            throw InputError(fmt::format("{}; give --sort, or use files, not pipes", error.what()));
        }
        spec.trace_options.warn(fmt::format("{}; sorting the whole trace", error.what()));
    }
    attempt.trace_options.sort_whole = true;
    return ReplayRun(profile, attempt).run();
}

} // namespace handset::replay
