// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>

namespace handset::bundle {

/// Fills `layout` as the OCI Image Layout Specification says, with one image named handset:VERSION.
/// Its only layer is `root`, which holds the bundle and gains a /tmp for the cache.
void write_oci_layout(const std::filesystem::path& root, const std::string& version,
                      const std::filesystem::path& layout);

} // namespace handset::bundle
