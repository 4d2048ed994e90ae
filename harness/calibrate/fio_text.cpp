// SPDX-License-Identifier: GPL-2.0-or-later
// fio's usual output. A line for each job comes first (add_job() in init.c):
//     NAME: (g=0): rw=randread, bs=(R) 4096B-4096B, (W) ..., ioengine=psync, iodepth=1
// and then the results (show_thread_status_normal() in stat.c):
//     NAME: (groupid=0, jobs=1): err= 0: pid=...
//       read: IOPS=6800, BW=26.6MiB/s (27.9MB/s)(26.6MiB/1000msec)
// Before version 3 these are "bs=4K-4K/4K-4K/4K-4K" and "read : io=..., bw=..., iops=...,
// runt=...".
#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/calibrate/fio_report.hpp"
#include "harness/input/numbers.hpp"

namespace handset::calibrate {
namespace {

constexpr auto not_found = std::string_view::npos;
constexpr std::string_view job_mark = ": (g=";
constexpr std::string_view result_mark = ": (groupid=";

std::string_view value_after(std::string_view text, std::string_view name) {
    const auto at = text.find(name);
    text = trim(at == not_found ? "" : text.substr(at + name.size()));
    return text.substr(0, text.find_first_of(", :)/"));
}

/// A number that fio has rounded to a few digits.
struct Printed {
    double value = 0;
    /// What its last digit counts, as a share of it.
    double coarseness = 1;
};

/// As in "26.6MiB" or "12.3k". Before version 3, "KB" is 1024 bytes.
Printed read_printed(std::string_view text, double plain_base = 1000) {
    const auto digits = text.substr(0, text.find_first_not_of("0123456789."));
    const auto unit = text.substr(digits.size());
    const double number = input::parse_decimal(digits).value_or(0);
    const auto prefix =
        unit.empty()
            ? not_found
            : std::string_view("KMGT").find(static_cast<char>(std::toupper(unit[0] & 0x7f)));
    const double base = unit.find('i') == 1 ? 1024 : plain_base;
    const auto decimals = digits.size() - std::min(digits.find('.'), digits.size() - 1) - 1;
    const double scale =
        (prefix == not_found ? 1 : std::pow(base, prefix + 1)) / (unit.ends_with("bit") ? 8 : 1);
    return {number * scale, number > 0 ? std::pow(0.1, decimals) / number : 1};
}

/// The bytes of "4096B-4096B" or "4K-4K", as the option bs would give them. Empty for a range.
std::string block_size_of(std::string_view range) {
    const auto least = range.substr(0, range.find('-'));
    if (least.size() < range.size() && least != range.substr(least.size() + 1)) {
        return {};
    }
    const double bytes = read_printed(least, least.ends_with('B') ? 1000 : 1024).value;
    return fmt::format("{:.0f}", std::round(bytes / 512) * 512);
}

std::string option_of(const FioEntry::Options& options, std::string_view name) {
    const auto found = options.find(name);
    return found == options.end() ? "" : found->second;
}

FioTotals read_totals(std::string_view line, const FioEntry::Options& options) {
    const bool old = line.find("iops=") != not_found;
    const auto requests = read_printed(value_after(line, old ? "iops=" : "IOPS="));
    const auto rate = read_printed(value_after(line, old ? "bw=" : "BW="), old ? 1024 : 1000);
    const auto time = old ? value_after(line, "runt=") : line.substr(line.rfind('/') + 1);
    FioTotals totals{.bytes_per_second = rate.value,
                     .requests_per_second = requests.value,
                     .milliseconds = read_printed(time.substr(0, time.find('m'))).value};
    // Where the two agree, the one with more digits gives the rate.
    const double by_requests = requests.value * read_printed(option_of(options, "bs")).value;
    if (requests.coarseness < rate.coarseness &&
        std::abs(by_requests - rate.value) <= rate.value * rate.coarseness) {
        totals.bytes_per_second = by_requests;
    }
    return totals;
}

} // namespace

bool FioTextReader::recognises(std::string_view line) {
    return (line.find(job_mark) != not_found && line.find("rw=") != not_found) ||
           (line.find(result_mark) != not_found && line.find("err=") != not_found);
}

void FioTextReader::read(std::string_view line) {
    line = trim(line);
    const auto job = line.find(job_mark);
    const auto result = line.find(result_mark);
    if (job != not_found) {
        read_job(line.substr(0, job), line.substr(job));
    } else if (result != not_found) {
        start_entry(line.substr(0, result), line.substr(result));
    } else if (line.starts_with("Run status group")) {
        finish();
    } else if (!report_.empty()) {
        auto& entry = report_.back();
        const auto title = trim(line.substr(0, line.find(':')));
        const bool rates = line.find("IOPS=") != not_found || line.find("iops=") != not_found;
        if (rates && (title == "read" || title == "write")) {
            (title == "read" ? entry.read : entry.write) = read_totals(line, entry.own);
        } else if (rates && title == "mixed") {
            entry.directions_mixed = entry.read.milliseconds + entry.write.milliseconds == 0;
        } else if (title == "IO depths") {
            constexpr std::array levels{" 1=", " 2=", " 4=", " 8=", " 16=", " 32=", ">=64="};
            std::ranges::transform(levels, entry.depths.begin(), [&](const char* level) {
                return read_printed(value_after(line, level)).value;
            });
        } else if (title == "issued rwts") {
            read_counts(line.substr(line.find('=') + 1));
        }
    }
}

void FioTextReader::read_job(std::string_view name, std::string_view details) {
    if (std::exchange(has_results_, false)) {
        finish();
        jobs_.clear();
    }
    if (jobs_.size() == FioReports::most_entries / 10) {
        throw InputError("the run has more than the limit of 10,000 jobs");
    }
    const auto pattern = value_after(details, "rw=");
    const bool by_direction = details.find("(R)") != not_found;
    const auto old_sizes = details.substr(std::min(details.find("bs="), details.size()));
    const auto read_size = block_size_of(value_after(details, by_direction ? "(R)" : "bs="));
    const auto write_size = by_direction || old_sizes.find('/') != not_found
                                ? block_size_of(value_after(old_sizes, by_direction ? "(W)" : "/"))
                                : read_size;
    const auto size = pattern.ends_with("write") ? write_size : read_size;
    Job job{std::string(name), read_printed(value_after(details, "g=")).value, {}};
    job.options = {{"rw", std::string(pattern)},
                   {"bs", pattern.ends_with("rw") && read_size != write_size ? "" : size}};
    for (const std::string option : {"ioengine", "iodepth"}) {
        if (const auto value = value_after(details, option + '='); !value.empty()) {
            job.options.emplace(option, value);
        }
    }
    jobs_.push_back(std::move(job));
}

void FioTextReader::start_entry(std::string_view name, std::string_view details) {
    has_results_ = true;
    FioEntry entry;
    entry.name = name;
    entry.group = read_printed(value_after(details, "groupid=")).value;
    entry.jobs = read_printed(value_after(details, "jobs=")).value;
    entry.failed = value_after(details, "err=") != "0";
    const auto job = std::ranges::find_if(
        jobs_, [&](const Job& known) { return known.name == name && known.group == entry.group; });
    if (job == jobs_.end() || report_.size() == FioReports::most_entries) {
        throw InputError(fmt::format("the job {} lacks its line \"NAME: (g=N): rw=...\" above; "
                                     "give the whole of fio's output",
                                     quote_for_message(name)));
    }
    for (const auto& other : jobs_) {
        const bool added_up = entry.jobs > 1 || other.name == name;
        if (other.group == entry.group && added_up && other.options != job->options) {
            throw InputError(fmt::format("{} stands for jobs that differ; give each its own name, "
                                         "and leave out group_reporting",
                                         quote_for_message(name)));
        }
    }
    entry.own = job->options;
    entry.own.emplace("numjobs", fmt::format("{:.0f}", entry.jobs));
    report_.push_back(std::move(entry));
}

/// "READS,WRITES,TRIMS,SYNCS short=..."
void FioTextReader::read_counts(std::string_view counts) {
    std::array<double, 4> numbers{};
    for (double& number : numbers) {
        number = read_printed(counts.substr(0, counts.find_first_of(", "))).value;
        counts.remove_prefix(std::min(counts.find(','), counts.size() - 1) + 1);
    }
    auto& entry = report_.back();
    entry.read.requests = numbers[0];
    entry.write.requests = numbers[1];
    // One sync at a job's end is no habit.
    if (const double syncs = numbers[3]; syncs > entry.jobs && numbers[1] / syncs < 65536) {
        entry.own.emplace("fsync", fmt::format("{:.0f}", std::max(1.0, numbers[1] / syncs)));
    }
}

void FioTextReader::finish() {
    if (!report_.empty()) {
        reports_.add(std::exchange(report_, {}));
    }
}

} // namespace handset::calibrate
