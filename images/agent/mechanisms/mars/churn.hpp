// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstddef>
#include <random>
#include <vector>

#include "images/agent/fields.hpp"

namespace handset::agent {

/// Stands for the apps that a scenario leaves out. It ages the swap area with memory of its own,
/// which it really writes, swaps out and frees in random pieces.
class SwapChurn {
public:
    /// Frees `turnover_percent` of what it holds, then frees or swaps out more until the area is
    /// `fill_percent` full.
    void run(const Fields& step);

private:
    void reserve_addresses(std::size_t bytes);
    void swap_out_piece();
    void free_piece();

    std::vector<char*> spare_;
    std::vector<char*> swapped_;
    std::mt19937_64 dice_; // NOLINT(cert-msc32-c,cert-msc51-cpp): each step seeds it
};

} // namespace handset::agent
