// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/store.hpp"

#include "harness/result/document.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

void write_to_store(const fs::path& file, const std::string& contents) {
    try {
        fs::create_directories(file.parent_path());
        write_file(file, contents);
    } catch (const std::exception& error) {
        say(std::string("the run is not kept in the cache: ") + error.what());
    }
}

} // namespace

std::string store_key(const Plan& plan) {
    return digest(
        {setup_of(plan.blank_result()), stage_keys(plan.machine, plan.artefacts, plan.job).back()});
}

bool can_be_stored(const Plan& plan) {
    return plan.machine.options.disk.empty() && plan.experiment.copies_out.empty();
}

StoredRun::StoredRun(const std::string& key)
    : run_file_(cache_directory() / "results" / (key + ".run")),
      failure_file_(cache_directory() / "results" / (key + ".failure")) {}

bool StoredRun::has_ended() const {
    return fs::exists(run_file_) || fs::exists(failure_file_);
}

// The file is the result on one line, and then the events as they came over the link.
std::optional<Run> StoredRun::run() const try {
    const auto stored = read_file(run_file_);
    const std::string_view line(stored.data(), std::min(stored.find('\n'), stored.size()));
    Run run{read_as<Result>(parse_json(line, run_file_)),
            EventDecoder().feed(std::string_view(stored).substr(line.size() + 1))};
    std::error_code not_ours;
    fs::last_write_time(run_file_, fs::file_time_type::clock::now(), not_ours);
    return run;
} catch (const std::exception&) {
    return std::nullopt;
}

std::optional<Failure> StoredRun::failure() const try {
    const auto stored = read_as<FailedRun>(parse_json(read_file(failure_file_), failure_file_));
    return Failure(stored.status, stored.message);
} catch (const std::exception&) {
    return std::nullopt;
}

void StoredRun::store(const Run& run) const {
    Events kept;
    for (const auto& [body, payload] : run.events) {
        kept.push_back({body, run.result.experiment.timeline ? payload : ""});
    }
    write_to_store(run_file_, json_line(run.result) + '\n' + encode_events(kept));
}

void StoredRun::store(const Failure& failure) const {
    write_to_store(failure_file_,
                   json_line(as_json(FailedRun{"", failure.status(), failure.what()})));
}

void StoredRun::forget() const {
    fs::remove(run_file_);
    fs::remove(failure_file_);
}

} // namespace handset
