// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/detect.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/spelling.hpp"

namespace handset::traces {
namespace {

constexpr std::size_t detection_bytes = std::size_t{128} << 10U;

/// A line is put to them in this order.
constexpr std::array formats{&fio_iolog2_format,        &fio_iolog3_format,    &blkparse_format,
                             &blktrace_format,          &ftrace_format,        &systrace_format,
                             &perfetto_format,          &perfetto_text_format, &biosnoop_format,
                             &biotracer_format,         &csv_format,           &mqsim_format,
                             &disksim_format,           &msr_format,           &spc_format,
                             &alibaba_format,           &tencent_format,       &fiu_format,
                             &disksim_validation_format};

const Format* binary_format_of(input::LineReader& file) {
    const auto start = file.peek_bytes(16);
    const bool trace_cmd = start.starts_with("\x17\x08\x44tracing");
    if (trace_cmd || start.starts_with("PERFILE2")) {
        throw InputError(fmt::format("{}: give the output of `{}` in place of this file",
                                     file.name(), trace_cmd ? "trace-cmd report" : "perf script"));
    }
    if (is_blktrace(file)) {
        return &blktrace_format;
    }
    return is_perfetto(file) ? &perfetto_format : nullptr;
}

[[noreturn]] void refuse_unknown(const input::LineReader& file, Lines start) {
    constexpr std::size_t most_missing = 2;
    const auto number_of = [&](auto line) {
        return static_cast<std::uint64_t>(line - start.begin()) + 1;
    };
    const auto header = std::ranges::min_element(
        start, {}, [](auto line) { return missing_csv_columns(line).size(); });
    if (header != start.end() && missing_csv_columns(*header).size() <= most_missing) {
        file.fail_at(number_of(header),
                     fmt::format("the header lacks the column {}. Its columns are {}; rename "
                                 "them, or say what each holds with --columns",
                                 fmt::join(missing_csv_columns(*header), ", "),
                                 quote_for_message(*header)));
    }
    const auto first = std::ranges::find_if(start, [](auto line) { return !trim(line).empty(); });
    if (first == start.end()) {
        throw InputError(file.name() + ": the file is empty");
    }
    file.fail_at(number_of(first),
                 fmt::format("not a block trace in a known format: it begins {}. A CSV trace has "
                             "the header time_s,op,sector,sectors, and --columns says what the "
                             "columns of any other table hold. --format names one of {}",
                             quote_for_message(*first), fmt::join(format_names(), ", ")));
}

const Format& detect_format(input::LineReader& file, const TraceOptions& options) {
    if (const auto* binary = binary_format_of(file)) {
        return *binary;
    }
    const auto start = file.preview(detection_bytes);
    if (is_systrace(start)) {
        return systrace_format;
    }
    for (std::size_t index = 0; index < start.size(); ++index) {
        for (const auto* format : formats) {
            if (format->recognises != nullptr && format->recognises(start[index])) {
                return *format;
            }
        }
        if (const auto* table = table_starting_at(index, start, file, options)) {
            return *table;
        }
    }
    refuse_unknown(file, start);
}

} // namespace

std::vector<std::string> format_names() {
    std::vector<std::string> names;
    names.reserve(formats.size());
    for (const auto* format : formats) {
        names.emplace_back(format->name);
    }
    std::ranges::sort(names);
    return names;
}

const Format& choose_format(input::LineReader& lines, const TraceOptions& options) {
    if (!options.columns.empty()) {
        if (!options.format.empty() && options.format != csv_format.name) {
            throw InputError("--columns describes a table of no known format; leave out --format");
        }
        return columns_format;
    }
    if (options.format.empty()) {
        return detect_format(lines, options);
    }
    const auto* named = std::ranges::find(formats, options.format, &Format::name);
    if (named == formats.end()) {
        throw InputError(fmt::format("--format: {} is not one of {}",
                                     quote_for_message(options.format),
                                     fmt::join(format_names(), ", ")));
    }
    return **named;
}

bool is_trace_container(input::LineReader& lines) {
    return binary_format_of(lines) != nullptr || is_systrace(lines.preview(detection_bytes));
}

} // namespace handset::traces
