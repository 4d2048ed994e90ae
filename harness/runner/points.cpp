// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/points.hpp"

#include "harness/support/files.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// Gives nothing for a file that is missing or damaged, so that its point is run again.
std::optional<Json> read_stored(const fs::path& file) {
    try {
        auto stored = parse_json(read_file(file), file);
        if (stored.is_object() && stored.value("schema", Json()) == result_schema) {
            return stored;
        }
    } catch (const InputError&) {
    }
    return std::nullopt;
}

} // namespace

StoredPoint::StoredPoint(const Plan& plan, const std::string& prefix) {
    const auto folder = cache_directory() / "results";
    const auto key = prefix + digest({json_line(describe(plan)),
                                      stage_keys(plan.machine, plan.artefacts, plan.job).back()});
    fs::create_directories(folder);
    result_file_ = folder / (key + ".json");
    failure_file_ = folder / (key + ".failure");
}

bool StoredPoint::has_ended() const {
    return fs::exists(result_file_) || fs::exists(failure_file_);
}

std::optional<Json> StoredPoint::result() const {
    std::error_code absent;
    fs::last_write_time(result_file_, fs::file_time_type::clock::now(), absent);
    return read_stored(result_file_);
}

std::optional<Failure> StoredPoint::failure() const {
    const auto stored = read_stored(failure_file_);
    if (!stored) {
        return std::nullopt;
    }
    return Failure(stored->at("status"), stored->at("message"));
}

void StoredPoint::store(const Json& result) const {
    write_file(result_file_, json_line(result));
}

void StoredPoint::store(const std::exception& error) const {
    try {
        write_file(failure_file_, json_line({{"schema", result_schema},
                                             {"status", exit_status_of(error)},
                                             {"message", error.what()}}));
    } catch (const std::system_error&) {
        // A full disk may be why the point failed, and must not keep the rest from being reported.
    }
}

void StoredPoint::forget() const {
    fs::remove(result_file_);
    fs::remove(failure_file_);
}

PointFailures run_points(const std::vector<Plan>& plans, const std::vector<std::size_t>& indices) {
    std::vector<Plan> chosen;
    for (const auto index : indices) {
        chosen.push_back(plans[index]);
    }
    PointFailures failures;
    const auto store_run = [&chosen](std::size_t place, const Run& run) {
        StoredPoint(chosen[place]).store(run.result);
    };
    const auto store_failure = [&](std::size_t place, const std::exception_ptr& thrown) {
        try {
            std::rethrow_exception(thrown);
        } catch (const std::exception& error) {
            failures.try_emplace(indices[place], exit_status_of(error), error.what());
            StoredPoint(chosen[place]).store(error);
        }
    };
    carry_out_all(chosen, {store_run, store_failure});
    return failures;
}

} // namespace handset
