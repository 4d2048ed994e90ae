// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "base/schema.hpp"

namespace handset {

std::vector<std::string> fio_metric_names();

/// A value of each figure for each of the outputs that holds a JSON report of fio's, over all of
/// its jobs. A direction that no job used has no figures.
Named<std::vector<double>> fio_metrics(const std::vector<std::string>& outputs);

} // namespace handset
