// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/traces/options.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "base/spelling.hpp"

namespace handset::traces {
namespace {

using namespace std::chrono_literals;

constexpr auto time_units = std::to_array<std::pair<std::string_view, Time>>(
    {{"s", 1s}, {"ms", 1ms}, {"us", 1us}, {"ns", 1ns}});

} // namespace

std::string Reading::text() const {
    constexpr std::size_t most_named = 8;
    auto text = events.empty() ? std::string(format) : fmt::format("{} ({})", format, events);
    text += time_unit ? ", times in " + time_unit_name(*time_unit) : ", with no times";
    for (std::size_t index = 0; index < std::min(devices.size(), most_named); ++index) {
        text += index > 0 ? " " : (devices.size() > 1 ? ", devices " : ", device ");
        text += quote_for_message(devices[index]);
    }
    if (devices.size() > most_named) {
        text += fmt::format(" and {} more", devices.size() - most_named);
    }
    return folded == 0 ? text : fmt::format("{}; requests folded: {}", text, folded);
}

std::optional<Time> time_unit_named(std::string_view name) {
    for (const auto& [known, unit] : time_units) {
        if (name == known) {
            return unit;
        }
    }
    return std::nullopt;
}

std::string time_unit_name(Time unit) {
    for (const auto& [name, known] : time_units) {
        if (unit == known) {
            return std::string(name);
        }
    }
    return fmt::format("{} ns", unit.count());
}

} // namespace handset::traces
