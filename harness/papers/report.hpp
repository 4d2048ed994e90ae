// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/papers/paper.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset::reproduce {

struct Reproduction {
    std::string paper;
    Findings findings;
};

/// {"schema", "claims", "figures"}. A value that is not a number becomes null.
Json report_json(const std::vector<Reproduction>& reproductions);
/// Each paper's figures, then its claims, then the commands that repeat them.
std::string report_text(const std::vector<Reproduction>& reproductions);
/// The same as a page, with each figure and claim also drawn as bars.
std::string report_html(const std::vector<Reproduction>& reproductions);

} // namespace handset::reproduce
