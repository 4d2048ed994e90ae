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

std::optional<Fields> Link::next_step() {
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
    auto step = Fields::parse(std::string_view(received_).substr(consumed_, end - consumed_));
    consumed_ = end + 1;
    payload_left_ = step.integer("payload", 0);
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

void Link::send(std::string_view event, Fields fields, std::string_view payload) {
    fields.set("event", event);
    if (!payload.empty()) {
        fields.set("payload", static_cast<std::int64_t>(payload.size()));
    }
    transport_->send(fields.dump() + '\n');
    transport_->send(payload);
}

} // namespace handset::agent
