// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "harness/calibrate/measurement.hpp"

namespace handset::calibrate {

/// A real device's published figure, as `measured`, beside that of fio in the guest.
struct CheckedFigure {
    std::string profile;
    std::string source;
    Figure figure;
    double tolerance = 0;

    [[nodiscard]] bool met() const { return std::abs(figure.error()) <= tolerance; }
};

struct Accuracy {
    std::vector<CheckedFigure> figures;

    /// `found` has a figure for each stream of the benchmarks, in order.
    void add(const std::string& profile, const std::vector<Benchmark>& benchmarks,
             const std::vector<Figure>& found);
    [[nodiscard]] bool all_met() const;
};

} // namespace handset::calibrate
