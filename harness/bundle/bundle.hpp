// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace handset::bundle {

struct Request {
    std::filesystem::path output;
    std::vector<std::string> packages; ///< for a second image, beside the usual one
    bool oci = false;
};

/// Builds what is missing, and writes the archive.
void write_bundle(const Request& request, const std::string& version);

} // namespace handset::bundle
