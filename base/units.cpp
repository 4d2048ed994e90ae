// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/units.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include <fmt/core.h>

#include "base/spelling.hpp"

namespace handset {
namespace {

struct Unit {
    std::string_view symbol;
    double scale;
};

// Each table runs from the smallest unit to the largest.
constexpr auto duration_units = std::to_array<Unit>(
    {{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"min", 60e9}, {"h", 3600e9}});
constexpr auto size_units = std::to_array<Unit>({{"B", 1},
                                                 {"kB", 1e3},
                                                 {"KiB", 0x1p10},
                                                 {"MB", 1e6},
                                                 {"MiB", 0x1p20},
                                                 {"GB", 1e9},
                                                 {"GiB", 0x1p30},
                                                 {"TB", 1e12},
                                                 {"TiB", 0x1p40}});
constexpr auto rate_units = std::to_array<Unit>({{"B/s", 1},
                                                 {"kB/s", 1e3},
                                                 {"KiB/s", 0x1p10},
                                                 {"MB/s", 1e6},
                                                 {"MiB/s", 0x1p20},
                                                 {"GB/s", 1e9},
                                                 {"GiB/s", 0x1p30}});
constexpr auto frequency_units =
    std::to_array<Unit>({{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}});
constexpr auto energy_units =
    std::to_array<Unit>({{"pJ", 1e-12}, {"nJ", 1e-9}, {"uJ", 1e-6}, {"mJ", 1e-3}, {"J", 1}});
constexpr auto power_units =
    std::to_array<Unit>({{"nW", 1e-9}, {"uW", 1e-6}, {"mW", 1e-3}, {"W", 1}});

/// Beyond this a double no longer holds every whole number.
constexpr double largest_value = 0x1p53;

std::span<const Unit> units_of(Quantity quantity) {
    switch (quantity) {
    case Quantity::duration:
        return duration_units;
    case Quantity::size:
        return size_units;
    case Quantity::rate:
        return rate_units;
    case Quantity::frequency:
        return frequency_units;
    case Quantity::energy:
        return energy_units;
    case Quantity::power:
        return power_units;
    default:
        return {};
    }
}

std::string unit_list(Quantity quantity) {
    std::string list;
    for (const auto& unit : units_of(quantity)) {
        list += (list.empty() ? "" : ", ") + std::string(unit.symbol);
    }
    return list;
}

double scale_of(std::string_view symbol, Quantity quantity, std::string_view text) {
    if (!has_unit(quantity)) {
        if (symbol == "%" && quantity == Quantity::share) {
            return 0.01;
        }
        if (!symbol.empty()) {
            throw InputError(quote_for_message(text) + " is not a plain number");
        }
        return 1;
    }
    std::string spelled(symbol);
    for (const std::string_view micro : {"\u00b5", "\u03bc"}) {
        if (spelled.starts_with(micro)) {
            spelled.replace(0, micro.size(), "u");
        }
    }
    for (const auto& unit : units_of(quantity)) {
        if (unit.symbol == spelled) {
            return unit.scale;
        }
    }
    throw InputError(fmt::format("{} {}; a {} takes one of {}", quote_for_message(text),
                                 symbol.empty() ? "needs a unit" : "has an unknown unit",
                                 to_string(quantity), unit_list(quantity)));
}

double parse_boolean(std::string_view text) {
    if (equal_ignoring_case(text, "true") || equal_ignoring_case(text, "false")) {
        return equal_ignoring_case(text, "true") ? 1 : 0;
    }
    throw InputError(quote_for_message(text) + " is neither true nor false");
}

void check_range(double value, Quantity quantity, std::string_view text) {
    const auto refuse = [&](std::string_view reason) {
        throw InputError(fmt::format("{} {}", quote_for_message(text), reason));
    };
    if (value < 0) {
        refuse("is negative");
    }
    if (value > largest_value) {
        refuse("is too large");
    }
    if (quantity == Quantity::share && value > 1) {
        refuse("is not a share from 0 to 1");
    }
    if (quantity == Quantity::count && value != std::floor(value)) {
        refuse("is not a whole number");
    }
}

bool suits(const Unit& unit, double value, Quantity quantity) {
    if (quantity == Quantity::size) {
        return value >= unit.scale && std::fmod(value, unit.scale) == 0;
    }
    return value >= unit.scale && unit.symbol.find("iB") == std::string_view::npos;
}

} // namespace

double parse_quantity(std::string_view text, Quantity quantity) {
    text = trim(text);
    if (quantity == Quantity::boolean) {
        return parse_boolean(text);
    }
    double number = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    if (error != std::errc{} || !std::isfinite(number)) {
        throw InputError(quote_for_message(text) + " is not a number");
    }
    auto symbol = trim({end, text.end()});
    // A figure that is copied from a document often has a no-break space before its unit.
    for (const std::string_view space : {"\u00a0", "\u202f"}) {
        symbol.remove_prefix(symbol.starts_with(space) ? space.size() : 0);
    }
    if (symbol.starts_with(',')) {
        throw InputError(quote_for_message(text) +
                         " has a comma; write a decimal point and no thousands separator");
    }
    // Zero is the same in every unit.
    const double value =
        number == 0 && symbol.empty() ? 0 : number * scale_of(symbol, quantity, text);
    check_range(value, quantity, text);
    return quantity == Quantity::size ? std::round(value) : value;
}

std::string format_quantity(double value, Quantity quantity) {
    if (quantity == Quantity::boolean) {
        return value != 0 ? "true" : "false";
    }
    const auto units = units_of(quantity);
    if (units.empty()) {
        return quantity == Quantity::count ? fmt::format("{:.0f}", value)
                                           : fmt::format("{:.4g}", value);
    }
    Unit chosen = units.front();
    for (const auto& unit : units) {
        if (suits(unit, value, quantity)) {
            chosen = unit;
        }
    }
    return quantity == Quantity::size
               ? fmt::format("{:.0f} {}", value / chosen.scale, chosen.symbol)
               : fmt::format("{:.4g} {}", value / chosen.scale, chosen.symbol);
}

bool has_unit(Quantity quantity) {
    return !units_of(quantity).empty();
}

std::string_view to_string(Quantity quantity) {
    constexpr auto names =
        std::to_array<std::string_view>({"count", "share", "factor", "boolean", "text", "duration",
                                         "size", "rate", "frequency", "energy", "power"});
    static_assert(names.size() == static_cast<std::size_t>(Quantity::power) + 1);
    return names.at(static_cast<std::size_t>(quantity));
}

} // namespace handset
