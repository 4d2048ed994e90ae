// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>

#include "devices/flash/config.hpp"
#include "harness/support/files.hpp"

namespace handset {

/// A phone's storage between runs, as one file. The storage device reads and writes it as a folder
/// of two: the flash model's mapping and wear, and the blocks that differ from the guest's image.
///
/// The file has a line each for its version, the image and the two sizes, then the two parts, then
/// a SHA-256 of all that.
class DiskFile {
public:
    /// Throws an InputError if the path cannot be written, or another run is using it. `image`
    /// describes what the blocks lie over.
    DiskFile(std::filesystem::path path, std::string image);

    /// Returns false if there is no file yet. Throws an InputError if it does not fit this phone.
    [[nodiscard]] bool unpack(const std::filesystem::path& media, const flash::Config& flash) const;
    /// Replaces the file in one step.
    void pack(const std::filesystem::path& media);

private:
    [[noreturn]] void refuse(const std::string& reason) const;
    void check_version(const std::string& line) const;

    std::filesystem::path path_;
    std::string image_;
    Descriptor lock_;
    AtomicFile replacement_;
};

} // namespace handset
