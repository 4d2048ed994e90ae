// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/job.hpp"

#include <stdexcept>

#include "base/errors.hpp"

namespace handset {
namespace {

/// A bad message is the machine's fault, and not the user's.
Json parse_message_line(std::string_view line) {
    try {
        auto fields = parse_json(line, "a message from the machine");
        if (fields.is_object() && fields.value("payload", Json(0U)).is_number_unsigned()) {
            return fields;
        }
    } catch (const InputError& error) {
        throw std::runtime_error(error.what());
    }
    throw std::runtime_error("the machine sent a malformed message: " + std::string(line));
}

} // namespace

bool Message::is_event(std::string_view name) const {
    const auto event = fields.find("event");
    return event != fields.end() && event->is_string() &&
           event->get_ref<const std::string&>() == name;
}

std::string encode(const std::vector<Message>& messages) {
    std::string stream;
    for (const auto& message : messages) {
        auto fields = message.fields;
        if (!message.payload.empty()) {
            fields["payload"] = message.payload.size();
        }
        const auto line = json_line(fields);
        if (line.find("\uFFFD") != std::string::npos && parse_message_line(line) != fields) {
            throw InputError("the guest takes only UTF-8 in names and arguments: " + line);
        }
        stream.append(line).append("\n").append(message.payload);
    }
    return stream;
}

std::vector<Message> MessageDecoder::feed(std::string_view bytes) {
    std::vector<Message> messages;
    while (!bytes.empty()) {
        if (missing_bytes_ > 0) {
            const auto part = bytes.substr(0, missing_bytes_);
            message_.payload += part;
            missing_bytes_ -= part.size();
            bytes.remove_prefix(part.size());
        } else {
            const auto end = bytes.find('\n');
            line_ += bytes.substr(0, end);
            if (end == std::string_view::npos) {
                break;
            }
            bytes.remove_prefix(end + 1);
            message_.fields = parse_message_line(std::exchange(line_, {}));
            missing_bytes_ = message_.fields.value("payload", std::size_t{0});
            message_.fields.erase("payload");
        }
        if (missing_bytes_ == 0) {
            messages.push_back(std::exchange(message_, {}));
        }
    }
    return messages;
}

} // namespace handset
