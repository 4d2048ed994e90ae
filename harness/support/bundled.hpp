// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// What a bundle has in place of the recipes, which need a shell and Debian.
namespace handset::bundled {

// Under a bundle's lib/. Each folder of `images` is the recipe's, but for its two partitions. They
// are block patches, system.img's against `system_image` and data.img's against nothing.
inline constexpr const char* images = "prebuilt/image";
inline constexpr const char* system_image = "prebuilt/system.img";
inline constexpr const char* loader = "prebuilt/loader";
// In a folder of `images`.
inline constexpr const char* system_patch = "system.patch"; ///< absent if nothing differs
inline constexpr const char* data_patch = "data.patch";
inline constexpr const char* request = "request"; ///< the recipe's arguments, one to a line

/// Whether the running program is a bundle's.
bool in_use();
/// As recipe_artefact(). Throws an InputError for what only a checkout can build.
std::filesystem::path artefact(const std::string& name, const std::vector<std::string>& arguments);

} // namespace handset::bundled
