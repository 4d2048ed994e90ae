// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/machine/job.hpp"

#include "base/errors.hpp"

namespace handset {

std::string encode(const std::vector<Message>& messages) {
    std::string stream;
    for (const auto& message : messages) {
        auto fields = message.fields;
        if (!message.payload.empty()) {
            fields["payload"] = message.payload.size();
        }
        const auto line = json_line(fields);
        if (line.find("\uFFFD") != std::string::npos && parse_json(line, "a step") != fields) {
            throw InputError("the guest takes only UTF-8 in names and arguments: " + line);
        }
        stream.append(line).append("\n").append(message.payload);
    }
    return stream;
}

} // namespace handset
