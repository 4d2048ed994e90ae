// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace handset::input {

inline constexpr std::size_t max_line_bytes = std::size_t{64} << 10U;

class ByteSource;

/// Streams the lines of a text file in constant memory. The file may be plain or wrapped (see
/// unwrap.hpp), UTF-8 or UTF-16, with any line ends. Every fault throws an InputError.
class LineReader {
public:
    /// "-" is standard input.
    explicit LineReader(const std::string& path);
    /// Reads bytes that are already in memory, as if they were the file `name`.
    LineReader(std::string name, std::string bytes);
    LineReader(const LineReader&) = delete;
    LineReader& operator=(const LineReader&) = delete;
    ~LineReader();

    /// The next line without its end, valid until the next call.
    std::optional<std::string_view> next();
    /// As next(), but gives a line beyond the limit in pieces.
    std::optional<std::string_view> next_piece();
    /// Whether a line end followed what was last returned.
    [[nodiscard]] bool line_ended() const { return line_ended_; }
    /// The coming lines in about the next `bytes`, without consuming them; valid until next().
    std::vector<std::string_view> preview(std::size_t bytes);

    /// For a binary file, in place of the above. They give fewer bytes only at the end, and none
    /// once text has been read. What they return is valid until the next call.
    std::string_view peek_bytes(std::size_t bytes);
    std::string_view take_bytes(std::size_t bytes);

    [[nodiscard]] const std::string& name() const { return name_; }
    /// Of the line that next() last returned, from 1.
    [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
    /// The share of the file read so far; nothing for a pipe.
    [[nodiscard]] std::optional<double> progress() const;

    /// Throws "FILE: line N: reason".
    [[noreturn]] void fail(std::string_view reason) const;
    [[noreturn]] void fail_at(std::uint64_t line, std::string_view reason) const;

private:
    bool read_more();

    std::string name_;
    std::unique_ptr<ByteSource> source_;
    std::string text_;
    std::size_t position_ = 0;
    std::uint64_t line_number_ = 0;
    bool line_ended_ = true;
    bool read_as_text_ = false;
};

} // namespace handset::input
