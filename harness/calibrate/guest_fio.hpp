// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/calibrate/measurement.hpp"

namespace handset::calibrate {

/// The fio command that runs the benchmarks on /dev/scratch, one after the other.
std::vector<std::string> fio_command(const std::vector<Benchmark>& benchmarks);

/// Reads that command's output: a figure for each stream, in order.
std::vector<Figure> fio_figures(const std::vector<Benchmark>& benchmarks,
                                const std::string& output);

} // namespace handset::calibrate
