// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>

/// Names for files that are too large to read at SHA-256's speed for each run. They tell one
/// version from another, and are no defence against a forger.
namespace handset {

/// XXH3 of the file's contents, as 32 hexadecimal digits. It reads no holes, and is the same
/// wherever they are. Throws an InputError if the file cannot be read.
std::string file_digest(const std::filesystem::path& file);
/// The same, noted in the cache, for a large file that is never changed in place.
std::string remembered_digest(const std::filesystem::path& file);

/// The linker's build id of a program or a library, which stripping and installing leave as it is.
/// For any other file, file_digest().
std::string build_id(const std::filesystem::path& file);
/// That of the running program.
std::string own_build_id();

} // namespace handset
