// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/json.hpp"

#include <iostream>

#include "base/errors.hpp"

namespace handset {

Json parse_json(std::string_view text, const std::string& source) {
    // Copying and printing recurse, so the depth must be bounded.
    constexpr int deepest = 64;
    const auto limit_depth = [&source](int depth, Json::parse_event_t, const Json&) {
        if (depth > deepest) {
            throw InputError(source + ": is nested more than 64 deep");
        }
        return true;
    };
    try {
        return Json::parse(text, limit_depth);
    } catch (const Json::exception& error) {
        const std::string message = error.what();
        throw InputError(source + ": is not JSON:" + message.substr(message.find(']') + 1));
    }
}

std::string json_line(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_document(const Json& value) {
    return value.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

void print_json(const Json& value) {
    std::cout << json_document(value);
}

} // namespace handset
