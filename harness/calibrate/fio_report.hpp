// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/calibrate/benchmark.hpp"
#include "harness/input/line_reader.hpp"

namespace handset::calibrate {

/// What a job did in one direction. Whatever a report lacks is 0.
struct FioTotals {
    double bytes_per_second = 0;
    double requests_per_second = 0;
    double bytes = 0;
    double requests = 0;
    double milliseconds = 0;
};

/// One entry of fio's report: a job, or with group_reporting all the jobs of a group.
struct FioEntry {
    /// An option has several values if several [global] sections set it.
    using Options = std::multimap<std::string, std::string, std::less<>>;

    std::string name;
    std::optional<double> group;
    Options own, global;
    bool failed = false;
    /// unified_rw_reporting has added up its reads and writes.
    bool directions_mixed = false;
    FioTotals read, write;
    /// How many jobs ran on average; 0 if the report does not show it.
    double jobs = 0;
    /// The per cent of requests that were submitted at depths from 1, 2, 4 and so on to 64.
    std::array<double, 7> depths{};
};

using FioReport = std::vector<FioEntry>;

/// Collects a file's reports. With --status-interval fio reports the same jobs again and again,
/// so a report takes the place of the one before it if it has the same jobs.
class FioReports {
public:
    static constexpr std::size_t most_entries = 100'000;

    FioReports(std::string file_name, Warn warn)
        : file_name_(std::move(file_name)), warn_(std::move(warn)) {}

    void add(FioReport report);
    [[nodiscard]] bool empty() const { return reports_.empty(); }
    /// Jobs that ran together are one benchmark. `is_text` if no option says direct=1 or not.
    [[nodiscard]] std::vector<Benchmark> benchmarks(bool is_text) const;

private:
    std::string file_name_;
    Warn warn_;
    std::vector<FioReport> reports_;
    std::size_t entries_ = 0;
    std::size_t replaced_ = 0;
};

/// Whether a line, without its margin, may be the first of a report in JSON.
bool starts_json_object(std::string_view text);
/// Reads one report of `--output-format=json`. `source` names it in errors.
FioReport parse_fio_json(std::string_view text, const std::string& source);

/// Reads fio's usual output, a line at a time.
class FioTextReader {
public:
    explicit FioTextReader(FioReports& reports) : reports_(reports) {}

    static bool recognises(std::string_view line);
    /// Throws an InputError with the reason alone.
    void read(std::string_view line);
    void finish();

private:
    struct Job {
        std::string name;
        double group;
        FioEntry::Options options;
    };

    void read_job(std::string_view name, std::string_view details);
    void start_entry(std::string_view name, std::string_view details);
    void read_counts(std::string_view counts);

    FioReports& reports_;
    std::vector<Job> jobs_;
    FioReport report_;
    bool has_results_ = false;
};

/// Reads fio's output: the JSON among any other text, or else the text.
std::vector<Benchmark> read_fio(input::LineReader& lines, const Warn& warn);

} // namespace handset::calibrate
