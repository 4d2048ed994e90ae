// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/report/comparison.hpp"
#include "harness/report/table.hpp"

namespace handset {

/// A row an app and a column a variant, with each change from its baseline.
Table side_by_side_table(const Comparison& comparison);
/// A row an app, with all of its series and what it read.
Table app_table(const Comparison& comparison, const Variant& variant);
/// A row a variant, for a grid that is too wide to stand side by side.
Table variant_table(const Comparison& comparison);
/// A row for each app of each variant, with bare numbers.
Table flat_table(const Comparison& comparison);

/// The parts of "breakdown_ms" that the variant's apps have.
std::vector<std::string> breakdown_parts(const Variant& variant);
/// Says what the figures are, as in "launch: means over 3 seeds, with 95% intervals".
std::string caption(const Comparison& comparison);
/// What run and compare print.
std::string terminal_report(const Comparison& comparison);

} // namespace handset
