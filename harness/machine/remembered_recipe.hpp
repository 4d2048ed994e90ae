// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace handset {

/// As recipe_artefact(), but without running the recipe if it lately answered for the same state
/// of the checkout. With nothing to build, the recipes take longer than a short run.
std::filesystem::path remembered_artefact(const std::string& name,
                                          const std::vector<std::string>& arguments);

} // namespace handset
