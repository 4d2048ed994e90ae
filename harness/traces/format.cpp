// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/format.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/input/numbers.hpp"

namespace handset::traces {
namespace {

constexpr std::size_t most_devices = 1'000'000;

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

} // namespace

ParseContext::ParseContext(input::LineReader& reader, const Format& format, TraceOptions options)
    : lines(reader), format_(format), options_(std::move(options)), devices_(options_.device) {
    reading.format = format.name;
    if (format.binary) {
        reading.time_unit = std::chrono::nanoseconds(1);
        if (options_.time_unit.value_or(*reading.time_unit) != reading.time_unit) {
            throw InputError(fmt::format("{}: {} always counts ns; leave out --time-unit",
                                         lines.name(), format.name));
        }
    }
}

std::uint64_t ParseContext::whole(std::string_view text, std::string_view field) const {
    const auto value = input::parse_whole_cell(text);
    if (!value) {
        lines.fail(fmt::format("the {} is {}; it must be a whole number, 0 or more", field,
                               quote_for_message(text)));
    }
    return *value;
}

Time ParseContext::time(std::string_view text, Time usual_unit) {
    const auto unit = options_.time_unit.value_or(usual_unit);
    reading.time_unit = unit;
    const auto value = input::parse_time(text, unit);
    if (!value) {
        lines.fail(fmt::format("the time is {}; it must be a decimal number that comes to less "
                               "than 146 years (see --time-unit)",
                               quote_for_message(text)));
    }
    return *value;
}

std::optional<DeviceId> ParseContext::wanted_device(std::string_view name) {
    if (devices_.size() > most_devices) {
        throw InputError(fmt::format("{}: the trace names more than the limit of {} devices",
                                     lines.name(), most_devices));
    }
    return devices_.mention(name);
}

void ParseContext::assign(Record& record, DeviceId device) {
    const auto rank = devices_.take(device);
    record.volume = format_.separate_volumes ? rank : 0;
    if (rank == 0 || !options_.device.empty()) {
        return;
    }
    if (!format_.takes_all_devices) {
        fail_at(record.line,
                fmt::format("this request is for the device {} and earlier ones are for {}; pick "
                            "one with --device, or use --device all. So far the devices are, "
                            "busiest first: {}",
                            quote_for_message(devices_.name(device)),
                            quote_for_message(devices_.taken().front()), devices_.list()));
    }
    warn("its devices are replayed as one; --device picks one");
}

std::string ParseContext::place(std::uint64_t line) const {
    return fmt::format("{}: {} {}", lines.name(), format_.binary ? "event" : "line", line);
}

void ParseContext::fail_at(std::uint64_t line, std::string_view reason) const {
    throw InputError(fmt::format("{}: {}", place(line), reason));
}

void ParseContext::warn(std::string_view message) {
    if (std::ranges::find(warnings_, message) == warnings_.end()) {
        warnings_.emplace_back(message);
        options_.warn(fmt::format("warning: {}: {}", lines.name(), message));
    }
}

void set_extent(Record& record, std::uint64_t address, bool address_in_bytes, std::uint64_t length,
                bool length_in_bytes) {
    using flash::sector_bytes;
    record.sector = flash::Sector{address_in_bytes ? address / sector_bytes : address};
    record.sectors = length;
    if (length_in_bytes && length > 0) {
        const auto loose = (address_in_bytes ? address % sector_bytes : 0) + length % sector_bytes;
        record.sectors = length / sector_bytes + flash::divide_rounding_up(loose, sector_bytes);
    }
}

std::string_view take_word(std::string_view& text) {
    const auto* start = std::find_if_not(text.begin(), text.end(), is_blank);
    const auto* end = std::find_if(start, text.end(), is_blank);
    text = {end, text.end()};
    return {start, end};
}

std::string_view take_last_word(std::string_view& text) {
    const auto word = last_word(text);
    text = trim({text.data(), word.data()});
    return word;
}

std::string_view last_word(std::string_view text) {
    text = trim(text);
    return {std::find_if(text.rbegin(), text.rend(), is_blank).base(), text.end()};
}

} // namespace handset::traces
