// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

#include <iconv.h>

namespace handset {

/// Turns a text file's bytes, piece by piece, into UTF-8 whose lines end in '\n'. It recognises
/// UTF-16 and UTF-32 by a byte-order mark or by the zero bytes of the first character, and passes
/// any other encoding through.
class TextDecoder {
public:
    TextDecoder() = default;
    TextDecoder(const TextDecoder&) = delete;
    TextDecoder& operator=(const TextDecoder&) = delete;
    ~TextDecoder();

    /// Appends to `text`. An empty piece ends the file. Throws an InputError with the reason alone.
    void decode(std::string_view bytes, std::string& text);

private:
    void detect_encoding();
    void convert_pending(std::string& text);
    void unify_line_ends(std::string& text, std::size_t from);

    std::string pending_;
    iconv_t converter_ = nullptr;
    bool detected_ = false;
    bool after_carriage_return_ = false;
};

} // namespace handset
