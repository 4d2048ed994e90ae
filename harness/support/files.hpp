// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "harness/support/descriptor.hpp"

namespace handset {

/// The file's bytes. Throws an InputError if it cannot be read.
std::string read_file(const std::filesystem::path& path);
/// The file as UTF-8. PowerShell, for one, saves a command's output as UTF-16.
std::string read_text_file(const std::filesystem::path& path);
/// Writes the file in one step, as AtomicFile does.
void write_file(const std::filesystem::path& path, std::string_view contents);
/// For a file in a temporary folder: it is neither atomic nor synced.
void write_scratch_file(const std::filesystem::path& path, std::string_view contents);
/// `name` is for the message of the exception.
void write_all(int descriptor, std::string_view bytes, const std::string& name);
/// The space that a file, or a folder with all that is in it, takes on the disk.
std::uint64_t disk_usage(const std::filesystem::path& path);

/// A file that appears whole at commit(), or not at all: until then an earlier file of that name
/// stays as it was. A device or a pipe, such as /dev/stdout, is written directly.
class AtomicFile {
public:
    /// Throws an InputError if the path cannot be written, so make it before the long work.
    explicit AtomicFile(const std::filesystem::path& path);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    /// Buffered.
    void write(std::string_view bytes);
    void commit();

private:
    std::filesystem::path path_;
    std::filesystem::path partial_; ///< empty if the file is written directly
    bool unnamed_ = false;
    Descriptor file_;
    std::string buffer_;
};

} // namespace handset
