// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <utility>
#include <vector>

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

namespace handset::test {

/// Names and contents, in one of libarchive's formats and filters.
inline std::string archived(const std::vector<std::pair<std::string, std::string>>& files,
                            const char* format, const char* filter = nullptr) {
    std::string bytes(files.front().second.size() + 65536, '\0');
    std::size_t used = 0;
    archive* writer = archive_write_new();
    if (filter != nullptr) {
        archive_write_add_filter_by_name(writer, filter);
    }
    archive_write_set_format_by_name(writer, format);
    archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
    for (const auto& [name, content] : files) {
        archive_entry* entry = archive_entry_new();
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_pathname(entry, name.c_str());
        archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
        archive_write_header(writer, entry);
        archive_write_data(writer, content.data(), content.size());
        archive_entry_free(entry);
    }
    archive_write_free(writer);
    return bytes.substr(0, used);
}

inline std::string compressed(const std::string& text, const char* filter) {
    return archived({{"data", text}}, "raw", filter);
}

/// With zlib's own framing.
inline std::string deflated(const std::string& text) {
    auto size = compressBound(text.size());
    std::string bytes(size, '\0');
    compress(reinterpret_cast<Bytef*>(bytes.data()), &size,
             reinterpret_cast<const Bytef*>(text.data()), text.size());
    return bytes.substr(0, size);
}

} // namespace handset::test
