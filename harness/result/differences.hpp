// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/result/result.hpp"

namespace handset {

/// One way in which two results were asked for, or made, differently.
struct Difference {
    std::string what;
    /// The kernel, --with, --set, --param and --write: what a user changes in order to test it.
    bool under_test = false;
};

/// Files are compared by their contents, whatever their names. Seeds are not compared.
std::vector<Difference> differences(const Result& earlier, const Result& later);

/// Those that are, or are not, under test, as one line. Empty if there is none.
std::string in_words(const std::vector<Difference>& differences, bool under_test);

} // namespace handset
