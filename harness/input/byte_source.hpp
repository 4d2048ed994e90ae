// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/text_decoder.hpp"
#include "harness/input/byte_reader.hpp"

namespace handset::input {

/// A file's content, unwrapped, as bytes or as text. Throws InputErrors that give the reason alone.
class ByteSource {
public:
    struct InMemory {
        std::string bytes;
    };

    /// "-" is standard input.
    explicit ByteSource(const std::string& path);
    explicit ByteSource(InMemory content);

    ByteReader& bytes() { return content_; }
    /// Appends the next piece as UTF-8; false once the file has ended.
    bool append_text(std::string& text);
    [[nodiscard]] std::optional<double> progress() const;

private:
    std::uint64_t file_bytes_ = 0;
    std::uint64_t bytes_read_ = 0;
    ByteReader content_;
    bool web_page_;
    TextDecoder decoder_;
    bool ended_ = false;
};

} // namespace handset::input
