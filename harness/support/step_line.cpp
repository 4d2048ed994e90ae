// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/step_line.hpp"

#include "base/errors.hpp"
#include "harness/support/json.hpp"

namespace handset {

std::string encode(const step::Any& step, std::string_view payload) {
    auto fields = schema::write_tagged<Json>("do", step);
    if (!payload.empty()) {
        fields["payload"] = payload.size();
    }
    auto line = json_line(fields);
    if (line.find("\uFFFD") != std::string::npos && parse_json(line, "a step") != fields) {
        throw InputError("the guest takes only UTF-8 in names and arguments: " + line);
    }
    return line.append("\n").append(payload);
}

} // namespace handset
