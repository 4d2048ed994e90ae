// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/accuracy.hpp"

#include <algorithm>

namespace handset::calibrate {

void Accuracy::add(const std::string& profile, const std::vector<Benchmark>& benchmarks,
                   const std::vector<Figure>& found) {
    std::size_t index = 0;
    for (const auto& benchmark : benchmarks) {
        for (std::size_t stream = 0; stream < benchmark.streams.size(); ++stream) {
            figures.push_back({profile, benchmark.source, found.at(index++), benchmark.tolerance});
        }
    }
}

bool Accuracy::all_met() const {
    return std::ranges::all_of(figures, &CheckedFigure::met);
}

} // namespace handset::calibrate
