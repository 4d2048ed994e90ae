// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/events.hpp"

#include <stdexcept>

#include "harness/support/json.hpp"

namespace handset {

std::string encode_events(const Events& events) {
    std::string stream;
    for (const auto& [body, payload] : events) {
        auto line = schema::write_tagged<Json>("event", body);
        if (!payload.empty()) {
            line["payload"] = payload.size();
        }
        stream.append(json_line(line)).append("\n").append(payload);
    }
    return stream;
}

void EventDecoder::begin_event(const std::string& line) {
    try {
        const auto json = parse_json(line, "the line");
        schema::Reader<Json> framing(json);
        std::string name;
        framing.required("event", name);
        framing("payload", missing_bytes_);
        schema::expect(schema::read_tagged(json, name, event_.body), "of a known kind");
    } catch (const std::exception& error) {
        throw std::runtime_error(std::string("the machine sent a malformed event (") +
                                 error.what() + "): " + line.substr(0, 200));
    }
}

Events EventDecoder::feed(std::string_view bytes) {
    Events events;
    while (!bytes.empty()) {
        if (missing_bytes_ > 0) {
            const auto part = bytes.substr(0, missing_bytes_);
            event_.payload += part;
            missing_bytes_ -= part.size();
            bytes.remove_prefix(part.size());
        } else {
            const auto end = bytes.find('\n');
            line_ += bytes.substr(0, end);
            if (end == std::string_view::npos) {
                break;
            }
            bytes.remove_prefix(end + 1);
            begin_event(std::exchange(line_, {}));
        }
        if (missing_bytes_ == 0) {
            events.push_back(std::exchange(event_, {}));
        }
    }
    return events;
}

} // namespace handset
