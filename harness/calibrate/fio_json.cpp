// SPDX-License-Identifier: GPL-2.0-or-later
// The output of `fio --output-format=json` (show_thread_status_json() in fio's stat.c): each entry
// of "jobs" has the options that were given, as text, and its results for each direction.
#include <algorithm>

#include "harness/calibrate/fio_report.hpp"
#include "harness/support/json.hpp"

namespace handset::calibrate {
namespace {

const Json& member_or_null(const Json& object, const std::string& name) {
    static const Json null;
    return object.is_object() && object.contains(name) ? object[name] : null;
}

double number_or_zero(const Json& object, const std::string& name) {
    const auto& value = member_or_null(object, name);
    return value.is_number() ? std::max(value.get<double>(), 0.0) : 0;
}

std::string option_text(const Json& value) {
    return value.is_string() ? value.get<std::string>() : json_line(value);
}

/// fio lists the options of all [global] sections in one object, so a name may repeat, and a
/// parsed object would keep only its last value. The text must be sound JSON.
FioEntry::Options global_options(std::string_view text) {
    constexpr std::size_t most_options = 1000;
    FioEntry::Options options;
    bool within = false;
    std::string name;
    const auto note = [&](int depth, Json::parse_event_t event, const Json& parsed) {
        if (event == Json::parse_event_t::key) {
            name = parsed.get<std::string>();
            within = depth == 1 ? name == "global options" : within;
        } else if (event == Json::parse_event_t::value && within && depth > 1 &&
                   options.size() < most_options) {
            options.emplace(name, option_text(parsed));
        }
        return event != Json::parse_event_t::value;
    };
    std::ignore = Json::parse(text, note);
    return options;
}

FioTotals totals_of(const Json& results) {
    constexpr double kibibyte = 1024;
    // Before fio 3 there is no bw_bytes, and io_bytes counts KiB.
    const bool in_bytes = results.contains("bw_bytes") || results.contains("io_kbytes");
    FioTotals totals{.bytes_per_second = number_or_zero(results, "bw_bytes"),
                     .requests_per_second = number_or_zero(results, "iops"),
                     .bytes = in_bytes ? number_or_zero(results, "io_bytes") : 0,
                     .requests = number_or_zero(results, "total_ios"),
                     .milliseconds = number_or_zero(results, "runtime")};
    if (totals.bytes_per_second == 0) {
        totals.bytes_per_second = number_or_zero(results, "bw") * kibibyte;
    }
    return totals;
}

FioEntry entry_of(const Json& job) {
    FioEntry entry;
    const auto& name = member_or_null(job, "jobname");
    entry.name = name.is_string() ? name.get<std::string>() : "unnamed";
    if (job.contains("groupid")) {
        entry.group = number_or_zero(job, "groupid");
    }
    if (const auto& options = member_or_null(job, "job options"); options.is_object()) {
        for (const auto& option : options.items()) {
            entry.own.emplace(option.key(), option_text(option.value()));
        }
    }
    const auto& error = member_or_null(job, "error");
    entry.failed = error.is_number() && error != 0;
    entry.directions_mixed = job.contains("mixed") && !job.contains("read");
    entry.read = totals_of(member_or_null(job, "read"));
    entry.write = totals_of(member_or_null(job, "write"));
    if (const double longest = std::max(entry.read.milliseconds, entry.write.milliseconds);
        longest > 0) {
        entry.jobs = number_or_zero(job, "job_runtime") / longest;
    }
    constexpr std::array levels{"1", "2", "4", "8", "16", "32", ">=64"};
    std::ranges::transform(levels, entry.depths.begin(), [&](const char* level) {
        return number_or_zero(member_or_null(job, "iodepth_level"), level);
    });
    return entry;
}

} // namespace

FioReport parse_fio_json(std::string_view text, const std::string& source) {
    const auto json = parse_json(text, source);
    // That of `fio --client` has one list for all its servers, and then their sum.
    const auto& jobs = member_or_null(json, json.contains("jobs") ? "jobs" : "client_stats");
    FioReport report;
    if (!jobs.is_array()) {
        return report;
    }
    const auto global = global_options(text);
    for (const auto& job : jobs) {
        if (member_or_null(job, "jobname") == "All clients") {
            continue;
        }
        if (member_or_null(job, "hostname") != member_or_null(jobs.front(), "hostname")) {
            throw InputError(source + ": its jobs ran on several machines");
        }
        if (report.size() == FioReports::most_entries / 10) {
            throw InputError(source + ": has more than the limit of 10,000 jobs");
        }
        report.push_back(entry_of(job));
        report.back().global = global;
    }
    return report;
}

} // namespace handset::calibrate
