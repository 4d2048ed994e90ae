// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace handset::input {

inline constexpr std::size_t piece_bytes = std::size_t{64} << 10U;

/// A file, or what a decompressor makes of another stream. Its InputErrors give the reason alone.
class ByteStream {
public:
    ByteStream() = default;
    ByteStream(const ByteStream&) = delete;
    ByteStream& operator=(const ByteStream&) = delete;
    virtual ~ByteStream() = default;

    /// The next piece, valid until the next call. Only the end is empty.
    virtual std::string_view read() = 0;
};

/// Looks ahead in a stream. What a call returns is valid until the next call.
class ByteReader {
public:
    explicit ByteReader(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}
    explicit ByteReader(std::string bytes) : buffer_(std::move(bytes)), ended_(true) {}

    /// These give fewer bytes only at the end.
    std::string_view peek(std::size_t bytes);
    std::string_view take(std::size_t bytes);
    /// Whatever comes next. Only the end is empty.
    std::string_view read();

private:
    std::unique_ptr<ByteStream> stream_;
    std::string buffer_;
    std::size_t position_ = 0;
    bool ended_ = false;
};

} // namespace handset::input
