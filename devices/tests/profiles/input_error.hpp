// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include "base/errors.hpp"

namespace handset::test {

/// The message of the InputError that an action throws, or "accepted".
template <typename Action>
std::string input_error_of(const Action& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

} // namespace handset::test
