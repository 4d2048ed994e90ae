// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

#include "base/settings.hpp"

namespace handset {

/// Reads "65 us", "16 KiB", "0.5" or "true" into the quantity's base unit.
/// Throws an InputError that gives the reason alone, for the caller to say where.
double parse_quantity(std::string_view text, Quantity quantity);

/// Writes a value in its most readable unit: sizes and counts exactly, the rest to four digits.
std::string format_quantity(double value, Quantity quantity);

/// Whether values of this quantity are written with a unit.
bool has_unit(Quantity quantity);

std::string_view to_string(Quantity quantity);

} // namespace handset
