// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/fio_report.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/calibrate/fio_job.hpp"

namespace handset::calibrate {
namespace {

constexpr std::size_t largest_report_bytes = std::size_t{64} << 20U;

bool same_jobs(const FioReport& left, const FioReport& right) {
    return std::ranges::equal(left, right, [](const FioEntry& one, const FioEntry& other) {
        return one.name == other.name && one.own == other.own && one.global == other.global;
    });
}

/// Adds the job that starts at `first`, and gives the number of its entries.
std::size_t add_job(const FioReport& report, std::size_t first, const Warn& warn,
                    std::vector<Benchmark>& benchmarks) {
    const auto& entry = report[first];
    const FioJob job(entry, warn);
    std::size_t clones = 1;
    while (first + clones < report.size() &&
           FioJob(report[first + clones], warn).is_clone_of(entry)) {
        ++clones;
    }
    auto stream = job.stream(clones);
    for (std::size_t clone = 1; clone < clones; ++clone) {
        const FioJob same(report[first + clone], [](const std::string&) {});
        stream.bytes_per_second += same.stream(clones).bytes_per_second;
    }
    if (first > 0 && job.runs_beside(report[first - 1])) {
        benchmarks.back().name += " + " + entry.name;
        benchmarks.back().streams.push_back(stream);
    } else {
        benchmarks.push_back({entry.name, "fio", {stream}});
    }
    return clones;
}

/// Finds where a JSON object that is given in pieces ends.
class JsonObject {
public:
    [[nodiscard]] bool is_open() const { return depth_ > 0; }

    /// Takes text up to the object's end, and says whether that has come.
    bool take_from(std::string_view& piece) {
        std::size_t taken = 0;
        while (taken < piece.size() && (taken == 0 || is_open())) {
            const char letter = piece[taken++];
            if (in_string_) {
                in_string_ = escaped_ || letter != '"';
                escaped_ = !escaped_ && letter == '\\';
            } else {
                in_string_ = letter == '"';
                depth_ += int{letter == '{'} - int{letter == '}'};
            }
        }
        text += piece.substr(0, taken);
        piece = trim(piece.substr(taken));
        return !is_open();
    }

    std::string text;

private:
    int depth_ = 0;
    bool in_string_ = false;
    bool escaped_ = false;
};

class FioFileReader {
public:
    FioFileReader(input::LineReader& lines, const Warn& warn)
        : lines_(lines), warn_(warn), json_(lines.name(), warn), text_(lines.name(), warn),
          text_reader_(text_) {}

    std::vector<Benchmark> read() {
        for (bool line_starts = true; const auto piece = lines_.next_piece();
             line_starts = lines_.line_ended()) {
            read_piece(*piece, line_starts);
        }
        text_reader_.finish();
        if (object_.is_open() && json_.empty()) {
            parse_object();
        } else if (object_.is_open()) {
            warn_(fmt::format("warning: {}: the report at line {} is cut short, and is left out",
                              lines_.name(), object_line_));
        }
        if (!json_.empty()) {
            return json_.benchmarks(false);
        }
        if (text_fault_) {
            lines_.fail_at(text_fault_->first, text_fault_->second);
        }
        if (text_.empty()) {
            throw InputError(lines_.name() + (object_line_ > 0
                                                  ? ": this JSON is not fio's: it lists no jobs"
                                                  : ": fio's output has no results"));
        }
        return text_.benchmarks(true);
    }

private:
    void read_piece(std::string_view piece, bool line_starts) {
        // fio's notes go to the same terminal, and may fall within a report.
        if (line_starts && (piece.starts_with("fio: ") || piece.starts_with("note: "))) {
            piece = {};
        }
        if (!object_.is_open()) {
            piece = trim(piece);
            if (!line_starts || !starts_json_object(piece)) {
                read_text(piece);
                return;
            }
        }
        while (!piece.empty() && (object_.is_open() || starts_json_object(piece))) {
            object_line_ = object_.is_open() ? object_line_ : lines_.line_number();
            if (object_.take_from(piece)) {
                parse_object();
            }
        }
        if (object_.is_open() && lines_.line_ended()) {
            object_.text += '\n';
        }
        if (object_.text.size() > largest_report_bytes) {
            lines_.fail_at(object_line_, "the report is larger than the limit of 64 MiB");
        }
    }

    void parse_object() {
        const auto source = object_line_ == 1 ? lines_.name()
                                              : fmt::format("{}: the report from line {}",
                                                            lines_.name(), object_line_);
        if (auto report = parse_fio_json(object_.text, source); !report.empty()) {
            json_.add(std::move(report));
        }
        object_ = {};
    }

    /// The text matters only if no JSON comes.
    void read_text(std::string_view line) {
        try {
            if (!text_fault_) {
                text_reader_.read(line);
            }
        } catch (const InputError& error) {
            text_fault_ = {lines_.line_number(), error.what()};
        }
    }

    input::LineReader& lines_;
    const Warn& warn_;
    FioReports json_, text_;
    FioTextReader text_reader_;
    std::optional<std::pair<std::uint64_t, std::string>> text_fault_;
    JsonObject object_;
    std::uint64_t object_line_ = 0;
};

} // namespace

void FioReports::add(FioReport report) {
    if (!reports_.empty() && same_jobs(reports_.back(), report)) {
        reports_.back() = std::move(report);
        ++replaced_;
        return;
    }
    entries_ += report.size();
    if (entries_ > most_entries) {
        throw InputError(file_name_ + ": has more than the limit of 100,000 jobs");
    }
    reports_.push_back(std::move(report));
}

std::vector<Benchmark> FioReports::benchmarks(bool is_text) const {
    const auto warn = [&](std::string_view message) {
        warn_(fmt::format("warning: {}: {}", file_name_, message));
    };
    std::vector<Benchmark> benchmarks;
    bool all_direct = true;
    for (const auto& report : reports_) {
        for (std::size_t index = 0; index < report.size();) {
            const auto job = "job " + quote_for_message(report[index].name) + ": ";
            const Warn warn_of_job = [&](const std::string& message) { warn(job + message); };
            try {
                all_direct &= FioJob(report[index], warn_of_job).is_direct().has_value();
                index += add_job(report, index, warn_of_job, benchmarks);
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}: {}{}", file_name_, job, error.what()));
            }
        }
    }
    if (replaced_ > 0) {
        warn("it reports the same jobs more than once; the last report is used");
    }
    if (is_text) {
        warn("fio's text does not show direct=1, a limit on the rate or the file's size, so they "
             "go unchecked; --output-format=json has them");
    } else if (!all_direct) {
        warn("a job without direct=1 measures the page cache");
    }
    return benchmarks;
}

bool starts_json_object(std::string_view text) {
    return text.starts_with('{') &&
           (text.size() == 1 || trim(text.substr(1)).find_first_of("\"}") == 0);
}

std::vector<Benchmark> read_fio(input::LineReader& lines, const Warn& warn) {
    return FioFileReader(lines, warn).read();
}

} // namespace handset::calibrate
