// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/text_decoder.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <system_error>

#include "base/errors.hpp"

namespace handset {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
    std::string_view bytes;
    const char* encoding;
};

constexpr std::size_t longest_mark = 4;
constexpr auto byte_order_marks = std::to_array<ByteOrderMark>({{"\xef\xbb\xbf"sv, nullptr},
                                                                {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                                {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                                {"\xff\xfe"sv, "UTF-16LE"},
                                                                {"\xfe\xff"sv, "UTF-16BE"}});

ByteOrderMark encoding_of(std::string_view start) {
    for (const auto& mark : byte_order_marks) {
        if (start.starts_with(mark.bytes)) {
            return mark;
        }
    }
    if (start.size() >= longest_mark && (start[0] == 0) != (start[1] == 0) &&
        (start[2] == 0) != (start[3] == 0)) {
        return {{}, start[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
    }
    return {{}, nullptr};
}

} // namespace

TextDecoder::~TextDecoder() {
    if (converter_ != nullptr) {
        iconv_close(converter_);
    }
}

void TextDecoder::decode(std::string_view bytes, std::string& text) {
    pending_ += bytes;
    if (!detected_) {
        if (pending_.size() < longest_mark && !bytes.empty()) {
            return;
        }
        detect_encoding();
    }
    const std::size_t from = text.size();
    convert_pending(text);
    if (bytes.empty() && !pending_.empty()) {
        throw InputError("the file ends in the middle of a character");
    }
    if (text.find('\0', from) != std::string::npos) {
        throw InputError("this is binary data, not text");
    }
    unify_line_ends(text, from);
}

void TextDecoder::detect_encoding() {
    detected_ = true;
    const auto mark = encoding_of(pending_);
    pending_.erase(0, mark.bytes.size());
    if (mark.encoding != nullptr) {
        iconv_t converter = iconv_open("UTF-8", mark.encoding);
        if (std::bit_cast<std::intptr_t>(converter) == -1) {
            throw std::system_error(errno, std::generic_category(), mark.encoding);
        }
        converter_ = converter;
    }
}

void TextDecoder::convert_pending(std::string& text) {
    if (converter_ == nullptr) {
        text += pending_;
        pending_.clear();
        return;
    }
    const std::size_t from = text.size();
    std::size_t unread = pending_.size();
    std::size_t room = 2 * unread;
    text.resize(from + room);
    char* input = pending_.data();
    char* output = &text[from];
    const bool stopped = iconv(converter_, &input, &unread, &output, &room) == std::size_t(-1);
    const bool invalid = stopped && errno == EILSEQ;
    text.resize(text.size() - room);
    pending_.erase(0, pending_.size() - unread);
    if (invalid) {
        throw InputError("the file starts as UTF-16 or UTF-32 text but does not go on so");
    }
}

void TextDecoder::unify_line_ends(std::string& text, std::size_t from) {
    std::size_t kept = from;
    for (std::size_t start = from; start < text.size();) {
        if (after_carriage_return_ && text[start] == '\n') {
            ++start;
        }
        const auto end = std::min(text.find('\r', start), text.size());
        std::char_traits<char>::move(&text[kept], &text[start], end - start);
        kept += end - start;
        after_carriage_return_ = end < text.size();
        if (after_carriage_return_) {
            text[kept++] = '\n';
        }
        start = end + 1;
    }
    text.resize(kept);
}

} // namespace handset
