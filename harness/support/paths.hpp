// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// The only place that knows where handset's own files are.
namespace handset {

/// A file or folder that ships with handset, by its path in the checkout: "devices/profiles".
std::filesystem::path resource(const std::filesystem::path& relative);
std::filesystem::path cache_directory();
/// The folder that recipes/NAME.sh prints, after it has built what is missing or stale.
std::filesystem::path recipe_artefact(const std::string& name,
                                      const std::vector<std::string>& arguments = {});
/// A shared library of ours, by its path in the build folder: "devices/flash/libhandset-flash.so".
std::filesystem::path built_library(const std::filesystem::path& relative);

} // namespace handset
