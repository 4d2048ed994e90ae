// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/byte_reader.hpp"

namespace handset::input {

std::string_view ByteReader::peek(std::size_t bytes) {
    while (!ended_ && buffer_.size() - position_ < bytes) {
        buffer_.erase(0, position_);
        position_ = 0;
        const auto piece = stream_->read();
        ended_ = piece.empty();
        buffer_ += piece;
    }
    return std::string_view(buffer_).substr(position_, bytes);
}

std::string_view ByteReader::take(std::size_t bytes) {
    const auto taken = peek(bytes);
    position_ += taken.size();
    return taken;
}

std::string_view ByteReader::read() {
    if (position_ < buffer_.size() || ended_) {
        return take(std::min(buffer_.size() - position_, piece_bytes));
    }
    const auto piece = stream_->read();
    ended_ = piece.empty();
    return piece;
}

} // namespace handset::input
