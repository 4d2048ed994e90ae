// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/gunzip.hpp"

#include <new>

#include "base/errors.hpp"

namespace handset::input {

Gunzip::Gunzip() : output_(std::size_t{64} << 10U, '\0') {
    constexpr int expect_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + expect_gzip_header) != Z_OK) {
        throw std::bad_alloc();
    }
}

Gunzip::~Gunzip() {
    inflateEnd(&stream_);
}

void Gunzip::give(std::string_view bytes) {
    if (bytes.empty() && !between_members_) {
        throw InputError("the gzip file is cut short");
    }
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream_.avail_in = static_cast<uInt>(bytes.size());
}

std::string_view Gunzip::take() {
    // Tools that write whole blocks pad the last member with zeros.
    for (; between_members_ && stream_.avail_in > 0 && *stream_.next_in == 0; --stream_.avail_in) {
        ++stream_.next_in;
    }
    if (between_members_ && stream_.avail_in == 0) {
        return {};
    }
    stream_.next_out = reinterpret_cast<Bytef*>(output_.data());
    stream_.avail_out = static_cast<uInt>(output_.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
        throw InputError(std::string("the gzip file is damaged: ") +
                         (stream_.msg != nullptr ? stream_.msg : zError(status)));
    }
    between_members_ = status == Z_STREAM_END;
    output_was_full_ = stream_.avail_out == 0 && !between_members_;
    const std::string_view piece(output_.data(), output_.size() - stream_.avail_out);
    if (between_members_) {
        inflateReset(&stream_);
    }
    return piece;
}

} // namespace handset::input
