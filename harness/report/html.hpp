// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <map>
#include <string>

#include "harness/report/timeline.hpp"
#include "harness/result/comparison.hpp"

namespace handset {

/// By the index of a comparison's result.
using Timelines = std::map<std::size_t, Timeline>;

/// The page of run, compare, sweep and report. A variant has a timeline if its first run has.
std::string html_report(const Comparison& comparison, const Timelines& timelines);

} // namespace handset
