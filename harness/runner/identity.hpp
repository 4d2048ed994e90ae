// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <map>

#include "harness/runner/plan.hpp"

namespace handset {

/// Fills in the digests of what plans are made of, reading each file once.
class Identifier {
public:
    /// The plan has its artefacts.
    void complete_provenance(Plan& plan);

private:
    const std::string& once(const std::filesystem::path& file,
                            std::string (*digest_of)(const std::filesystem::path&));

    std::map<std::filesystem::path, std::string> known_;
};

/// Empty for a disk that does not exist yet.
std::string disk_digest(const std::filesystem::path& disk);

} // namespace handset
