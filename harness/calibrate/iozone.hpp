// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/calibrate/benchmark.hpp"
#include "harness/input/line_reader.hpp"

namespace handset::calibrate {

/// Whether a line can only be from IOzone.
bool is_iozone_line(std::string_view line);

/// Reads IOzone's table, or its throughput mode: the first write, the first read, the random read
/// and the random write, for each size of record, from the largest file.
std::vector<Benchmark> read_iozone(input::LineReader& lines, const Warn& warn);

} // namespace handset::calibrate
