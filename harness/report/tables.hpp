// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/report/table.hpp"
#include "harness/result/comparison.hpp"

namespace handset {

/// A row an app and a column a variant, with each change from its baseline.
Table side_by_side_table(const Comparison& comparison);
/// A row an app, with all of its series and what it read.
Table app_table(const Comparison& comparison, const Variant& variant);
/// A row a variant, for a grid that is too wide to stand side by side.
Table variant_table(const Comparison& comparison);
/// A row for each app of each variant, with bare numbers.
Table flat_table(const Comparison& comparison);

/// What the row of the overall latency is called.
std::string overall_title(const Comparison& comparison);
/// Says what the figures are, as in "launch on pixel4, means over 3 seeds ± 95% intervals".
std::string caption(const Comparison& comparison);

enum class Layout : std::uint8_t { side_by_side, grid };
enum class Markup : std::uint8_t { terminal, markdown };
/// What run, compare, sweep and report print.
std::string printed_report(const Comparison& comparison, Layout layout = Layout::side_by_side,
                           Markup markup = Markup::terminal);

} // namespace handset
