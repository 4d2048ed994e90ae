// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace handset::bundle {

enum class Compression { none, gzip, bzip2, xz, zstd };

/// What the file's name says. Throws an InputError if it says nothing.
Compression compression_of(const std::filesystem::path& file);

/// Gives the sink an archive of all that is in the folder. Root owns it, and everyone can read it.
/// It has no sparse files, which not every tar can unpack.
void write_tar(const std::filesystem::path& folder, Compression compression,
               const std::function<void(std::string_view)>& sink);

} // namespace handset::bundle
