// SPDX-License-Identifier: GPL-2.0-or-later
#include "images/agent/link.hpp"

#include <stdexcept>

namespace handset::agent {

bool Link::receive_more() {
    const auto piece = transport_->receive();
    received_.erase(0, consumed_).append(piece);
    consumed_ = 0;
    return !piece.empty();
}

std::optional<ReceivedStep> Link::next_step() {
    take_payload([](std::string_view /*unwanted*/) {});
    auto end = received_.find('\n', consumed_);
    while (end == std::string::npos) {
        if (!receive_more()) {
            if (!received_.empty()) {
                throw std::runtime_error("a stage ends within a step");
            }
            if (!transport_->next_stage()) {
                return std::nullopt;
            }
        }
        end = received_.find('\n');
    }
    auto step = decode_step(std::string_view(received_).substr(consumed_, end - consumed_));
    consumed_ = end + 1;
    payload_left_ = step.payload_bytes;
    return step;
}

void Link::take_payload(const std::function<void(std::string_view)>& take) {
    while (payload_left_ > 0) {
        if (consumed_ == received_.size() && !receive_more()) {
            throw std::runtime_error("a stage ends within a payload");
        }
        const auto piece = std::string_view(received_).substr(consumed_, payload_left_);
        consumed_ += piece.size();
        payload_left_ -= piece.size();
        take(piece);
    }
}

void Link::send(const Event& event, std::string_view payload) {
    transport_->send(encode_event(event, payload.size()));
    transport_->send(payload);
}

} // namespace handset::agent
