// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>

#include "harness/support/descriptor.hpp"
#include "harness/support/paths.hpp"

namespace handset {

/// A private folder that is removed with this object, or else when this process ends, even by
/// SIGKILL: a small process of its own watches for that.
class TemporaryDirectory {
public:
    /// By default it is in the cache, so that what is made in it can be renamed into the cache.
    explicit TemporaryDirectory(const std::filesystem::path& parent = cache_directory() / "tmp");
    TemporaryDirectory(const TemporaryDirectory&) = delete;
    TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
    ~TemporaryDirectory();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(const std::filesystem::path& name) const {
        return path_ / name;
    }

private:
    std::filesystem::path path_;
    int janitor_ = 0;
    Descriptor lifeline_;
};

} // namespace handset
