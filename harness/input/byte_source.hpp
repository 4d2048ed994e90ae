// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/text_decoder.hpp"
#include "harness/input/gunzip.hpp"

struct archive;

namespace handset::input {

/// A file's content, decompressed and decoded. Throws InputErrors that give the reason alone.
class ByteSource {
public:
    struct InMemory {
        std::string bytes;
    };

    /// "-" is standard input.
    explicit ByteSource(const std::string& path);
    explicit ByteSource(InMemory content);
    ByteSource(const ByteSource&) = delete;
    ByteSource& operator=(const ByteSource&) = delete;
    ~ByteSource();

    /// Appends the next piece as UTF-8; false once the file has ended.
    bool append_text(std::string& text);
    [[nodiscard]] std::optional<double> progress() const;

private:
    void start(int open_status);
    std::string_view read_block();
    std::string_view read_content();
    [[noreturn]] void refuse() const;

    std::string memory_;
    std::unique_ptr<archive, int (*)(archive*)> archive_;
    std::string block_;
    std::optional<Gunzip> gunzip_;
    TextDecoder decoder_;
    std::uint64_t file_bytes_ = 0;
    bool ended_ = false;
};

} // namespace handset::input
