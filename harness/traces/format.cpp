// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/format.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/errors.hpp"
#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

constexpr std::size_t detection_bytes = std::size_t{128} << 10U;
constexpr std::size_t most_devices_listed = 32;

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

/// The kernel writes "8,0" in traces and "8:0" in sysfs.
bool same_device(std::string_view left, std::string_view right) {
    const auto with_comma = [](char letter) { return letter == ':' ? ',' : letter; };
    return std::ranges::equal(left, right, {}, with_comma, with_comma);
}

} // namespace

std::uint64_t ParseContext::whole(std::string_view text, std::string_view field) const {
    const auto value = input::parse_whole_cell(text);
    if (!value) {
        lines.fail(fmt::format("the {} is {}; it must be a whole number, 0 or more", field,
                               quote_for_message(text)));
    }
    return *value;
}

Time ParseContext::time(std::string_view text, Time usual_unit) const {
    const auto value = input::parse_time(text, options_.time_unit.value_or(usual_unit));
    if (!value) {
        lines.fail(fmt::format("the time is {}; it must be a decimal number that comes to less "
                               "than 146 years (see --time-unit)",
                               quote_for_message(text)));
    }
    return *value;
}

bool ParseContext::wants_device(std::string_view name) {
    if (devices_seen_.size() < most_devices_listed &&
        std::ranges::find(devices_seen_, name) == devices_seen_.end()) {
        devices_seen_.emplace_back(name);
    }
    return options_.device.empty() || options_.device == "all" ||
           same_device(options_.device, name);
}

void ParseContext::require_one_device(std::string_view name, std::uint64_t line) {
    if (!only_device_) {
        only_device_ = name;
    }
    if (options_.device.empty() && *only_device_ != name) {
        lines.fail_at(line, fmt::format("this request is for the device {} and earlier ones are "
                                        "for {}; pick one with --device, or use --device all",
                                        quote_for_message(name), quote_for_message(*only_device_)));
    }
}

void ParseContext::warn(const std::string& message) {
    if (std::ranges::find(warnings_, message) == warnings_.end()) {
        warnings_.push_back(message);
        options_.warn(fmt::format("warning: {}: {}", lines.name(), message));
    }
}

const Format& detect_format(input::LineReader& lines) {
    const auto start = lines.preview(detection_bytes);
    for (const auto line : start) {
        for (const auto* format : {&fio_iolog2_format, &fio_iolog3_format, &blkparse_format,
                                   &ftrace_format, &biotracer_format, &mqsim_format, &csv_format}) {
            if (format->recognises(line)) {
                return *format;
            }
        }
    }
    // Its reader can say which column is missing.
    if (std::ranges::any_of(start, resembles_csv_header)) {
        return csv_format;
    }
    const auto first = std::ranges::find_if(start, [](auto line) { return !trim(line).empty(); });
    if (first == start.end()) {
        throw InputError(lines.name() + ": the file is empty");
    }
    lines.fail_at(static_cast<std::uint64_t>(first - start.begin()) + 1,
                  fmt::format("not a block trace in a known format: it begins {}. The formats are "
                              "blkparse, ftrace, fio iolog, BIOtracer, MQSim, and CSV with the "
                              "header time_s,op,sector,sectors",
                              quote_for_message(*first)));
}

void cover_bytes(Record& record, std::uint64_t offset, std::uint64_t length) {
    using flash::sector_bytes;
    record.sector = flash::Sector{offset / sector_bytes};
    const auto loose_bytes = length == 0 ? 0 : offset % sector_bytes + length % sector_bytes;
    record.sectors = length / sector_bytes + flash::divide_rounding_up(loose_bytes, sector_bytes);
}

std::string_view take_word(std::string_view& text) {
    const auto* start = std::find_if_not(text.begin(), text.end(), is_blank);
    const auto* end = std::find_if(start, text.end(), is_blank);
    text = {end, text.end()};
    return {start, end};
}

std::string_view last_word(std::string_view text) {
    text = trim(text);
    return text.substr(text.find_last_of(" \t") + 1);
}

} // namespace handset::traces
