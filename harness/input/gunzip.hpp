// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

#include <zlib.h>

namespace handset::input {

/// Decompresses gzip piece by piece. libarchive's own filter does not verify the checksum, and so
/// would pass on a damaged file as other numbers. Throws InputErrors that give the reason alone.
class Gunzip {
public:
    Gunzip();
    Gunzip(const Gunzip&) = delete;
    Gunzip& operator=(const Gunzip&) = delete;
    ~Gunzip();

    static bool recognises(std::string_view start) { return start.starts_with("\x1f\x8b"); }

    [[nodiscard]] bool needs_input() const { return stream_.avail_in == 0 && !output_was_full_; }
    /// The bytes must stay until it needs input again. An empty piece ends the file.
    void give(std::string_view bytes);
    /// The next piece, which may be empty; valid until the next call.
    std::string_view take();

private:
    z_stream stream_{};
    std::string output_;
    bool output_was_full_ = false;
    bool between_members_ = false;
};

} // namespace handset::input
